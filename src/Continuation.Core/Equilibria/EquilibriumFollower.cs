using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>Follows one branch of equilibria.</summary>
internal sealed class EquilibriumFollower(Problem problem, EquilibriumSystem system) : BranchFollower(problem, system, BranchKind.Equilibrium)
{
    /// <summary>A branch is left once a variable is this many times its typical size.</summary>
    public const double Unbounded = 1e6;

    // At least twenty-five points across the range, however straight the branch is.
    private const double UsualStep = 0.08, WidestStride = 0.04, FirstStep = 4e-3;

    // Far from its typical size a variable may change by more in a step: there is nothing to draw out there.
    private const double FarAway = 30, FarStep = 0.3;

    // Interpolation in a bracket this short is exact to rounding, if it is also short beside the step and the parameter itself.
    private const double Bracket = 1e-6, RelativeBracket = 3e-5, ShortestBracket = 1e-10;

    // On the branch that a pitchfork gives birth to, the eigenvalue is the square of the distance, and soon lost in rounding.
    private const double PitchforkBracket = 3e-5, BesideBranchPoint = 1e-3;

    // A branch has a vertical asymptote if it is beyond this many times its usual size, and its slope is below the second figure.
    private const double Growing = 2, Vertical = 1e-8;

    // A pair of eigenvalues this near the imaginary axis, relative to its size, is on it.
    private const double OnEdge = 1e-9;

    // The hop over a kink: long beside the tracer's shortest step, and invisible in a picture.
    private const double Hop = 1e-7;

    private readonly EquilibriumBifurcations bifurcations = new(problem, system);
    private readonly List<(Station From, Station To)> steps = [];
    private Station? origin;
    private int stepsTaken;

    /// <summary>Known branches that stop short. This one may be their continuation, and ends where it runs into them.</summary>
    public IReadOnlyList<EquilibriumFollower> Unfinished { get; init; } = [];

    protected override string Activity => "equilibria";

    /// <summary>Follows the branch through a solution. False if it is too singular to start from.</summary>
    public bool FollowFrom(double[] u)
    {
        system.Rescale(u);
        if (!Corrector.Converge(u, null, Corrector.FineTolerance) || !Problem.Contains(u) || system.Examine(u) is not { } reading)
            return false;
        Station start = StepOffNeutral(Corrector.StationAt(u, Corrector.Axis(u.Length, ^1), reading), FirstStep);
        FollowBothWays(start, Describe(start), FirstStep);
        return true;
    }

    /// <summary>Whether this branch passes through a solution.</summary>
    public bool Contains(double[] u)
    {
        system.Rescale(u);
        return steps.Exists(step => Corrector.Passes(step.From, step.To, u));
    }

    /// <summary>The states where the branch has this parameter value, by interpolation.</summary>
    public IEnumerable<(double[] State, bool Stable)> StatesAt(double parameter)
    {
        foreach (var (from, to) in steps)
        {
            if (from.U[^1] < parameter == to.U[^1] < parameter)
                continue;
            system.Rescale(from.U);
            var arc = new Arc(system, from, to);
            yield return (arc.At(arc.FractionWhere(^1, parameter))[..^1], from.Reading.Unstable + to.Reading.Unstable == 0);
        }
    }

    /// <summary>Whether a step that passes this parameter value is stable at either end.</summary>
    public bool IsStableAt(double parameter) =>
        steps.Exists(step => step.From.U[^1] < parameter != step.To.U[^1] < parameter && (step.From.Reading.Unstable == 0 || step.To.Reading.Unstable == 0));

    protected override void Begin(Station start)
    {
        (origin, stepsTaken) = (start, 0);
        system.Rescale(start.U);
    }

    protected override double LongestStep(Station from) =>
        Math.Min(IsRemote(from) ? FarStep : UsualStep, WidestStride * Problem.Ranges[0].Width / Math.Abs(from.Tangent[^1]));

    protected override bool IsRemote(Station station) => Size(station) > FarAway;

    protected override double Resolution(Crossing crossing, double stepLength) =>
        crossing.Reorients ? (crossing.CountChange == 0 ? PitchforkBracket : Bracket) : Math.Clamp(RelativeBracket * Math.Min(stepLength, Math.Abs(crossing.Before.U[^1]) / system.ParameterScale), ShortestBracket, Bracket);

    protected override Ending? Record(Step step)
    {
        if (RunsOff(step))
            return new(EndReason.Limit, $"The equilibria run off to infinity at {Problem.Where(step.From.U)}.");
        steps.Add((step.From, step.To));
        bool closes = ++stepsTaken > 2 && Corrector.Passes(step.From, step.To, origin!.U);
        foreach (Crossing crossing in step.Crossings.Concat(CrossingOnEdge(step)))
        {
            if (closes && system.Distance(step.From.U, crossing.Before.U) > system.Distance(step.From.U, origin!.U))
                break;

            // Beside a pitchfork an eigenvalue touches zero, and rounding can make it cross.
            if (!crossing.Reorients && crossing.Flips(EquilibriumReading.DeterminantTest)
                && step.Crossings.Any(other => other.Reorients && system.Distance(other.Before.U, crossing.Before.U) < BesideBranchPoint))
            {
                continue;
            }
            if (Record(crossing) is { } ending)
                return ending;
        }
        Trace.Add(Describe(closes ? origin! : step.To));
        if (closes)
            return Ending.Closed;
        if (Unfinished.Any(other => other.Contains(step.To.U)))
            return new(EndReason.Joined);
        return Size(step.To) < Unbounded ? null
            : new(EndReason.Limit, $"The equilibria run off to infinity near {Problem.Where(step.To.U)}; they were followed to a million times their usual size.");
    }

