using System.Collections.Immutable;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Hybrid;
using Continuation.Identity;
using Continuation.Maps;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>Computes a diagram's cycles at any parameter value, by following their branches again from the nearest stored orbits.</summary>
internal static class CycleRecovery
{
    // Stored orbits are four steps apart, and a fresh start needs a few more to pick up speed.
    private const int MostSteps = 60, MostStarts = 4;
    private const double FirstStep = 0.01;

    public static ImmutableArray<BranchPoint> At(Diagram diagram, double parameter)
    {
        if (diagram.Ranges.Length != 1)
            throw new InputException("Cycles at a parameter value need a diagram in one parameter.");
        Problem problem = Zoom.Widen(ProblemSetup.Pose(diagram.Model, diagram.Ranges));
        InputException NotRecovered(Branch branch) =>
            new($"The cycle of branch {branch.Id} at {problem.Where([parameter])} could not be computed again. Try a value nearby, or a label.");
        List<BranchPoint> cycles = [];
        foreach (Branch branch in diagram.Branches.Where(branch => branch.Kind == BranchKind.Cycle))
        {
            ImmutableArray<BranchPoint> points = branch.Points;
            for (int k = 0; k < points.Length; k++)
            {
                double value = points[k].Parameters[0];

                // A close view cuts a branch at a point that need not have its orbit.
                bool isMet = k == 0
                    ? value == parameter && points is [{ Label: null }, _, ..] && branch.Start.Reason == EndReason.Range
                    : value == parameter || (points[k - 1].Parameters[0] - parameter) * (value - parameter) < 0;
                if (value == parameter && points[k].Cycle?.Orbit is not null)
                    cycles.Add(points[k]);
                else if (isMet)
                    cycles.Add(Between(problem, points, Math.Max(k, 1), parameter) ?? throw NotRecovered(branch));
            }
        }
        return [.. cycles];
    }

    /// <summary>
    /// The cycles met at a parameter value within so many steps either way from a stored one, all in the problem's own variables. A way
    /// is given up when it strays so many times as far from the value as it began.
    /// </summary>
    public static IEnumerable<BranchPoint> Passages(Problem problem, BranchPoint stored, double parameter, int mostSteps, double straying) =>
        ((int[])[1, -1]).SelectMany(way => Passages(problem, stored, parameter, mostSteps, straying, way));

    private static BranchPoint? Between(Problem problem, ImmutableArray<BranchPoint> points, int after, double parameter)
    {
        var publisher = new Publisher(problem, problem.Formulation!);
        if (WithEvents(problem, points[after - 1], points[after], parameter) is { } shot)
            return publisher.Publish(shot, points[after]);
        Problem published = problem.Formulation!.IsPlain ? problem : problem with
        {
            Scales = [.. points[after].State.Select((_, i) =>
                points.Max(point => Math.Max(point.Cycle!.Maximum[i], -point.Cycle.Minimum[i])) + double.Epsilon)],
        };
        double[] from = Signature.OfCycle(points[after - 1], published), to = Signature.OfCycle(points[after], published);
        int most = Math.Max(points[after - 1].UnstableDimension, points[after].UnstableDimension);
        return Enumerable.Range(0, points.Length).Where(k => points[k].Cycle?.Orbit is not null && points[k].Eigenvalues.IsEmpty)
            .OrderBy(k => Math.Abs(k + 0.5 - after)).Take(MostStarts)
            .SelectMany(k => Passages(problem, Restart.Project(problem, points[k]), parameter, MostSteps, double.PositiveInfinity))
            .Select(found => publisher.Publish(found, points[after]))
            .FirstOrDefault(found => found.UnstableDimension == most && Polygon.IsOnSide(Signature.OfCycle(found, published), from, to, Signature.SameCycle));
    }

    /// <summary>A cycle with events is known from one of its states, which every point has.</summary>
    private static BranchPoint? WithEvents(Problem problem, BranchPoint before, BranchPoint after, double parameter)
    {
        BranchPoint[] ends = [.. from end in new[] { before, after }
                                 let u = EventRun.Retrace(problem, Restart.Project(problem, end))
                                 where u is not null
                                 orderby end.Label is not null
                                 select end with { Cycle = end.Cycle! with { Segments = u[..^1] } }];
        if (ends.Length == 0)
            return null;
        double[] guess = MapProblem.Solution(ends[0], parameter);
        PeriodicFamily family = new PeriodicFamilies(new ReturnMap(problem)).Of(guess);
        return (family.Between((ends[0], ends[^1]), parameter) ?? family.AtSameParameter(guess)) is { } found && family.System.Clearance(found.U) > 0
            ? family.System.Describe(found)
            : null;
    }

    private static IEnumerable<BranchPoint> Passages(Problem problem, BranchPoint stored, double parameter, int mostSteps, double straying, int way)
    {
        var (chart, orbit) = ScarcePopulation.InLogarithms(problem, stored.Cycle!.Orbit!);
        var system = new CycleSystem(chart);
        var corrector = new Corrector(system);
        var mesh = new MeshController(corrector);
        double[] guess = OrbitSamples.Guess(orbit, stored.Parameters.AsSpan());
        if (corrector.Correct(guess, system.FrameAt(guess), null, Corrector.StepTolerance, lenient: true) is not { } start)
            yield break;
        var stepper = new Stepper(corrector, [], way > 0 ? start : start.Reversed(), FirstStep * OrbitFrame.Of(start).Amplitude);
        for (int steps = 0; steps < mostSteps && stepper.Advance(MeshController.LongestStep(stepper.Current) / 2, default) is { } step; steps++)
        {
            if (step.From.U[^1] < parameter != step.To.U[^1] < parameter && corrector.Between(step.From, step.To, step.Frame, parameter) is { } passage)
                yield return CycleSystem.ToPoint(OrbitFrame.Of(passage), FloquetSpectrum.Of(passage), samplesPerInterval: 4);
            if (Math.Abs(step.To.U[^1] - parameter) > straying * Math.Abs(start.U[^1] - parameter) || mesh.Maintain(stepper) is not null)
                yield break;
        }
    }
}
