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
    private readonly Func<Problem, double[], Spectrum?, double[]> measure;
    private readonly Frame frame;
    private readonly double[] centre, normal;
    private readonly bool isSingular;
    private readonly Func<DefiningSystem, Solution, Spectrum?, double>? test;
    private (double[] Before, double[] After)? sides;
    private bool examines;

    private Tracker(
        Problem problem, Func<Problem, DefiningSystem> newSystem, double[] guess, Func<Problem, double[], Spectrum?, double[]> measure,
        Func<DefiningSystem, Solution, Spectrum?, double>? test = null, double[]? toward = null)
    {
        (Problem, this.newSystem, this.measure, this.test) = (problem, newSystem, measure, test);
        var corrector = new Corrector(newSystem(problem));
        frame = corrector.System.FrameAt(guess)!;
        normal = Vectors.Unit(guess.Length, ^1);
        Solution? found = toward is null ? corrector.Solve(guess, frame, test is null ? normal : null, Corrector.FineTolerance, patient: true) : null;
        frame.Normalize(normal = test is null ? normal : toward is null ? found?.Tangent ?? normal : Vectors.Difference(toward, guess));
        (centre, isSingular) = ((toward is null ? found?.U : guess) ?? [], toward is not null);
    }

    public Problem Problem { get; }

    public ImmutableArray<string> Names { get; private set; }

    /// <summary>The usual size of each quantity.</summary>
    public double[] Sizes { get; private set; } = [];

    /// <summary>How many of the quantities decide a parameter's rank.</summary>
    public int Ranked { get; private set; } = 1;

    /// <summary>For the variables of an equilibrium, or the period of a cycle.</summary>
    public static Tracker OfSolution(Problem problem, BranchPoint point)
    {
        if (point.Cycle is { } cycle)
        {
            var (chart, system, guess, period) = Cycles(problem, point);
            return new(chart, system, guess, (_, u, _) => [period!(u)]) { Names = ["period"], Sizes = [cycle.Period] };
        }

        static double[] State(Problem moved, double[] u) => moved.IsMap ? u[..^1]
            : [.. new Publisher(moved, moved.Formulation!).Publish(new BranchPoint([0], [.. u[..^1]], 0)).State];
        double[] start = [.. point.State, 0], own = State(problem, start);
        return new(problem, moved => problem.IsMap ? MapProblem.Of(moved).NewSystem(1) : new EquilibriumSystem(moved), start, (moved, u, _) => State(moved, u))
        {
            Names = problem.Formulation!.Original.Variables,
            Sizes = [.. problem.Formulation.Direct.Select(place => place < 0 ? own.Max(Math.Abs) : problem.Scales[place])],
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
        var (chart, system, guess, period) = isOfOrbit ? Cycles(problem, kind == SpecialKind.HC ? point with { Eigenvalues = [] } : point)
            : (problem, SystemFor(problem, special), Start(problem, special), null);
        Func<DefiningSystem, Solution, Spectrum?, double> test = (kind, problem.IsMap || isOfOrbit) switch
        {
            (SpecialKind.SN or SpecialKind.SNC or SpecialKind.SNIC, _) => (_, solution, _) => solution.Tangent[^1],

            // Beside a homoclinic orbit the parameter stands still, so any cycle there will do.
            (SpecialKind.HC, _) => (_, _, _) => double.NaN,
            (SpecialKind.PD, true) when isOfOrbit && point.Cycle!.Resets == 0 => (_, _, spectrum) => spectrum!.Tests[FloquetSpectrum.FlipTest].InUnitsOf(0),
            (SpecialKind.HB or SpecialKind.BP or SpecialKind.PD or SpecialKind.NS, _) or (SpecialKind.ZH or SpecialKind.HH, false) =>
                (_, _, spectrum) => spectrum!.Without(0).First().Growth,
            (SpecialKind.CP or SpecialKind.GH, false) => (_, _, spectrum) => spectrum!.Tests[CurveSpectrum.CoefficientTest].InUnitsOf(0),
            (SpecialKind.BT, false) => (_, _, spectrum) => spectrum!.Tests[CurveSpectrum.DoubleZeroTest].InUnitsOf(0),
            (SpecialKind.GR, _) when point.Cycle!.Resets > 0 => (solver, solution, _) => ((PeriodicPointSystem)solver).Gap(solution.U),
            (SpecialKind.BC, false) when Thresholds.Of(problem) is { HasBarriers: true } =>
                (solver, solution, _) => Thresholds.Of(((EquilibriumSystem)solver).Problem)!.Clearance(solution.U),
            _ => throw new InputException(
                $"The sensitivities of {special.Label} are not computed. They are for the bifurcations in one parameter, but for BPC and those at kinks, "
                    + $"and for BT, CP, GH, ZH and HH."),
        };

        bool hasPeriod = kind == SpecialKind.HB || (period is not null && kind != SpecialKind.HC);
        static double HopfPeriod(Spectrum? spectrum) => Math.Tau / Math.Abs(((EquilibriumSpectrum)spectrum!)
            .Eigenvalues.Where(value => value.Imaginary > 0).MinBy(value => Math.Abs(value.Real)).Imaginary);
        double[] Measure(Problem _, double[] u, Spectrum? spectrum) =>
            [.. u[^count..], .. hasPeriod ? [period?.Invoke(u) ?? HopfPeriod(spectrum)] : Array.Empty<double>()];
        return new(chart, system, guess, Measure, test, kind == SpecialKind.BP && next is not null ? Start(problem, special with { Point = next }) : null)
        {
            Names = [.. problem.Ranges.Select(range => range.Name), .. hasPeriod ? ["period"] : Array.Empty<string>()],
            Sizes = [.. problem.Ranges.Select(range => range.Width), special.Period ?? 1],
            examines = kind is not (SpecialKind.SN or SpecialKind.SNC or SpecialKind.SNIC or SpecialKind.HC or SpecialKind.GR or SpecialKind.BC),
        };
    }

    /// <summary>The quantities in a model that differs from the problem's only in its parameters' values. Null if they are not found.</summary>
    public double[]? At(Model model)
    {
        Problem moved = Problem with { Model = model };
        var corrector = new Corrector(newSystem(moved));
        Sample? SampleAt(double offset, double[] guess)
        {
            // The guess is moved along the normal into the hyperplane.
            double[] anchor = Vectors.Along(guess, offset - frame.Inner(Vectors.Difference(guess, centre), normal), normal);
            Solution? solution = corrector.Solve(anchor, frame, normal, Corrector.FineTolerance, patient: true);
            Spectrum? spectrum = examines && solution is not null ? corrector.System.Examine(solution.U, frame) : null;
            return solution is null || (examines && spectrum is null) ? null
                : new(offset, solution.U, measure(moved, solution.U, spectrum), test?.Invoke(corrector.System, solution, spectrum) ?? 0);
        }

        if (centre.Length == 0 || test is null)
            return centre.Length == 0 ? null : SampleAt(0, centre)?.Values;
        double beside = isSingular ? BesideBranchPoint : Beside;
        Sample? before = SampleAt(-beside, centre), after = SampleAt(beside, centre);
        if (isSingular && before is not null && after is not null && !MovesAsOne(before.U, after.U))
            return null;
        for (int k = 0; k < MostSecants && before is not null && after is not null; k++)
        {
            double part = before.Test / (before.Test - after.Test), offset = double.Lerp(before.Offset, after.Offset, part);
            if (double.IsNaN(before.Test) && !examines)
                return after.Values;
            if (isSingular || (k > 0 && Math.Abs(offset - after.Offset) < Converged))
                return Vectors.Along(before.Values, part, Vectors.Difference(after.Values, before.Values));
            (before, after) = (after, double.IsFinite(offset) ? SampleAt(offset, after.U) : null);
        }

        return null;
    }

    /// <summary>A cycle's problem, which may be in logarithms; its system; its unknowns, on a mesh twice as fine as usual; and its period.</summary>
    private static (Problem, Func<Problem, DefiningSystem>, double[], Func<double[], double>?) Cycles(Problem problem, BranchPoint point)
    {
        if (problem.Ranges.Length == 1 && EventRun.Retrace(problem, point) is { } segments)
            return (problem, moved => new ReturnMap(moved) is var map ? map.NewSystem(map.PeriodOf(segments))
                : null!, segments, new ReturnMap(problem).DurationOf);
        double[] guess = OrbitSamples.Guess(point.Cycle!.Orbit!, point.Parameters.AsSpan());
        OrbitFrame orbit = problem.Ranges.Length == 1 && new CycleBranch(problem, []).Correct(guess, fixesParameter: problem.Free.Length == 0) is { } cycle
            ? OrbitFrame.Of(cycle)
            : new(problem, guess);
        double[] fine = orbit.Orbit.Resample(PiecewiseOrbit.EvenPositions(2 * orbit.Orbit.Intervals, 0.5));
        return (orbit.Problem, moved => new CycleSystem(moved), fine, u => new PiecewiseOrbit(u, problem.Dimension, problem.Ranges.Length).Period);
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
        double frequency = point.Eigenvalues.Where(value => value.Imaginary > 0).DefaultIfEmpty().MinBy(value => Math.Abs(value.Real)).Imaginary;
        return [.. point.State, .. special.Kind is SpecialKind.GH or SpecialKind.HH ? [frequency * frequency] : Array.Empty<double>(), .. point.Parameters];
    }

    /// <summary>A change that breaks a branch point pushes the solutions on its two sides opposite ways. The first call has the model as it is.</summary>
    private bool MovesAsOne(double[] before, double[] after)
    {
        const double Noise = 1e-9;
        var (first, second) = sides ??= (before, after);
        double[] one = Vectors.Difference(before, first), other = Vectors.Difference(after, second);
        return frame.Distance(one, other) <= Noise + frame.Distance(one, Vectors.Times(-1, other));
    }

    private sealed record Sample(double Offset, double[] U, double[] Values, double Test);
}
