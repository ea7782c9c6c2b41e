using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Attractors;

internal enum Tendency
{
    Moving,

    /// <summary>Small and fading motion: worth Newton's method.</summary>
    Slowing,

    /// <summary>No motion and no drift, for a thousand times as long as it took to stop.</summary>
    Still,

    Unbounded,
}

/// <summary>
/// Judges a flow by how far it moves in each decade of time. A slow drift moves ten times as far in each, however little
/// that is at first, so no unit of time and no ratio of time scales can make it pass for rest.
/// </summary>
internal sealed class DecadeMonitor(Problem problem, VectorField field, double[] start)
{
    // As parts of each variable's size, in one decade.
    private const double SlowSwing = 1e-2;
    private const double StillSwing = 1e-5;

    private const int StillDecades = 3;

    // A swing that is so many times the last one is a drift.
    private const double Drift = 3;

    // The part of a rate's terms that rounding may leave of it.
    private const double Rounding = 1e-14;

    // Growth by a power or a logarithm of the time never gets vast. It is believed after so many decades.
    private const int GrowingDecades = 14;

    // Or after so many, if the integrator can go no further.
    private const int LeastGrowingDecades = 3;

    // Or after half as many, if a decade takes so many steps though only the growing variables move: rounding then limits
    // them.
    private const int StalledSteps = 200;

    // A state is remembered whenever the size has grown by this factor. After so many, the transient is over.
    private const double Milestone = 100;
    private const int LeastMilestones = 2;

    private readonly double[] swings = new double[start.Length];
    private readonly List<double[]> atMilestones = [start], atDecades = [start, start];
    private Extent extent = Extent.Of(start);
    private double began, nextMilestone = Milestone;
    private int still, growing, steps;

    /// <summary>A state from well before the present one, to tell which variables grow.</summary>
    public double[] Earlier => atMilestones.Count > LeastMilestones ? atMilestones[^2] : atDecades[^2];

    public bool HasKeptGrowing => growing >= LeastGrowingDecades;

    public Tendency See(double time, ReadOnlySpan<double> state)
    {
        double size = Vectors.ScaledSize(state, problem.Scales);
        if (size > nextMilestone)
        {
            atMilestones.Add(state.ToArray());
            nextMilestone = Milestone * size;
        }
        extent.Include(state);
        bool hasStalled = ++steps == StalledSteps && 2 * growing >= GrowingDecades && OnlyGrows(state.ToArray());
        return size > Dynamics.Vast || hasStalled ? Tendency.Unbounded
            : time < 10 * began ? Tendency.Moving
            : Close(time, state.ToArray());
    }

    private bool OnlyGrows(double[] state) =>
        Enumerable.Range(0, state.Length).All(i => Part(i, state) < SlowSwing || IsFarthest(i, state));

    private double Part(int variable, double[] state) =>
        extent.Swing(variable) / Math.Max(Math.Abs(state[variable]), problem.Scales[variable]);

    private bool IsFarthest(int variable, double[] state) =>
        state[variable] == (state[variable] > 0 ? extent.Maximum : extent.Minimum)[variable];

    private Tendency Close(double time, double[] state)
    {
        double widest = 0;
        bool grows = false;
        List<int> drifting = [];
        for (int i = 0; i < state.Length; i++)
        {
            double swing = extent.Swing(i), part = Part(i, state);
            grows |= IsFarthest(i, state) && part > SlowSwing && Drift * swing > swings[i];
            if ((swing > Drift * swings[i] || swing == 0) && problem.Formulation?.Timers.Contains(i) != true)
                drifting.Add(i);
            (widest, swings[i]) = (Math.Max(widest, part), swing);
        }

        bool fades = began > 0 && widest < SlowSwing && !Drifts(drifting, state, time - began);
        (still, growing) = (fades && widest < StillSwing ? still + 1 : 0, grows ? growing + 1 : 0);
        atDecades.Add(state);
        (extent, began, steps) = (Extent.Of(state), time, 0);
        return growing >= GrowingDecades ? Tendency.Unbounded
            : still >= StillDecades ? Tendency.Still
            : fades ? Tendency.Slowing
            : Tendency.Moving;
    }

    /// <summary>
    /// Whether one of some variables moves faster than rounding explains. A scarce population's growth is never rounding.
    /// </summary>
    private bool Drifts(List<int> variables, double[] state, double duration)
    {
        if (variables.Count == 0)
            return false;
        var (jacobian, rates) = (new SparseMatrix(field.Sparsity), new double[state.Length]);
        field.Linearize(state, rates, jacobian);
        double Terms(int i) => jacobian.Pattern.ColumnsOf(i).ToArray()
            .Select((column, k) => Math.Abs(jacobian.Row(i)[k]) * Math.Max(Math.Abs(state[column]), problem.Scales[column]))
            .Sum();

        // A step may be too short to change the last digit, and a stiff variable's rate is mostly the integrator's error.
        double Speed(int i) => swings[i] == 0 ? Math.Abs(rates[i]) : Math.Min(Math.Abs(rates[i]), swings[i] / duration);
        bool Multiplies(int i) => problem.Populations.Contains(i) && rates[i] / state[i] * duration > SlowSwing;
        return variables.Exists(i => Speed(i) > Rounding * Terms(i) || Multiplies(i));
    }
}
