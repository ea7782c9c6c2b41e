using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Simulation;

/// <summary>
/// Solves an initial-value problem with adaptive steps and dense output. It uses <see cref="DormandPrince"/> while accuracy
/// limits the step and <see cref="Radau"/> while stability would, so the caller chooses no method.
/// The error of a step in each variable is held to the tolerance times the greater of its modulus and its scale.
/// </summary>
internal sealed class Integrator
{
    // The usual limits on a change of step size, and the margin that keeps most steps from being rejected.
    private const double MostGrowth = 8, MostShrinkage = 0.1, Safety = 0.85;

    // This many reductions in a row take a step down by a hundred powers of ten.
    private const int MostRejections = 100;

    // An implicit step costs about this many explicit ones.
    private const double ImplicitCost = 3;

    // The method changes once the other has looked better for this many more steps than not. Each implicit stretch that
    // ends at once doubles the number that the next needs, up to the second.
    private const int LeastSwitchDelay = 10, MostSwitchDelay = 640;

    // Up to this size a fresh Jacobian and its factors cost less than the Newton iteration that they save.
    private const int SmallSystem = 8;

    // A larger system keeps its Jacobian while Newton's method contracts this fast, and its step size unless that can grow by a half.
    private const double FastContraction = 0.02, WorthRefactoring = 1.5;
    private const int OldestJacobian = 20;

    private readonly VectorField equations;
    private readonly ErrorNorm norm;
    private readonly TimeStep step;
    private readonly ScaledJacobian jacobian;
    private readonly DormandPrince explicitMethod;
    private readonly Radau implicitMethod;
    private double previousError;
    private int stepsForOther, switchDelay, stepsSinceChange, jacobianAge;

    public Integrator(VectorField field, ReadOnlySpan<double> scales, double tolerance)
    {
        equations = field;
        norm = new ErrorNorm(scales.ToArray(), tolerance);
        step = new TimeStep(field.Dimension);
        jacobian = new ScaledJacobian(field, norm);
        explicitMethod = new DormandPrince(field, norm);
        implicitMethod = new Radau(field, norm, jacobian);
    }

    public double Time => step.End;

    public double PreviousTime => step.Start;

    public ReadOnlySpan<double> State => step.EndState;

    public ReadOnlySpan<double> Slope => step.EndSlope;

    /// <summary>The scales, which may be changed between steps.</summary>
    public Span<double> Scales => norm.Scales;

    /// <summary>Whether the last step was implicit.</summary>
    public bool Stiff { get; private set; }

    /// <summary>The length that the next step will try first.</summary>
    public double NextLength { get; private set; }

    /// <summary>Begins a new solution.</summary>
    public void Start(double time, ReadOnlySpan<double> state)
    {
        (Stiff, stepsForOther, switchDelay, stepsSinceChange, previousError) = (false, 0, LeastSwitchDelay, 0, 1);
        Resume(time, state);
        jacobian.MoveTo(time, State);

        // The fastest rate sets the first step. If there is none, rejected steps find the time scale.
        double rate = Math.Max(norm.Of(Slope) * norm.Tolerance, jacobian.SpectralRadius);
        NextLength = rate > 0 && double.IsFinite(rate) ? Math.Pow(norm.Tolerance, 0.2) / rate : 1;
    }

    /// <summary>Goes on from another point, or after a change in the equations, with the method and step size reached so far.</summary>
    public void Resume(double time, ReadOnlySpan<double> state)
    {
        state.CopyTo(step.EndState);
        step.End = time;
        equations.EvaluateAt(time, step.EndState, step.EndSlope);
        step.MoveOn();
        step.Collapse();
        norm.MoveTo(State);
        implicitMethod.Forget();
        jacobianAge = OldestJacobian;
    }

