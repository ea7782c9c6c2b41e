using System.Collections.Immutable;
using Continuation.Curves;
using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Diagrams;
using Continuation.Ends;
using Continuation.Equilibria;
using Continuation.Hybrid;
using Continuation.Maps;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Studies;

/// <summary>
/// Finds a solution or a special point again in a model whose parameters have moved a little. The frame, the mesh and the hyperplanes
/// stay as they are, so the result is a smooth function of the parameters and its differences are derivatives. A special point is the
/// zero of its test along the branch, by secants. A branch point is only interpolated: that error is the same in every model, and cancels.
/// </summary>
internal sealed class Tracker
{
    // The two solutions lie this far from the point, in its frame. Newton's method is singular at a branch point, which needs more room.
    private const double Beside = 2e-4, BesideBranchPoint = 2e-3;

    private const double Converged = 1e-7;
    private const int MostSecants = 20;

    private readonly Func<Problem, DefiningSystem> newSystem;
    private readonly Measure measure;
    private readonly TestFunction? test;
    private readonly Frame frame;

    // The solution in the unchanged model, which is null if it was not found, and the normal of the hyperplanes about it.
    private readonly double[]? centre;
    private readonly double[] normal;

    private readonly bool isBranchPoint;

    // The solutions on either side of a branch point in the unchanged model.
    private (double[] Before, double[] After)? sides;

    // At a branch point, which has no one tangent, "toward" is a neighbouring solution that gives the direction.
    private Tracker(Setup setup, Measure measure, TestFunction? test = null, double[]? toward = null)
    {
        (Problem, newSystem, this.measure, this.test) = (setup.Problem, setup.NewSystem, measure, test);
        double[] guess = setup.Guess;
        var corrector = new Corrector(newSystem(Problem));
        frame = corrector.System.FrameAt(guess)!;
        if (toward is not null)
        {
            (centre, normal, isBranchPoint) = (guess, Vectors.Difference(toward, guess), true);
        }
        else
        {
            // An ordinary solution keeps its parameter, and a special point is sought along the tangent.
            double[] parameter = Vectors.Unit(guess.Length, ^1);
            Solution? found = corrector.Solve(guess, frame, test is null ? parameter : null, Corrector.FineTolerance, lenient: true);
            (centre, normal) = (found?.U, test is null ? parameter : found?.Tangent ?? parameter);
        }

        frame.Normalize(normal);
    }

    /// <summary>The quantities that are differentiated, from the unknowns of a solution.</summary>
    private delegate double[] Measure(Problem problem, double[] u, Spectrum? spectrum);

    /// <summary>What vanishes at the special point.</summary>
    private delegate double TestFunction(DefiningSystem system, Solution solution, Spectrum? spectrum);

    public Problem Problem { get; }

    public ImmutableArray<string> Names { get; private init; }

    /// <summary>The usual size of each quantity.</summary>
    public double[] Sizes { get; private init; } = [];

    /// <summary>How many of the quantities decide a parameter's rank.</summary>
    public int Ranked { get; private init; } = 1;

    private bool NeedsSpectrum { get; init; }

    /// <summary>For the variables of an equilibrium, or the period of a cycle.</summary>
    public static Tracker OfSolution(Problem problem, BranchPoint point)
    {
        if (point.Cycle is { } cycle)
        {
            Setup setup = OfCycle(problem, point);
            return new(setup, (_, u, _) => [setup.Period!(u)]) { Names = ["period"], Sizes = [cycle.Period] };
        }

        static double[] State(Problem moved, double[] u) => moved.IsMap
            ? u[..^1]
            : [.. new Publisher(moved, moved.Formulation!).Publish(new BranchPoint([0], [.. u[..^1]], 0)).State];
        double[] start = [.. point.State, 0], own = State(problem, start);
        DefiningSystem NewSystem(Problem moved) => problem.IsMap ? MapProblem.Of(moved).NewSystem(1) : new EquilibriumSystem(moved);
        return new(new(problem, NewSystem, start), (moved, u, _) => State(moved, u))
        {
            Names = problem.Formulation!.Original.Variables,
            Sizes = [.. problem.Formulation.RestatedIndices.Select(place => place < 0 ? own.Max(Math.Abs) : problem.Scales[place])],
            Ranked = own.Length,
        };
    }

