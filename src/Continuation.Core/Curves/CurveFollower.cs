using Continuation.Cycles;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Follows one curve in a plane of two parameters, both ways from a seed. It notes the other seeds that lie on it, and whether it closes.</summary>
internal abstract class CurveFollower(Problem problem, DefiningSystem system, CurveSeed seed) : BranchFollower(problem, system, seed.Kind)
{
    /// <summary>At least forty points across the plane, however straight the curve is.</summary>
    protected const double PlaneStep = 0.025;

    // A point of a step is no further from its two ends, together, than this many times their distance.
    private const double LongestWayRound = 1.5;

    // A curve can close once it has been this many tolerances away from its start.
    private const double Departed = 5;

    // Near a homoclinic orbit a curve of cycles passes close by itself, so meeting itself needs better agreement than meeting a seed.
    private const double SameCycle = CycleShape.Same / 20;

    private const int MostSecantSteps = 8;

    private readonly CurveShape shape = new(problem, seed.Kind);
    private readonly PeriodicCopies copies = new(problem);
    private readonly List<(CurveSeed Seed, double[] Shape)> ahead = [];

    // Different loops may agree in shape, and curves of equilibria are too cheap and sure for this to be needed.
    private readonly CurveCourse? course = seed.Kind is BranchKind.CycleFoldCurve or BranchKind.PeriodDoublingCurve or BranchKind.TorusCurve ? new() : null;
    private Action<CurveSeed>? onPass;
    private double[] originShape = [], lastShape = [];
    private bool departed;

    /// <summary>The first point computed, or null if the curve could not be started.</summary>
    public BranchPoint? Origin { get; private set; }

    /// <summary>Whether there is no origin because no such curve issues from the seed.</summary>
    public bool IsAbsent { get; protected set; }

    /// <summary>The seeds that lie on the curve.</summary>
    public HashSet<CurveSeed> Passed { get; } = [];

    protected CurveSeed Seed => seed;

    /// <summary>The number of steps since the curve left its origin.</summary>
    protected int Steps { get; private set; }

    protected abstract double FirstStep { get; }

    /// <summary>The follower for a seed's kind of curve, which may end at the given points of codimension 2.</summary>
    public static CurveFollower For(Problem problem, CurveSeed seed, IReadOnlyList<Landmark> ends) => seed.Kind switch
    {
        BranchKind.FoldCurve => new EquilibriumCurveFollower(new FoldSystem(problem), seed),
        BranchKind.HopfCurve => new EquilibriumCurveFollower(new HopfSystem(problem), seed),
        BranchKind.HomoclinicCurve => new HomoclinicCurveFollower(new(problem), seed, ends),
        _ => new CycleCurveFollower(new(problem, seed.Kind), seed, ends),
    };

    /// <summary>Follows the curve, and tells of each of the other seeds as soon as it is passed.</summary>
    public void Run(IEnumerable<CurveSeed> others, Action<CurveSeed> passes)
    {
        if (Problem.Cancellation.IsCancellationRequested || Start() is not { } start || !Problem.Contains(start.U))
            return;
        ahead.AddRange(others.Where(other => other != seed && other.Kind == seed.Kind && !other.IsCodimensionTwo).Select(other => (other, shape.Of(other.Point))));
        (Origin, onPass, Trace.Doublings) = (Describe(start, withOrbit: true), passes, seed.Doublings);
        originShape = shape.Of(Origin);
        Passed.Add(seed);
        FollowBothWays(start, Origin, FirstStep);
    }

    /// <summary>A station at or beside the seed.</summary>
    protected abstract Station? Start();

    protected abstract BranchPoint Describe(Station station, bool withOrbit);

    /// <summary>Adds what happens at a crossing to the trace. Returns an ending if the curve stops there.</summary>
    protected abstract Ending? Record(Crossing crossing);

    /// <summary>Looks at a step whose last station has just been described. Returns an ending if the curve stops there.</summary>
    protected abstract Ending? Arrive(Step step);

    /// <summary>Whether the solution last described has a point's state. Different cycles may agree in shape, as the two sides of a resonance tongue do.</summary>
    protected virtual bool PassesThrough(BranchPoint point) => true;

    protected override void Begin(Station start)
    {
        (Steps, lastShape, departed) = (0, originShape, false);
        course?.Leave(Origin!, originShape);
    }