    /// <summary>
    /// Takes one step, not past <paramref name="until"/>. False, and no move, if the solution blows up or the steps
    /// stall.
    /// </summary>
    public bool Step(double until)
    {
        WorkMeter.Charge(100 + (40 * equations.Dimension));
        step.MoveOn();
        norm.MoveTo(step.StartState);
        if (stepsForOther >= (Stiff ? LeastSwitchDelay : switchDelay))
            ChangeMethod();

        // A step of a few units in the last place of the time is the shortest that means anything.
        double shortest = 4 * (Math.BitIncrement(Math.Abs(step.Start)) - Math.Abs(step.Start));
        for (int rejections = 0; rejections < MostRejections; rejections++)
        {
            double length = Math.Max(NextLength, shortest);
            step.End = Math.Min(step.Start + length, until);
            if (!(step.Length > 0 && double.IsFinite(step.Length)))
                break;
            double error = Stiff ? AttemptImplicit(retry: rejections > 0) : explicitMethod.Attempt(step);
            if (error <= 1)
            {
                Accept(error, mayGrow: rejections == 0, cutShort: step.End == until);
                return true;
            }
            if (length <= shortest)
                break;
            NextLength = step.Length * (double.IsNaN(error) ? 0.3 : Math.Max(MostShrinkage, Safety * Math.Pow(error, -0.25)));
        }
        step.Collapse();
        return false;
    }

    /// <summary>The solution at a time within the last step.</summary>
    public void Interpolate(double time, Span<double> state)
    {
        if (time == step.End || step.Length == 0)
            State.CopyTo(state);
        else
            InterpolateFraction((time - step.Start) / step.Length, state);
    }

    /// <summary>The solution at a fraction of the last step.</summary>
    public void InterpolateFraction(double fraction, Span<double> state)
    {
        if (Stiff)
            implicitMethod.Interpolate(step, fraction, state);
        else
            explicitMethod.Interpolate(step, fraction, state[..equations.Dimension]);
    }

    private double AttemptImplicit(bool retry)
    {
        bool stale = retry || equations.Dimension <= SmallSystem || jacobianAge >= OldestJacobian || implicitMethod.Contraction > FastContraction;
        if (stale && jacobianAge > 0)
        {
            jacobian.MoveTo(step.Start, step.StartState);
            implicitMethod.DiscardFactors();
            jacobianAge = 0;
        }
        return implicitMethod.Attempt(step);
    }

    private void Accept(double error, bool mayGrow, bool cutShort)
    {
        // The explicit method has Gustafsson's PI control, which damps the step's oscillation at the stability limit.
        const double LeastRememberedError = 1e-4, ErrorExponent = 0.17, PreviousExponent = 0.04;
        double growth = Safety * (Stiff
            ? 1 / Math.Sqrt(Math.Sqrt(error))
            : Math.Exp((PreviousExponent * Math.Log(previousError)) - (ErrorExponent * Math.Log(error))));
        growth = Math.Min(growth, mayGrow ? MostGrowth : 1);
        previousError = Math.Max(error, LeastRememberedError);
        if (Stiff)
        {
            implicitMethod.Accept(step);
            jacobianAge++;
            if (equations.Dimension > SmallSystem && growth is >= 1 and < WorthRefactoring)
                growth = 1;
        }
        NextLength = cutShort ? Math.Max(NextLength, step.Length * growth) : step.Length * growth;

        bool otherIsBetter = Stiff
            ? step.Length * jacobian.SpectralRadius < ImplicitCost * DormandPrince.StabilityLimit / 2
            : explicitMethod.Stiffness > DormandPrince.StabilityLimit / 2;
        stepsForOther = otherIsBetter ? stepsForOther + 1 : Math.Max(0, stepsForOther - 1);
        stepsSinceChange = Math.Min(stepsSinceChange + 1, 2 * MostSwitchDelay);
    }

    private void ChangeMethod()
    {
        if (Stiff)
        {
            bool endedAtOnce = stepsSinceChange <= LeastSwitchDelay + 2;
            switchDelay = endedAtOnce ? Math.Min(2 * switchDelay, MostSwitchDelay) : LeastSwitchDelay;
        }
        (Stiff, stepsForOther, stepsSinceChange, jacobianAge) = (!Stiff, 0, 0, OldestJacobian);
        implicitMethod.Forget();
    }
}