    /// <summary>For the varied parameters at a special point, and its period.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="special">The point.</param>
    /// <param name="next">For a branch point of equilibria: a neighbour on a branch along which the stability changes.</param>
    /// <exception cref="InputException">Its kind has no test here.</exception>
    public static Tracker OfPoint(Problem problem, SpecialPoint special, BranchPoint? next)
    {
        var (point, kind, count) = (special.Point, special.Kind, problem.Ranges.Length);
        bool isOfOrbit = point.Cycle is not null && kind != SpecialKind.SNIC && !problem.IsMap;
        Setup setup = isOfOrbit
            ? OfCycle(problem, kind == SpecialKind.HC ? point with { Eigenvalues = [] } : point)
            : new(problem, SystemFor(problem, special), Start(problem, special));
        TestFunction test = TestFor(problem, special, isOfOrbit);
        double[]? toward = kind == SpecialKind.BP && next is not null ? Start(problem, special with { Point = next }) : null;

        bool hasPeriod = kind == SpecialKind.HB || (isOfOrbit && kind != SpecialKind.HC);
        double[] Quantities(Problem _, double[] u, Spectrum? spectrum) =>
            hasPeriod ? [.. u[^count..], setup.Period?.Invoke(u) ?? HopfPeriod((EquilibriumSpectrum)spectrum!)] : u[^count..];
        IEnumerable<string> varied = problem.Ranges.Select(range => range.Name);
        return new(setup, Quantities, test, toward)
        {
            Names = hasPeriod ? [.. varied, "period"] : [.. varied],
            Sizes = [.. problem.Ranges.Select(range => range.Width), special.Period ?? 1],
            NeedsSpectrum = kind is not (SpecialKind.SN or SpecialKind.SNC or SpecialKind.SNIC or SpecialKind.HC or SpecialKind.GR or SpecialKind.BC),
        };
    }

    /// <summary>The quantities in a model that differs from the problem's only in its parameters' values. Null if they are not found.</summary>
    public double[]? At(Model model)
    {
        if (centre is null)
            return null;
        Problem moved = Problem with { Model = model };
        var corrector = new Corrector(newSystem(moved));
        Sample? SampleAt(double offset, double[] guess)
        {
            // The guess is moved along the normal into the hyperplane.
            double[] anchor = Vectors.Along(guess, offset - frame.Inner(Vectors.Difference(guess, centre), normal), normal);
            if (corrector.Solve(anchor, frame, normal, Corrector.FineTolerance, lenient: true) is not { } solution)
                return null;
            Spectrum? spectrum = NeedsSpectrum ? corrector.System.Examine(solution.U, frame) : null;
            if (NeedsSpectrum && spectrum is null)
                return null;
            return new(offset, solution.U, measure(moved, solution.U, spectrum), test?.Invoke(corrector.System, solution, spectrum) ?? 0);
        }

        if (test is null)
            return SampleAt(0, centre)?.Values;
        double beside = isBranchPoint ? BesideBranchPoint : Beside;
        Sample? before = SampleAt(-beside, centre), after = SampleAt(beside, centre);
        if (isBranchPoint && before is not null && after is not null && !MovesAsOne(before.U, after.U))
            return null;
        for (int k = 0; k < MostSecants && before is not null && after is not null; k++)
        {
            double part = before.Test / (before.Test - after.Test), offset = double.Lerp(before.Offset, after.Offset, part);
            if (double.IsNaN(before.Test) && !NeedsSpectrum)
                return after.Values;
            if (isBranchPoint || (k > 0 && Math.Abs(offset - after.Offset) < Converged))
                return Vectors.Along(before.Values, part, Vectors.Difference(after.Values, before.Values));
            (before, after) = (after, double.IsFinite(offset) ? SampleAt(offset, after.U) : null);
        }

        return null;
    }

