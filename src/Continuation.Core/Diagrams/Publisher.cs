using System.Collections.Immutable;
using System.Numerics;
using Continuation.Equilibria;
using Continuation.Formulations;
using Continuation.Models;
using Continuation.Search;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Turns solutions of a problem into those of the user's model: in its own variables, without the modes that its formulation added,
/// with its outputs, and marked if they are not physical.
/// </summary>
internal sealed class Publisher(Problem problem, Formulation formulation)
{
    private readonly VectorField? outputs = problem.Model.Outputs.IsEmpty ? null : problem.NewOutputField();
    private readonly PhysicalDomain domain = new(formulation.Original, [.. problem.Ranges.Where(range => range != Problem.IdleRange)]);
    private readonly int n = formulation.Original.Variables.Length, named = formulation.Original.Outputs.Length;

    public Diagram Publish(Diagram found)
    {
        ImmutableArray<Branch> branches = [.. found.Branches.Select(branch => branch with { Points = Publish(branch.Points) })];
        BranchPoint Listed(SpecialPoint special) =>
            Publish(special.Point, branches[special.Branch - 1].Points.FirstOrDefault(point => point.Label == special.Label));

        // With delays or constraints, the leading modes may be ones that the formulation added.
        bool hasTrueFoci = formulation is { Delays: null, Original.Constraints: null };
        return found with
        {
            Model = formulation.Given,
            Remarks = formulation.Remarks,
            Branches = branches,
            SpecialPoints = [.. found.SpecialPoints.Select(special => special with { Point = Listed(special) })],
            FocusTransitions = hasTrueFoci ? [.. found.FocusTransitions.Select(Publish)] : [],
            Attractors = [.. found.Attractors.Select(Publish)],
        };
    }

    /// <summary>Its angles are within half a turn of a published neighbour's, or else of the initial values.</summary>
    public BranchPoint Publish(BranchPoint point, BranchPoint? neighbour = null)
    {
        double[] values = new double[problem.Model.Outputs.Length];
        outputs?.SetFree(point.Parameters.AsSpan());
        outputs?.Evaluate(point.State.AsSpan(), values);
        Observation seen = point.Cycle?.Observed ?? new([.. values], [.. values], [.. values]);
        if (!formulation.IsPlain)
            (point, seen, values) = Lift(point, seen, values, neighbour);
        if (formulation.Delays is { } delays)
            point = new SpuriousModes(delays, problem.AllParameters(point)).RemoveFrom(point);
        ImmutableArray<double> Named(IEnumerable<double> all) => [.. all.Skip(formulation.IsPlain ? 0 : n).Take(named)];
        Cycle? cycle = point.Cycle is null ? null
            : point.Cycle with { Observed = null, OutputMinimum = Named(seen.Minimum), OutputMaximum = Named(seen.Maximum), OutputMean = Named(seen.Mean) };
        cycle = cycle is { Resets: 0 } && formulation.FiresByReset ? cycle with { Spikes = 0 } : cycle;
        return point with { Outputs = Named(values), Cycle = cycle, Physical = domain.NegativeAt(point) is null };
    }

    /// <summary>A note's point may give only a place, and then counts as physical.</summary>
    public bool IsPhysical(BranchPoint point) =>
        point.State.Length != problem.Model.Variables.Length || point.Parameters.Length != problem.Ranges.Length || Publish(point).Physical;

    private static ImmutableArray<double> Centre(BranchPoint point) => point.Cycle?.Mean ?? point.State;

    /// <summary>
    /// Removes the mode nearest to each added rate. The leading modes of a large model need not include it, so there it must match.
    /// </summary>
    private ImmutableArray<T> WithoutNearest<T>(ImmutableArray<T> modes, IEnumerable<double> added, Func<T, double, double> distance)
    {
        bool hasAllModes = modes.Length >= problem.Dimension - 1;
        foreach (double rate in added.TakeWhile(_ => !modes.IsEmpty))
        {
            var (index, nearest) = modes.Index().MinBy(mode => distance(mode.Item, rate));
            if (hasAllModes || distance(nearest, rate) < Angle.SameRate * Math.Abs(rate))
                modes = modes.RemoveAt(index);
        }
        return modes;
    }

    /// <summary>A parameter that events set to a fixed value adds a multiplier that is zero but for rounding.</summary>
    private ImmutableArray<Multiplier> WithoutForgotten(ImmutableArray<Multiplier> multipliers)
    {
        const double LogOfRounding = -25;
        return [.. multipliers.SkipLast(Math.Min(formulation.EventParameterCount, multipliers.Count(multiplier => multiplier.LogModulus < LogOfRounding)))];
    }

    /// <summary>From the first stable point outward, so that angles are continuous along the branch and familiar where it matters.</summary>
    private ImmutableArray<BranchPoint> Publish(ImmutableArray<BranchPoint> points)
    {
        var published = new BranchPoint[points.Length];
        int first = points.Index().FirstOrDefault(entry => entry.Item.Stable).Index;
        for (int k = first; k < points.Length; k++)
            published[k] = Publish(points[k], k == first ? null : published[k - 1]);
        for (int k = first - 1; k >= 0; k--)
            published[k] = Publish(points[k], published[k + 1]);
        return [.. published];
    }

