using Continuation.Models;

namespace Continuation.Simulation;

/// <summary>
/// The explicit Runge-Kutta pair of Dormand and Prince: order 5, with an error estimate and dense output of order 4.
/// Its last two stages fall at the same time, so their difference quotient measures stiffness for free.
/// </summary>
internal sealed class DormandPrince(VectorField field, ErrorNorm norm)
{
    /// <summary>The method is stable for real h·λ down to minus this.</summary>
    public const double StabilityLimit = 3.3;

    private readonly double[] k1 = new double[field.Dimension], k2 = new double[field.Dimension], k3 = new double[field.Dimension];
    private readonly double[] k4 = new double[field.Dimension], k5 = new double[field.Dimension], stage = new double[field.Dimension];

    /// <summary>The last step's length times an estimate of the fastest rate in the system.</summary>
    public double Stiffness { get; private set; }

    /// <summary>Fills in the end state and slope of a step, and returns its error in units of the tolerance.</summary>
    public double Attempt(TimeStep step)
    {
        double t = step.Start, h = step.Length;
        double[] y = step.StartState, k0 = step.StartSlope, end = step.EndState, endSlope = step.EndSlope;
        int n = y.Length;

        for (int i = 0; i < n; i++)
            stage[i] = y[i] + (h * (1.0 / 5 * k0[i]));
        field.EvaluateAt(t + (1.0 / 5 * h), stage, k1);
        for (int i = 0; i < n; i++)
            stage[i] = y[i] + (h * ((3.0 / 40 * k0[i]) + (9.0 / 40 * k1[i])));
        field.EvaluateAt(t + (3.0 / 10 * h), stage, k2);
        for (int i = 0; i < n; i++)
            stage[i] = y[i] + (h * ((44.0 / 45 * k0[i]) - (56.0 / 15 * k1[i]) + (32.0 / 9 * k2[i])));
        field.EvaluateAt(t + (4.0 / 5 * h), stage, k3);
        for (int i = 0; i < n; i++)
            stage[i] = y[i] + (h * ((19372.0 / 6561 * k0[i]) - (25360.0 / 2187 * k1[i]) + (64448.0 / 6561 * k2[i])
                - (212.0 / 729 * k3[i])));
        field.EvaluateAt(t + (8.0 / 9 * h), stage, k4);
        for (int i = 0; i < n; i++)
            stage[i] = y[i] + (h * ((9017.0 / 3168 * k0[i]) - (355.0 / 33 * k1[i]) + (46732.0 / 5247 * k2[i])
                + (49.0 / 176 * k3[i]) - (5103.0 / 18656 * k4[i])));
        field.EvaluateAt(step.End, stage, k5);
        for (int i = 0; i < n; i++)
            end[i] = y[i] + (h * ((35.0 / 384 * k0[i]) + (500.0 / 1113 * k2[i]) + (125.0 / 192 * k3[i])
                - (2187.0 / 6784 * k4[i]) + (11.0 / 84 * k5[i])));
        field.EvaluateAt(step.End, end, endSlope);

        ReadOnlySpan<double> weights = norm.Weights;
        double slopeChange = 0, stateChange = 0;
        for (int i = 0; i < n; i++)
        {
            double slopes = h * (endSlope[i] - k5[i]) * weights[i], states = (end[i] - stage[i]) * weights[i];
            slopeChange += slopes * slopes;
            stateChange += states * states;
            stage[i] = h * ((71.0 / 57600 * k0[i]) - (71.0 / 16695 * k2[i]) + (71.0 / 1920 * k3[i])
                - (17253.0 / 339200 * k4[i]) + (22.0 / 525 * k5[i]) - (1.0 / 40 * endSlope[i]));
        }
        Stiffness = stateChange > 0 ? Math.Sqrt(slopeChange / stateChange) : 0;
        return double.IsFinite(stateChange) ? norm.Of(stage) : double.NaN;
    }

    /// <summary>The state at a fraction of the last step: the cubic through its ends and slopes, plus a quartic correction.</summary>
    public void Interpolate(TimeStep step, double fraction, Span<double> state)
    {
        double h = step.Length, rest = 1 - fraction;
        for (int i = 0; i < state.Length; i++)
        {
            double change = step.EndState[i] - step.StartState[i];
            double quadratic = (h * step.StartSlope[i]) - change;
            double cubic = change - (h * step.EndSlope[i]) - quadratic;
            double quartic = h * ((-12715105075.0 / 11282082432 * step.StartSlope[i]) + (87487479700.0 / 32700410799 * k2[i])
                - (10690763975.0 / 1880347072 * k3[i]) + (701980252875.0 / 199316789632 * k4[i])
                - (1453857185.0 / 822651844 * k5[i]) + (69997945.0 / 29380423 * step.EndSlope[i]));
            state[i] = step.StartState[i] + (fraction * (change + (rest * (quadratic + (fraction * (cubic + (rest * quartic)))))));
        }
    }

}
