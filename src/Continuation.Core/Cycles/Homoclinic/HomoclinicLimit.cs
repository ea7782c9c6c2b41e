using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Detectors;
using Continuation.Cycles.Ends;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Homoclinic;

/// <summary>A homoclinic orbit: the cycles dwell at a saddle while their parameter converges. The loop is then solved for.</summary>
internal sealed class HomoclinicLimit(Problem problem) : OrbitLimit
{
    public static readonly Cause NotSolved = new(
        DiagnosticCode.Inexact, Impact.None, "The value {place} is that of the last cycle: the orbit could not be solved for, and may join several saddles.");

    public static readonly Cause TooLarge = new(
        DiagnosticCode.Inexact, Impact.None, "The value {place} is that of the last cycle: in so large a model the homoclinic orbit itself is not solved for.");

    public static readonly Cause Shilnikov = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.None,
        "At {place}, a saddle-focus of Shilnikov's kind: folds and period doublings accumulate here without end, and only the first are listed.");

    public static readonly Cause HiddenFold = new(
        DiagnosticCode.PointNotLocated,
        Impact.None,
        "By the saddle quantity's sign the cycles change stability once more near {place}, too near the loop for that point to be told from it.");

    // The branch is followed until the orbit is this near the saddle, relative to its amplitude, and its parameter has settled.
    private const double NearSaddle = 1e-3;

    // It has settled if two steps move it by less than this part of the range.
    private const double Settled = 3e-9;

    // Any nearer to the saddle, the multipliers would be lost in rounding, settled or not.
    private const double AtSaddle = 1e-6;

    // If the orbit cannot be solved for, the parameter must have stopped to within this part of itself.
    private const double Converged = 1e-6;

    // The same for a branch that can go no further, and for a large model, whose orbit is not tried.
    private const double Converging = 2e-4;

    // A population below this part of its size is zero but for rounding.
    private const double Extinct = 1e-12;

    // The solved orbit must be within this part of the range of the last cycle to be the branch's end.
    private const double Agreement = 1e-3;

    // Toward a saddle-focus the branch may fold without end, ever more narrowly. So many folds show the pattern.
    private const int EnoughFolds = 4;

    // After so many, the branch ends ten times further from the saddle.
    private const int ManyFolds = 6;

    // What cutting off the tails may cost however near they end, as a part of the range.
    private const double LeastError = 1e-10;

    private const int Halvings = 2;

    private readonly Lazy<VectorField> field = new(problem.NewField);

    private double Width => problem.Ranges[0].Width;

    public override Ending? Identify(ContinuationPoint point, PeriodHistory history, bool isStuck)
    {
        OrbitFrame frame = OrbitFrame.Of(point).InModelVariables();
        int slowest = frame.Slowest().Interval;
        field.Value.SetFree(frame.Orbit.Parameters);
        if (new RootFinder(field.Value, frame.Scales).Find(frame.Orbit.MeshPoint(slowest)) is not { } saddle)
            return null;
        double nearness = frame.RelativeDistance(saddle, frame.Orbit.MeshPoint(slowest));
        var (drift, remaining) = Convergence(history);
        bool mustEnd = isStuck || history.FoldsWhileDwelling >= EnoughFolds;
        double reach = isStuck || history.FoldsWhileDwelling >= ManyFolds ? 10 * NearSaddle
            : mustEnd || drift < Settled * Width ? NearSaddle
            : AtSaddle;
        if (!(nearness < reach && (mustEnd || remaining < Agreement * Width)))
            return null;

        HomoclinicSystem? system = HomoclinicSystem.Suits(problem) ? new(problem) : null;
        var (solved, error, isExact) = system is null || IsExtinctAt(saddle, frame)
            ? default
            : Solve(system, frame, saddle, slowest);
        double size = Math.Clamp(Math.Abs(point.U[^1]), Width / 1000, Width);
        if (solved is null && !(nearness < AtSaddle && remaining < (mustEnd || system is null ? Converging : Converged) * size))
            return null;
        double[] nearest;
        (nearest, error) = isExact ? (solved!, error) : OnFinerMeshes(point, slowest);
        var examined = system is null ? WithLeadingSpectrum(nearest, saddle) : WithSpectrum(system, nearest, saddle);
        if (examined is not var (loop, spectrum))
            return null;

        // A fold that is still to come is waited for, as long as the multipliers last.
        Complex[] modes = WithoutReadOuts(spectrum.Eigenvalues, loop);
        if (!mustEnd && nearness > AtSaddle && HidesFold(modes, point))
            return null;

        BranchPoint end = Mode.WithStability(HomoclinicSystem.ToPoint(loop, spectrum, withOrbit: true), point.Spectrum.Modes);
        error += (isExact ? nearness * drift : Math.Max(drift, remaining) + Math.Abs(nearest[^1] - point.U[^1])) + (LeastError * Width);
        var special = new SpecialPoint(SpecialKind.HC, end, error) { SaddleQuantity = HomoclinicSystem.SaddleQuantity(modes) };
        Cause? remark = solved is null && system is not null ? NotSolved
            : IsShilnikov(modes) ? Shilnikov
            : HidesFold(modes, point) ? HiddenFold
            : null;
        Cause?[] remarks = [system is null ? TooLarge : null, remark];
        var bifurcation = new Bifurcation(special, loop.U, []) { Remarks = [.. remarks.OfType<Cause>()] };
        return Ending.At(EndReason.Homoclinic, bifurcation) with { MissingEquilibrium = [.. loop.Anchor.Saddle, loop.U[^1]] };
    }

    /// <summary>The mesh point of each visit to the saddle at which the cycle is nearest to it, counted on from a first.</summary>
    private static List<int> Passages(OrbitFrame frame, double[] saddle, int first)
    {
        const double Near = 0.02, Far = 0.2;
        int count = frame.Layout.Intervals;
        double Nearness(int j) => frame.RelativeDistance(saddle, frame.Orbit.MeshPoint(j % count));
        List<int> passages = [first];
        int? nearest = null;
        foreach (int j in Enumerable.Range(first, count).SkipWhile(j => Nearness(j) <= Far))
        {
            if (Nearness(j) < (nearest is { } best ? Nearness(best) : Near))
                nearest = j;
            if (Nearness(j) > Far && nearest is { } passed)
                (passages, nearest) = ([.. passages, passed], null);
        }
        return passages;
    }

    /// <summary>How far the parameter moved in the last two steps, and how far it would yet go if it converged only as the period's inverse.</summary>
    private static (double Drift, double Remaining) Convergence(PeriodHistory history)
    {
        if (history.Points is not [.., var earlier, _, var now])
            return (double.PositiveInfinity, double.PositiveInfinity);
        double drift = Math.Abs(now.Parameters[0] - earlier.Parameters[0]), gain = Math.Log(now.Period / earlier.Period);
        return (drift, gain > 0 ? drift / gain : double.PositiveInfinity);
    }

    /// <summary>
    /// A saddle that lacks one of the orbit's populations has no loop, since one of its manifolds lacks it too. Cycles pass
    /// exponentially near such a saddle at any parameter, and would meet the projection conditions to rounding.
    /// </summary>
    public static bool IsExtinctAt(double[] saddle, OrbitFrame frame) => frame.Populations.Any(i => Math.Abs(saddle[i]) < Extinct * frame.Scales[i]);

    /// <summary>By the Andronov-Leontovich theorem, the saddle quantity decides the stability of the last cycles.</summary>
    private static bool HidesFold(Complex[] saddle, ContinuationPoint last)
    {
        bool repels = HomoclinicSystem.SaddleQuantity(saddle) > 0, stable = last.Spectrum.Unstable == 0;
        return repels == stable && last.Spectrum.IsClear && !MeshDemand.IsDoubtful(last) && (stable || saddle.Length == 2);
    }

    /// <summary>Whether the eigenvalue nearest the imaginary axis is complex: Shilnikov's condition for chaos near the loop.</summary>
    private static bool IsShilnikov(Complex[] saddle)
    {
        int unstable = saddle.Count(value => value.Real > 0);
        return EquilibriumSpectrum.IsComplex(saddle[HomoclinicSystem.SaddleQuantity(saddle) > 0 ? unstable : unstable - 1]);
    }

    /// <summary>A read-out's eigenvalue is its own rate of decay. However slow that is, it does not affect the loop.</summary>
    private Complex[] WithoutReadOuts(Complex[] eigenvalues, LoopFrame loop)
    {
        if (problem.ReadOuts is [] || eigenvalues.Length < problem.Dimension)
            return eigenvalues;
        var jacobian = new SparseMatrix(field.Value.Sparsity);
        field.Value.SetFree(loop.Orbit.Parameters);
        field.Value.Linearize(loop.Anchor.Saddle, new double[problem.Dimension], jacobian);
        List<Complex> left = [.. eigenvalues];
        foreach (double rate in problem.ReadOuts.Select(i => jacobian.Values[jacobian.Pattern.Diagonal[i]]))
            left.Remove(left.MinBy(value => (value - rate).Magnitude));
        return left[0].Real > 0 && left[^1].Real <= 0 ? [.. left] : eigenvalues;
    }

    private static (LoopFrame, EquilibriumSpectrum)? WithSpectrum(HomoclinicSystem system, double[] orbit, double[] saddle) =>
        system.FrameAround(orbit, saddle) is { } loop && system.Examine(loop.U, loop) is { } spectrum ? (loop, spectrum) : null;

    /// <summary>The same without the saddle's subspaces, which are dense.</summary>
    private (LoopFrame, EquilibriumSpectrum)? WithLeadingSpectrum(double[] orbit, double[] guess)
    {
        double[] scales = new OrbitFrame(problem, orbit).Scales;
        field.Value.SetFree(orbit.AsSpan(^1));
        if (new RootFinder(field.Value, scales).Find(guess) is not { } saddle)
            return null;
        EquilibriumSpectrum? spectrum = new EigenvalueBounds(field.Value).At([.. saddle, orbit[^1]], [.. scales, Width], () => null);
        if (spectrum is not { IsClear: true, Unstable: > 0 } || !(spectrum.Eigenvalues[^1].Real < 0))
            return null;
        var anchor = new SaddleAnchor(saddle, saddle, scales, problem.Dimension - spectrum.Unstable, []);
        return (new(problem, orbit, anchor), spectrum);
    }

    /// <summary>A cycle that has to stand for the loop, from its slowest point on, and how much the last halving of the mesh moved its parameter.</summary>
    private (double[] Cycle, double Error) OnFinerMeshes(ContinuationPoint point, int slowest)
    {
        var system = new CycleSystem(OrbitFrame.Of(point).Problem);
        var corrector = new Corrector(system);
        var (frame, heading, error) = (OrbitFrame.Of(point), point.Tangent, OrbitFrame.Of(point).Monitor.Error * Width);
        for (int halvings = 0; halvings < Halvings; halvings++, slowest *= 2)
        {
            var (guess, direction) = system.Remesh(frame, heading, PiecewiseOrbit.HalvedPositions(frame.Layout.Intervals))!.Value;
            if (corrector.Solve(guess.U, guess, direction, Corrector.StepTolerance, lenient: true) is not { } finer)
                break;
            (error, frame, heading) = (Math.Abs(finer.U[^1] - frame.U[^1]), system.FrameAt(finer.U, guess), finer.Tangent);
        }
        return (frame.InModelVariables().Orbit.StartingAt(slowest), error);
    }

    /// <summary>
    /// The loop beside a cycle, its error in the parameter, and whether that value is exact. Solving puts only one passage
    /// by the saddle on its manifolds. But if each lobe of a figure eight is a loop at one and the same value, that is the
    /// whole one's.
    /// </summary>
    private (double[]? Loop, double Error, bool IsExact) Solve(
        HomoclinicSystem system, OrbitFrame cycle, double[] saddle, int slowest)
    {
        double[] Lobe(int from, int to) => cycle.Orbit.Section(from, to - from);
        List<int> passages = Passages(cycle, saddle, slowest);
        if (passages is [var first, var second]
            && Refine(system, Lobe(first, second), saddle) is ({ } one, var oneError)
            && Refine(system, Lobe(second, first + cycle.Layout.Intervals), saddle) is ({ } other, var otherError))
        {
            double gap = Math.Abs(one[^1] - other[^1]);
            if (gap < Converged * Width)
                return ([.. cycle.Orbit.StartingAt(slowest)[..^1], one[^1]], gap + Math.Max(oneError, otherError), true);
        }
        var (loop, error) = Refine(system, cycle.Orbit.StartingAt(slowest), saddle);
        return (loop, error, loop is not null && passages.Count == 1);
    }

    /// <summary>The loop near a guess, on ever finer meshes, and its error in the parameter.</summary>
    private (double[]? Loop, double Error) Refine(HomoclinicSystem system, double[] guess, double[] saddle)
    {
        double error = double.PositiveInfinity;
        double[] start = guess;
        double[]? solved = null;
        for (int halvings = 0; halvings <= Halvings; halvings++)
        {
            if (system.FrameAround(guess, saddle) is not { } frame || system.Solve(frame) is not { } u)
                break;
            if (!(problem.ParameterDistance(u, start) < Agreement))
                break;
            error = solved is null
                ? Math.Abs(u[^1] - start[^1])
                : Math.Abs(u[^1] - solved[^1]) / CycleRefiner.GainPerHalving;
            solved = u;
            guess = new OrbitFrame(problem, u).Orbit.Resample(PiecewiseOrbit.HalvedPositions(frame.Layout.Intervals));
        }
        return (solved, error);
    }
}
