using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Cycles.Homoclinic;

/// <summary>
/// Recognises a period that grows without bound, by what the orbit dwells at. A saddle means a homoclinic orbit, which is
/// then solved for. The ghost of a fold, with the period growing as the inverse root of the distance to it, means a SNIC.
/// </summary>
internal sealed class LoopApproach(CycleSystem system, IReadOnlyList<Landmark> equilibriumMarks)
{
    // An orbit dwells if, at its slowest, a whole period would take it less than this part of its amplitude.
    private const double Dwelling = 0.5;

    // The branch is followed until the orbit is this near the saddle, relative to its amplitude, and the parameter has
    // settled to this part of the range; or until it is so near that the multipliers would be lost in rounding.
    private const double NearSaddle = 1e-3, Settled = 3e-9, AtSaddle = 1e-6;

    // If the orbit cannot be solved for, the parameter must have stopped to within this part of itself. The second figure is
    // for a branch that can go no further.
    private const double Converged = 1e-6, Converging = 2e-4;

    // A population below this part of its size is zero but for rounding.
    private const double Extinct = 1e-12;

    // The solved orbit must be within this part of the range of the last cycle to be the branch's end.
    private const double Agreement = 1e-3;

    // For a SNIC: the nearness to the fold in state and in parameter, and how constant T √|p - p*| must stay while the period doubles.
    private const double NearFold = 0.02, FoldWithin = 1e-5, ScalingSlack = 0.03;

    // A branch that sticks while dwelling ten times as long has not failed, but met something that slows it.
    private const double Halted = 0.05;

    // Slow variables delay the SNIC's law. This near the fold, no diagram could show the difference.
    private const double AtFold = 3e-7, LooseScalingSlack = 0.2;

    // A period this many times the branch's shortest is not followed further.
    private const double LongestPeriod = 1e5;

    // Toward a saddle-focus the branch may fold without end, ever more narrowly. So many folds show the pattern.
    private const int MostWiggles = 2;

    // What cutting off the tails may cost however near they end, as a part of the range.
    private const double LeastError = 1e-10;

    private const int Halvings = 2, Samples = 1;
    private const double GainPerHalving = 30;

    private readonly List<(double Period, double Parameter)> history = [];
    private readonly Lazy<VectorField> field = new(system.Problem.NewField);
    private int foldsBeforeDwelling;

    private double Width => system.Problem.Ranges[0].Width;

    /// <summary>Looks at the cycle that the system is fitted to, given how many folds the branch has passed.</summary>
    public Ending? Check(Station station, int folds)
    {
        PiecewiseOrbit orbit = system.Orbit;
        history.Add((orbit.Period, orbit.Parameters[0]));
        if (history.Count < 2 || orbit.Period <= history[^2].Period)
            return null;
        var (slowest, speed) = system.Slowest();
        double[] point = orbit.MeshPoint(slowest);
        if (speed * orbit.Period >= Dwelling * system.Amplitude)
            foldsBeforeDwelling = folds;
        else if ((Snic(station, point) ?? Homoclinic(station, slowest, insist: folds - foldsBeforeDwelling >= MostWiggles)) is { } ending)
            return ending;
        return orbit.Period < LongestPeriod * history.Min(past => past.Period) ? null : Unexplained(station, slowest);
    }

    /// <summary>For a branch that cannot go on: its homoclinic end if that can be solved for, or else word that its period is running away.</summary>
    public Ending? Salvage(Station station)
    {
        var (slowest, speed) = system.Slowest();
        return Homoclinic(station, slowest, insist: true) ?? (speed * system.Orbit.Period < Halted * system.Amplitude ? Unexplained(station, slowest) : null);
    }

    private Ending Unexplained(Station station, int slowest) => new(
        EndReason.Limit,
        $"The cycles all but halt at {system.Problem.Where(station.U)}, at no simple saddle or fold: perhaps at several saddles, or a degenerate one. Simulate there to see.")
    {
        MissingEquilibrium = [.. system.Orbit.MeshPoint(slowest), station.U[^1]],
    };

    private Ending? Snic(Station station, double[] point)
    {
        var (period, parameter) = history[^1];
        int earlier = history.FindLastIndex(past => past.Period < period / 2);
        foreach (Landmark fold in equilibriumMarks.Where(mark => earlier >= 0 && mark.Kind == SpecialKind.SN && system.Nearness(mark.U, point) < NearFold))
        {
            double ratio = period / history[earlier].Period * Math.Sqrt((parameter - fold.U[^1]) / (history[earlier].Parameter - fold.U[^1]));
            double gap = Math.Abs(parameter - fold.U[^1]) / Width;
            if (gap < FoldWithin && Math.Abs(ratio - 1) < (gap < AtFold ? LooseScalingSlack : ScalingSlack))
            {
                BranchPoint end = fold.Point with { Cycle = system.Describe(2 * Samples), UnstableDimension = station.Reading.Unstable };
                return new(EndReason.Snic, Mark: new(new(SpecialKind.SNIC, end, fold.Special.Error), station.U, station.Tangent));
            }
        }
        return null;
    }