    public Attractor Publish(Attractor attractor) => formulation.IsPlain || attractor.Observed is not { } seen
        ? attractor with { Observed = null }
        : new(attractor.Kind, attractor.Parameters, seen.Minimum[..n], seen.Maximum[..n])
        {
            Peaks = attractor.Peaks.IsEmpty ? [] : seen.Peaks[..n],
            Lyapunov = attractor.Lyapunov,
            Growing = attractor.Growing,
        };

    private FocusTransition Publish(FocusTransition transition)
    {
        BranchPoint point = Publish(new BranchPoint([transition.Parameter], transition.State, 0));
        return new(transition.Branch, transition.Parameter, point.State, transition.Stable, transition.FocusAbove);
    }

    private (BranchPoint, Observation, double[]) Lift(BranchPoint point, Observation seen, double[] values, BranchPoint? neighbour)
    {
        if (point.Eigenvalues.IsEmpty && !seen.Start.IsEmpty)
            values = [.. seen.Start];
        double[] least = [.. seen.Minimum], most = [.. seen.Maximum], mean = [.. seen.Mean], shifts = new double[n];
        int Turns(int output) => seen.Turns.IsEmpty ? 0 : seen.Turns[output];
        foreach (Angle angle in formulation.Angles)
        {
            double turn = values[angle.Turn], home = formulation.Original.InitialValues[angle.Members[0]];
            double Toward(double target, double value) => turn * Math.Round((target - value) / turn);
            bool rotates = Turns(angle.Members[0]) != 0;
            double shift = Toward(neighbour is null || rotates ? home : Centre(neighbour)[angle.Members[0]], mean[angle.Members[0]]);
            double stateShift = Toward(mean[angle.Members[0]] + shift, values[angle.Members[0]]);
            foreach (int i in angle.Members)
            {
                (shifts[i], mean[i], values[i]) = (shift, mean[i] + shift, values[i] + (rotates && point.Eigenvalues.IsEmpty ? shift : stateShift));
                (least[i], most[i]) = rotates ? (home - (turn / 2), home + (turn / 2)) : (least[i] + shift, most[i] + shift);
            }
        }

        double[] rates = [.. formulation.AddedRates];
        point = point with { State = [.. values[..n]], Eigenvalues = WithoutNearest(point.Eigenvalues, rates, (value, rate) => Complex.Abs(value - rate)) };
        if (point.Cycle is not { } cycle)
            return (point, seen, values);

        // A variable that was followed as it is keeps its own extremes, which may have been computed in logarithms.
        ImmutableArray<double> Own(double[] observed, ImmutableArray<double> followed) =>
            [.. formulation.RestatedIndices.Select((place, i) => place < 0 ? observed[i] : followed[place])];
        int periods = formulation.Clock is { } clock ? Turns(clock.Time) : 0;
        IEnumerable<double> logs = rates.Select(rate => rate * cycle.Period).Concat(periods == 0 ? [] : [-Math.Tau * periods]);
        cycle = new(cycle.Period, Own(least, cycle.Minimum), Own(most, cycle.Maximum), [.. mean[..n]])
        {
            Spikes = cycle.Segments is null ? seen.Spikes : cycle.Spikes,
            Resets = cycle.Resets,
            Rotations = formulation.Angles.Select(angle => Turns(angle.Members[0])).FirstOrDefault(turns => turns != 0),
            ForcingPeriods = periods,
            Multipliers = WithoutForgotten(
                WithoutNearest(cycle.Multipliers, logs, (multiplier, log) => Math.Abs(multiplier.LogModulus - log) + Math.Abs(multiplier.Argument))),
            Error = cycle.Error,
            MultiplierError = cycle.MultiplierError,
            Orbit = cycle.Orbit is null || seen.Orbit is null ? null : InModelTime(seen.Orbit, shifts),
        };
        return (point with { Cycle = cycle }, seen, values);
    }

    /// <summary>Samples that fall together, where a clock stands still at the edge of a pulse, are given once.</summary>
    private Orbit InModelTime(Orbit observed, double[] shifts)
    {
        ImmutableArray<double> times = observed.Times;
        if (formulation.Clock is { TimeRate: not null } clock)
            times = [.. observed.Values[clock.Time].Select((time, k) => k == times.Length - 1 ? times[^1] : time - observed.Values[clock.Time][0])];
        List<int> kept = [0];
        for (int k = 1; k < times.Length; k++)
        {
            if (times[k] > times[kept[^1]] && (k == times.Length - 1 || times[k] < times[^1]))
                kept.Add(k);
        }
        return new([.. kept.Select(k => times[k])], [.. observed.Values.Take(n).Select((row, i) => kept.Select(k => row[k] + shifts[i]).ToImmutableArray())]);
    }
}
