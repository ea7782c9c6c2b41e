using Continuation.Cycles.Floquet;
using Continuation.Hybrid;
using Continuation.Maps;
using Continuation.Simulation;

namespace Continuation.Attractors;

/// <summary>The returns of a hybrid model to its events, which play the part that a section does for a smooth one.</summary>
internal sealed class EventReturns(ReturnMap map, int ranks)
{
    private const int MostPerCycle = 128;

    // Events that repeat to this part of their size are worth Newton's method.
    private const double RoughRepeat = 2e-3;

    // The integrator's errors keep repeats this far apart.
    private const double ExactRepeat = 1e-6;

    // A stable cycle that is further from the events, in its frame, may be some other one.
    private const double Near = 0.1;

    private readonly IterateHistory?[] histories = new IterateHistory?[ranks];
    private readonly List<Extent>[] extents = [.. Enumerable.Range(0, ranks).Select(_ => new List<Extent>())];
    private readonly double[] sizes = [.. map.Problem.Scales, 1, 1];

    /// <summary>A factor on how closely a repeat must match.</summary>
    public double Closeness { get; set; } = 1;

    /// <summary>Whether the events have repeated themselves but for the integrator's errors.</summary>
    public bool HaveRepeated => histories.Any(history => history?.Periods(sizes, ExactRepeat).Any() == true);

    /// <summary>The stable cycle that some events have all but repeated, if there is one.</summary>
    public static LimitSet? Solve(PeriodicFamilies families, double[] guess)
    {
        if (families.Stable(guess, Near) is not { } solution)
            return null;
        BranchPoint point = families.Describe(solution);
        return LimitSet.OfCycle(point, solution) with
        {
            Lyapunov = FloquetSpectrum.Of(solution).Multipliers is [var first, ..] ? [first.LogModulus / point.Cycle!.Period] : [],
        };
    }

    public void Include(ReadOnlySpan<double> state)
    {
        foreach (List<Extent> list in extents)
        {
            if (list is [.., var open])
                open.Include(state);
        }
    }

    /// <summary>Takes in an event, and gives the shortest repeat that it completes, with its points.</summary>
    public (Repeat Repeat, double[] Points)? See(int rank, double[]? point, ReadOnlySpan<double> state)
    {
        for (int higher = point is null ? rank : rank + 1; higher < ranks; higher++)
        {
            histories[higher]?.Clear();
            extents[higher].Clear();
        }

        extents[rank].Add(Extent.Of(state));
        if (point is null)
            return null;
        IterateHistory history = histories[rank] ??= new(map.Dimension, MostPerCycle);
        history.Add(point);
        int count = history.Periods(sizes, Math.Max(Closeness * RoughRepeat, ExactRepeat)).FirstOrDefault();
        if (count == 0)
            return null;
        double period = Enumerable.Range(0, count).Sum(k => Math.Exp(history.Before(k)[^2]));
        return (new(state.ToArray(), period, Extent.Around(extents[rank][^(count + 1)..^1])), history.Latest(count));
    }
}