    protected override Ending? Adapt(Tracer tracer)
    {
        system.Rescale(tracer.Current.U);
        return null;
    }

    /// <summary>At a kink the branch may turn by any angle, even back. Goes on along whichever way leads into the new region.</summary>
    protected override bool Rescue(Tracer tracer)
    {
        Station last = tracer.Current;
        double[] beyond = Vectors.Along(last.U, Hop, last.Tangent), direction = new double[beyond.Length];
        bool[] sides = system.Sides(beyond);
        if (sides.SequenceEqual(system.Sides(last.U)) || !system.Linearize(beyond))
            return false;
        system.Kernel(direction);
        for (int way = 0; way < 2; way++, Vectors.Scale(direction, -1))
        {
            if (Corrector.Settle(Vectors.Along(beyond, 100 * Hop, direction), direction, Corrector.FineTolerance) is { } next
                && system.Sides(next.U).SequenceEqual(sides) && system.Distance(next.U, last.U) < FirstStep)
            {
                RecordKink(new(last, next));
                tracer.Restart(next, FirstStep);
                return true;
            }
        }
        return false;
    }

    private static BranchPoint Describe(Station station) => ((EquilibriumReading)station.Reading).ToPoint(station.U);

    private double Size(Station station) => Vectors.ScaledSize(station.U, Problem.Scales);

    /// <summary>Whether the state is growing while the parameter has stopped, to within what its tolerance could resolve.</summary>
    private bool RunsOff(Step step) => Size(step.From) > Growing && Size(step.To) > Size(step.From)
        && Math.Abs(step.From.Tangent[^1]) + Math.Abs(step.To.Tangent[^1]) < Vertical * system.ParameterScale;

    /// <summary>A Hopf point exactly on the edge of the range shows no change of sign within it. This looks just beyond.</summary>
    private IEnumerable<Crossing> CrossingOnEdge(Step step)
    {
        Station edge = step.To;
        Station? Beside(double offset) => Corrector.Settle(Vectors.Along(edge.U, offset, edge.Tangent), edge.Tangent, Corrector.FineTolerance);
        if (step.AtBoundary && ((EquilibriumReading)edge.Reading).Eigenvalues.Any(value => Math.Abs(value.Real) < OnEdge * Math.Abs(value.Imaginary))
            && (!step.Scanned || step.From.Reading.Unstable == edge.Reading.Unstable) && Beside(-Bracket) is { } before && Beside(Bracket) is { } after
            && new Crossing(before, after) is { CountChange: 2 or -2, Reorients: false } crossing && !before.Reading.HasNeutralMode)
        {
            yield return crossing;
        }
    }

    private Ending? Record(Crossing crossing)
    {
        if (crossing.IsWaypoint)
        {
            Trace.Add(Describe(crossing.Before));
            return null;
        }
        if (!Problem.Model.IsSmooth && !system.Sides(crossing.Before.U).SequenceEqual(system.Sides(crossing.After.U)))
        {
            RecordKink(crossing);
            return null;
        }
        foreach (Landmark mark in bifurcations.At(crossing))
        {
            if (Trace.Landmarks.Any(earlier => IsCopy(mark, earlier)))
            {
                Trace.Add(mark.Point);
                return new(EndReason.Closed, "From here on the branch repeats itself, shifted by a period of the equations.");
            }
            Trace.Add(mark);
        }
        if (crossing.Flips(EquilibriumReading.FocusTest) && crossing.CountChange == 0)
        {
            double[] u = crossing.Zero(system, Crossing.ByTest(EquilibriumReading.FocusTest));
            bool focusAhead = crossing.After.Reading.Tests[EquilibriumReading.FocusTest].Sign < 0;
            Trace.FocusTransitions.Add(new(0, u[^1], [.. u[..^1]], crossing.Before.Reading.Unstable == 0, focusAhead == crossing.Before.Tangent[^1] > 0));
        }
        return null;
    }

    private bool IsCopy(Landmark mark, Landmark earlier)
    {
        system.Field.SetFree(mark.U.AsSpan(^1));
        return mark.Kind == earlier.Kind && Math.Abs(mark.U[^1] - earlier.U[^1]) < Bracket * system.ParameterScale
            && Symmetries.AreCopies(system.Field, mark.U.AsSpan(..^1), earlier.U.AsSpan(..^1), Problem.Scales);
    }

    private void RecordKink(Crossing crossing)
    {
        Trace.Add(Describe(crossing.Before));
        Trace.Add(Describe(crossing.After));
        if (crossing.CountChange != 0)
            Trace.Warnings.Add($"Stability changes at {Problem.Where(crossing.Before.U)}, at a kink of the model. That is no smooth bifurcation, and is not listed as one.");
    }
}