    private static TestFunction TestFor(Problem problem, SpecialPoint special, bool isOfOrbit) => (special.Kind, problem.IsMap || isOfOrbit) switch
    {
        (SpecialKind.SN or SpecialKind.SNC or SpecialKind.SNIC, _) => (_, solution, _) => solution.Tangent[^1],

        // Beside a homoclinic orbit the parameter hardly changes, so any cycle there will do.
        (SpecialKind.HC, _) => (_, _, _) => double.NaN,
        (SpecialKind.PD, true) when isOfOrbit && special.Point.Cycle!.Resets == 0 => (_, _, spectrum) => spectrum!.Tests[FloquetSpectrum.FlipTest].InUnitsOf(0),
        (SpecialKind.HB or SpecialKind.BP or SpecialKind.PD or SpecialKind.NS, _) or (SpecialKind.ZH or SpecialKind.HH, false) =>
            (_, _, spectrum) => spectrum!.Without(0).First().Growth,
        (SpecialKind.CP or SpecialKind.GH, false) => (_, _, spectrum) => spectrum!.Tests[CurveSpectrum.CoefficientTest].InUnitsOf(0),
        (SpecialKind.BT, false) => (_, _, spectrum) => spectrum!.Tests[CurveSpectrum.DoubleZeroTest].InUnitsOf(0),
        (SpecialKind.GR, _) when special.Point.Cycle!.Resets > 0 => (system, solution, _) => ((PeriodicPointSystem)system).Gap(solution.U),
        (SpecialKind.BC, false) when Thresholds.Of(problem) is { HasBarriers: true } =>
            (system, solution, _) => Thresholds.Of(((EquilibriumSystem)system).Problem)!.Clearance(solution.U),
        _ => throw new InputException(
            $"The sensitivities of {special.Label} are not computed. They are for the bifurcations in one parameter, but for BPC and those at kinks, "
            + "and for BT, CP, GH, ZH and HH."),
    };

    private static double HopfPeriod(EquilibriumSpectrum spectrum) =>
        Math.Tau / spectrum.Eigenvalues.Where(value => value.Imaginary > 0).MinBy(value => Math.Abs(value.Real)).Imaginary;

    /// <summary>A cycle with events is a periodic point of its return map. Any other is collocated on a mesh twice as fine as usual.</summary>
    private static Setup OfCycle(Problem problem, BranchPoint point)
    {
        if (problem.Ranges.Length == 1 && EventRun.Retrace(problem, point) is { } segments)
        {
            DefiningSystem NewSystem(Problem moved)
            {
                var map = new ReturnMap(moved);
                return map.NewSystem(map.PeriodOf(segments));
            }

            return new(problem, NewSystem, segments, new ReturnMap(problem).DurationOf);
        }

        double[] guess = OrbitSamples.Guess(point.Cycle!.Orbit!, point.Parameters.AsSpan());
        OrbitFrame orbit = problem.Ranges.Length == 1 && new CycleBranch(problem, []).Correct(guess, fixesParameter: problem.Free.Length == 0) is { } cycle
            ? OrbitFrame.Of(cycle)
            : new(problem, guess);
        double[] fine = orbit.Orbit.Resample(PiecewiseOrbit.HalvedPositions(orbit.Orbit.Intervals));
        return new(orbit.Problem, moved => new CycleSystem(moved), fine, u => new PiecewiseOrbit(u, problem.Dimension, problem.Ranges.Length).Period);
    }

    private static Func<Problem, DefiningSystem> SystemFor(Problem problem, SpecialPoint special) => special.Kind switch
    {
        _ when problem.IsMap => moved => MapProblem.Of(moved).NewSystem((int)(special.Point.Cycle?.Period ?? 1)),
        SpecialKind.GH or SpecialKind.HH => moved => new HopfSystem(moved),
        SpecialKind.BT or SpecialKind.CP or SpecialKind.ZH => moved => new FoldSystem(moved),
        _ => moved => new EquilibriumSystem(moved),
    };

    private static double[] Start(Problem problem, SpecialPoint special)
    {
        BranchPoint point = special.Point;
        if (problem.IsMap)
            return [.. MapProblem.Solution(point, 0)[..^1], .. point.Parameters];
        if (special.Kind is not (SpecialKind.GH or SpecialKind.HH))
            return [.. point.State, .. point.Parameters];
        double frequency = point.Eigenvalues.Where(value => value.Imaginary > 0).DefaultIfEmpty().MinBy(value => Math.Abs(value.Real)).Imaginary;
        return [.. point.State, frequency * frequency, .. point.Parameters];
    }

    /// <summary>A change that breaks a branch point pushes the solutions on its two sides opposite ways. The first call has the model as it is.</summary>
    private bool MovesAsOne(double[] before, double[] after)
    {
        const double Noise = 1e-9;
        var (first, second) = sides ??= (before, after);
        double[] one = Vectors.Difference(before, first), other = Vectors.Difference(after, second);
        return frame.Distance(one, other) <= Noise + frame.Distance(one, Vectors.Times(-1, other));
    }

    /// <summary>What is solved: the problem, which for a cycle may be in logarithms; its system; the unknowns; and a cycle's period from them.</summary>
    private sealed record Setup(Problem Problem, Func<Problem, DefiningSystem> NewSystem, double[] Guess, Func<double[], double>? Period = null);

    private sealed record Sample(double Offset, double[] U, double[] Values, double Test);
}
