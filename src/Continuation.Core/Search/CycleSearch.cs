using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Search;

/// <summary>The cycles at a model's own parameter values: found by simulation, then solved for by collocation.</summary>
internal static class CycleSearch
{
    private const int RandomStarts = 12, MostGuessesPerStart = 3, Samples = 4;

    // Starts lie this part of the way from each equilibrium to a random state.
    private const double Beside = 0.01;

    public static IReadOnlyList<BranchPoint> All(Model model, CancellationToken cancellation)
    {
        if (model.Variables.Length < 2)
            return [];
        IReadOnlyList<BranchPoint> rests = EquilibriumSearch.All(model, cancellation);
        VectorField field = model.Field();
        double[] scales = VariableScales.Estimate(model, field, [[]]);
        var problem = new Problem(model, [Problem.IdleRange], scales) { Cancellation = cancellation, Populations = ProblemSetup.Populations(field, scales) };
        var search = new EquilibriumSearch(model, field, problem.Scales, cancellation);
        double[] initial = [.. model.InitialValues];
        List<double[]> starts =
        [
            initial,
            .. rests.Select(rest => search.Scatter([.. rest.State], 1).Select((value, i) => rest.State[i] + (Beside * (value - rest.State[i]))).ToArray()),
            .. Enumerable.Range(0, RandomStarts).Select(k => search.Scatter(initial, k)),
        ];

        var branch = new CycleBranch(problem, []);
        var finder = new RecurrenceFinder(field, problem);
        List<double[]> sinks = [.. rests.Where(rest => rest.Stable).Select(rest => rest.State.ToArray())];
        List<BranchPoint> cycles = [];
        foreach (double[] start in starts)
        {
            ContinuationPoint? cycle = finder.Repeats(start, sinks, _ => false).Take(MostGuessesPerStart)
                .Select(repeat => finder.Discretize(repeat, 0) is { } guess ? branch.Correct(guess) : null).FirstOrDefault(found => found is not null);
            if (cycle is null)
                continue;
            BranchPoint point = CycleSystem.ToPoint(OrbitFrame.Of(cycle), FloquetSpectrum.Of(cycle), Samples) with { Parameters = [] };
            if (cycles.TrueForAll(other => Signature.BetweenCycles(point, other, problem) > Signature.SameCycle))
                cycles.Add(point);
        }
        return cycles;
    }
}