    private Ending? Homoclinic(Station station, int slowest, bool insist)
    {
        double[] point = system.Orbit.MeshPoint(slowest);
        field.Value.SetFree(system.Orbit.Parameters);
        if (new RootFinder(field.Value, system.Scales).Find(point) is not { } saddle)
            return null;
        double nearness = system.Nearness(saddle, point);
        var (drift, remaining) = Convergence();
        if (!(insist ? nearness < 10 * NearSaddle : nearness < (drift < Settled * Width ? NearSaddle : AtSaddle) && remaining < Agreement * Width))
            return null;

        var loop = new HomoclinicSystem(system.Problem);
        var (solved, error) = IsExtinctAt(saddle) ? default : Solve(loop, saddle, slowest);
        if (solved is null && !(nearness < AtSaddle && remaining < (insist ? Converging : Converged) * Math.Clamp(Math.Abs(station.U[^1]), Width / 1000, Width)))
            return null;

        double[] u = solved ?? station.U;
        if (!loop.Anchor(u, saddle) || loop.Examine(u) is not { } spectrum)
            return null;
        BranchPoint end = spectrum.ToPoint([.. loop.Saddle, u[^1]]) with { Cycle = loop.Describe(Samples), UnstableDimension = station.Reading.Unstable };
        var special = new SpecialPoint(SpecialKind.HC, end, (solved is null ? Math.Max(drift, remaining) : error + (nearness * drift)) + (LeastError * Width))
        {
            SaddleQuantity = HomoclinicSystem.SaddleQuantity(spectrum.Eigenvalues),
            Note = solved is null ? "The value is that of the last cycle: the orbit could not be solved for, and may join several saddles." : ShilnikovNote(spectrum) ?? HiddenFoldNote(spectrum, station),
        };
        return new(EndReason.Homoclinic, Mark: new(special, u, [])) { MissingEquilibrium = [.. loop.Saddle, u[^1]] };
    }

    /// <summary>How far the parameter moved in the last two steps, and how far it would yet go if it converged only as the period's inverse.</summary>
    private (double Drift, double Remaining) Convergence()
    {
        if (history.Count < 3)
            return (double.PositiveInfinity, double.PositiveInfinity);
        double drift = Math.Abs(history[^1].Parameter - history[^3].Parameter), gain = Math.Log(history[^1].Period / history[^3].Period);
        return (drift, gain > 0 ? drift / gain : double.PositiveInfinity);
    }

    /// <summary>
    /// A saddle that lacks one of the orbit's populations has no loop, since one of its manifolds lacks it too. Cycles pass
    /// exponentially near such a saddle at any parameter, and would meet the projection conditions to rounding.
    /// </summary>
    private bool IsExtinctAt(double[] saddle) => system.Populations.Any(i => Math.Abs(saddle[i]) < Extinct * system.Scales[i]);

    /// <summary>The loop beside the fitted cycle, on ever finer meshes, and its error in the parameter.</summary>
    private (double[]? Loop, double Error) Solve(HomoclinicSystem loop, double[] saddle, int slowest)
    {
        double parameter = system.Orbit.Parameters[0], error = double.PositiveInfinity;
        double[] u = system.Orbit.Resample(PiecewiseOrbit.EvenPositions(system.Orbit.Intervals, 1, slowest));
        double[]? solved = null;
        for (int halvings = 0; halvings <= Halvings && loop.Anchor(u, saddle) && loop.Solve(u) && Math.Abs(u[^1] - parameter) < Agreement * Width; halvings++)
        {
            error = solved is null ? Math.Abs(u[^1] - parameter) : Math.Abs(u[^1] - solved[^1]) / GainPerHalving;
            solved = u;
            PiecewiseOrbit orbit = loop.AsOrbit(u);
            u = orbit.Resample(PiecewiseOrbit.EvenPositions(2 * orbit.Intervals, 0.5));
        }
        return (solved, error);
    }

    /// <summary>By Andronov and Leontovich's theorem, the saddle quantity decides the stability of the last cycles.</summary>
    private static string? HiddenFoldNote(EquilibriumReading spectrum, Station last)
    {
        bool repels = HomoclinicSystem.SaddleQuantity(spectrum.Eigenvalues) > 0, stable = last.Reading.Unstable == 0;
        return repels == stable && !MeshDemand.IsDoubtful(last) && ((CycleReading)last.Reading).MeshDefect < CycleReading.VoidDefect && (stable || spectrum.Eigenvalues.Length == 2)
            ? "By the saddle quantity's sign the cycles change stability once more, too near the loop for that point to be told from it."
            : null;
    }

    private static string? ShilnikovNote(EquilibriumReading spectrum)
    {
        int unstable = spectrum.Unstable;
        bool spiralsSlowest = EquilibriumReading.IsComplex(spectrum.Eigenvalues[HomoclinicSystem.SaddleQuantity(spectrum.Eigenvalues) > 0 ? unstable : unstable - 1]);
        return spiralsSlowest ? "A saddle-focus of Shilnikov's kind: folds and period doublings accumulate here without end, and only the first are listed." : null;
    }
}