    protected sealed override Ending? Record(Step step)
    {
        // Every so many points keeps its time course.
        const int OrbitEvery = 8;
        BranchPoint last = Trace.Stops[^1].Point, next = Describe(step.To, withOrbit: false);
        double[] nextShape = shape.Of(next);
        double? Reaches(BranchPoint point, double[] target) =>
            Locate(step, nextShape, target, shape.Same) ?? (copies.Beside(point, last, next) is { } copy ? Locate(step, nextShape, shape.Of(copy), shape.Same) : null);
        foreach (var (other, target) in ahead)
        {
            if (!Passed.Contains(other) && Reaches(other.Point, target) is not null && Passed.Add(other))
            {
                // A slice that misses a doubling takes the doubled cycles for a branch of their own, and counts too few.
                Trace.Doublings = Math.Max(Trace.Doublings, other.Doublings);
                onPass!(other);
            }
        }

        double? closure = departed ? Reaches(Origin!, originShape) : null;
        double length = Corrector.System.Distance(step.From.U, step.To.U);
        foreach (Crossing crossing in step.Crossings.TakeWhile(crossing => !(Corrector.System.Distance(step.From.U, crossing.Before.U) > closure * length)))
        {
            if (Record(crossing) is { } ending)
                return ending;
        }
        if (closure is not null)
        {
            Trace.Add(Origin!);
            return Returning ? IntoItself(step) : Ending.Closed;
        }
        if (course is not null && course.Revisited(lastShape, nextShape) is { } earlier && Locate(step, nextShape, earlier.Shape, SameCycle) is not null && PassesThrough(earlier.Point))
            return Rejoin(earlier.Point, step);

        departed |= CycleShape.Distance(nextShape, originShape) > Departed * shape.Same;
        lastShape = nextShape;
        Trace.Add(Describe(step.To, ++Steps % OrbitEvery == 0 || step.AtBoundary));
        course?.Add(Trace.Stops[^1].Point, nextShape);
        return Arrive(step);
    }

    /// <summary>Ends the curve at one of its own points. The two ways make a loop if this one has covered the end of the other.</summary>
    private Ending Rejoin(BranchPoint point, Step step)
    {
        int index = Trace.Stops.FindIndex(stop => ReferenceEquals(stop.Point, point));
        Trace.Add(point);
        double[][] loop = [.. Trace.Stops.Skip(index).Select(stop => shape.Of(stop.Point))];

        // The other way may have stuck at a singular point, which this one has stepped past.
        double stride = CycleShape.Distance(lastShape, shape.Of(Describe(step.To, withOrbit: false)));
        bool IsCovered(double[] other) => CurveShape.IsOn(loop, other) || loop.Any(corner => CycleShape.Distance(corner, other) < stride);
        if (!Returning || !Trace.Stops.Take(index).All(stop => stop.Mark is null && IsCovered(shape.Of(stop.Point))))
            return IntoItself(step);
        Trace.Stops.RemoveRange(0, index);
        return Trace.Start = Ending.Closed;
    }

    private Ending IntoItself(Step step) =>
        new(EndReason.Joined, $"Near {Problem.Where(step.To.U)} the curve runs into a part of itself. It has passed where two curves meet or all but meet, and may have changed from one to the other.");

    /// <summary>The part of a step after which the curve has a given shape, if it does: by the secant method along the step.</summary>
    private double? Locate(Step step, double[] nextShape, double[] target, double tolerance)
    {
        double[] side = Vectors.Difference(nextShape, lastShape);
        double square = Vectors.Dot(side, side);
        if (!(CycleShape.Distance(lastShape, target) + CycleShape.Distance(target, nextShape) < (LongestWayRound * Math.Sqrt(square)) + (2 * shape.Same)))
            return null;

        double Progress(double[] point) => Vectors.Dot(Vectors.Difference(point, lastShape), side) / square;
        var arc = new Arc(Corrector.System, step.From, step.To);
        double goal = Progress(target), fraction = Math.Clamp(goal, 0, 1);
        var (earlier, earlierProgress) = fraction < 0.5 ? (1.0, 1.0) : (0.0, 0.0);
        for (int k = 0; k < MostSecantSteps && Corrector.Settle(arc.At(fraction), arc.Chord, Corrector.StepTolerance) is { } probe; k++)
        {
            double[] reached = shape.Of(Describe(probe, withOrbit: false));
            if (CycleShape.Distance(reached, target) < tolerance)
                return fraction;
            double progress = Progress(reached), next = Math.Clamp(fraction + ((goal - progress) * (fraction - earlier) / (progress - earlierProgress)), 0, 1);
            if (!(Math.Abs(next - fraction) * Math.Sqrt(square) > tolerance / 10))
                break;
            (earlier, earlierProgress, fraction) = (fraction, progress, next);
        }
        return null;
    }
}
