using System.Collections.Immutable;
using Continuation.Diagrams;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Reporting.Explore;

/// <summary>
/// Computes what a diagram does not store: the solution between two of its points, and the orbit of a cycle that has none.
/// Each result is held against what is stored, and is null unless it is the very solution that was asked for.
/// </summary>
internal static class Recovery
{
    // Two computations of one cycle agree in their period to this part, and in their extremes to this part of the swing.
    private const double SamePeriod = 1e-4, SameExtreme = 2e-3;

    // Values that differ by less than this part of their size are equal but for rounding.
    private const double Rounding = 1e-7;

    // The local error of a run along a cycle, which an unstable one magnifies.
    private const double RunTolerance = 1e-11;

    /// <summary>The solution at a value of the parameter, between a point of a branch and the next.</summary>
    public static BranchPoint? After(Diagram diagram, Branch branch, BranchPoint from, double value, CancellationToken limit)
    {
        int next = IndexOf(branch, from) + 1;
        if (diagram.Ranges.Length != 1 || next == 0 || next == branch.Points.Length || !Passes(branch, next, value))
            return null;
        using var signal = new CancellationScope(limit);
        BranchPoint? found = branch.Kind == BranchKind.Equilibrium && !diagram.Model.IsMap
            ? EquilibriumAt(diagram, from, branch.Points[next], value)
            : CycleAt(diagram, branch, next, value);
        limit.ThrowIfCancellationRequested();
        return found;
    }

    /// <summary>By following the branch again, or else, as on a curve in a plane, by a run of one period.</summary>
    public static Orbit? OrbitOf(Diagram diagram, Branch? branch, BranchPoint point, CancellationToken limit)
    {
        using var signal = new CancellationScope(limit);
        Cycle cycle = point.Cycle!;
        Cycle? followed = branch is { Kind: BranchKind.Cycle } && IndexOf(branch, point) is > 0 and int index
            ? CycleAt(diagram, branch, index, point.Parameters[0])?.Cycle
            : null;
        Orbit? orbit = followed is not null && Math.Abs((followed.Period / cycle.Period) - 1) < SamePeriod ? followed.Orbit : Run(diagram, point, limit);
        limit.ThrowIfCancellationRequested();
        return orbit;
    }

    private static int IndexOf(Branch branch, BranchPoint point) => branch.Points.IndexOf(point, 0, ReferenceEqualityComparer.Instance);

    /// <summary>Whether the step that ends at a point reaches a value of the parameter.</summary>
    private static bool Passes(Branch branch, int end, double value) =>
        Math.Sign(branch.Points[end - 1].Parameters[0] - value) * Math.Sign(branch.Points[end].Parameters[0] - value) <= 0;

    private static BranchPoint? EquilibriumAt(Diagram diagram, BranchPoint from, BranchPoint to, double value)
    {
        Problem problem = Zoom.Widen(ProblemSetup.Pose(diagram.Model, diagram.Ranges));
        double[] Unknowns(BranchPoint point) => [.. Restart.Project(problem, point).State, point.Parameters[0]];
        double[] a = Unknowns(from), b = Unknowns(to);
        double[] guess = Vectors.Along(a, (value - a[^1]) / (b[^1] - a[^1]), Vectors.Difference(b, a));

        var system = new EquilibriumSystem(problem);
        var (corrector, frame) = (new Corrector(system), system.FrameAt(guess));
        Solution? solution = corrector.SolveAt(guess, frame, ^1, value, Corrector.FineTolerance, lenient: true);
        if (corrector.Complete(solution, frame) is not { } solved)
            return null;
        BranchPoint found = new Publisher(problem, problem.Formulation!).Publish(EquilibriumSpectrum.Of(solved).ToPoint(solved.U), to);

        // Beside a fold or a branch point, Newton's method may have gone over to the other solution.
        double[] Scaled(double[] u) => [.. u.Zip(frame.Scales, (coordinate, scale) => coordinate / scale)];
        bool isOnStep = Polygon.IsOnSide(Scaled(solved.U), Scaled(a), Scaled(b), Rounding);
        return isOnStep && found.UnstableDimension == Math.Max(from.UnstableDimension, to.UnstableDimension) ? found : null;
    }

    /// <summary>The branch is cut down to the stretch that passes the value once, so that only this passage is computed.</summary>
    private static BranchPoint? CycleAt(Diagram diagram, Branch branch, int end, double value)
    {
        // A step that starts at the value only leaves the same point.
        bool IsClear(int step) => !Passes(branch, step, value) || (step == end + 1 && branch.Points[end].Parameters[0] == value);
        int first = end - 1, last = end;
        while (first > 0 && IsClear(first))
            first--;
        while (last + 1 < branch.Points.Length && IsClear(last + 1))
            last++;

        // A map's fixed points are its cycles of period 1.
        var stretch = new Branch(BranchKind.Cycle, branch.Start, branch.End, branch.Points[first..(last + 1)]);
        try
        {
            return (diagram with { Branches = [stretch] }).CyclesAt(value) is [var only] ? only : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static Orbit? Run(Diagram diagram, BranchPoint point, CancellationToken limit)
    {
        Cycle cycle = point.Cycle!;
        var options = new SimulationOptions { Duration = cycle.Period, Tolerance = RunTolerance, IsPlain = true };
        var run = Trajectory.Simulate(Restart.ModelAt(diagram, point), options, limit);
        bool Agrees(ImmutableArray<double> values, int i)
        {
            double low = cycle.Minimum[i], high = cycle.Maximum[i];
            double slack = (SameExtreme * (high - low)) + (Rounding * Math.Max(high, -low)) + RunTolerance;
            bool closes = cycle.Rotations != 0 || Math.Abs(values[^1] - values[0]) <= slack;
            return closes && Math.Abs(values.Min() - low) <= slack && Math.Abs(values.Max() - high) <= slack;
        }

        ImmutableArray<ImmutableArray<double>> states = run.Values[..point.State.Length];
        return run is { Failure: null, Interrupted: false } && states.Select(Agrees).All(agrees => agrees)
            ? new([.. run.Times.Select(time => time - run.Times[0])], states)
            : null;
    }
}
