using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Models;
using Continuation.Models.Reading;
using Continuation.Numerics;
using static System.FormattableString;

namespace Continuation.Simulation;

/// <summary>Runs a <see cref="Flow"/> from start to end, recording and measuring as it goes.</summary>
internal static class Simulator
{
    // The integrator's ripple on a state of rest stays far below this many tolerances.
    private const double NoiseInTolerances = 100;

    // A spike rises and falls by this share of the variable's range in the run, and by this share of its natural size,
    // which leaves out the damped ringing of a cell that never fires.
    private const double SpikeShareOfRange = 0.25, SpikeShareOfScale = 0.2;

    // The exponents need a far longer run than is worth recording.
    private const double RecordedShare = 0.02;

    public static Trajectory Run(Model given, SimulationOptions options, CancellationToken cancellation)
    {
        Model model = given.RunsBackward && !options.IsPlain ? given.Reversed() : given;
        double? recorded = options.Duration ?? model.TotalTime;
        if (options.Lyapunov)
        {
            model.RequireOrdinary("the spectrum of Lyapunov exponents");
            LyapunovRun.RefuseEvents(model);
            recorded ??= options.Transient + (RecordedShare * LyapunovDuration.Choose(options.Drive(model), options.Tolerance, cancellation));
        }
        (double start, double end) = Span(model, options, recorded);
        int variable = options.Variable is null ? 0 : model.VariableIndex(options.Variable);
        Model driven = options.Drive(model);
        string[] inputs = options.DrivenParameters(model);
        Model folded = options.IsPlain ? driven : driven.Folded();
        var flow = new Flow(folded, options.Tolerance, options.SpikeCondition ?? options.Section);
        int[] setByEvents = flow.System.EventParameters;
        VectorField[] extras = [driven.OutputField(setByEvents), driven.Compile(Array.ConvertAll(inputs, driven.Formula), setByEvents)];
        var sampler = new Sampler(flow, extras, variable, start, end, options.SampleInterval);

        flow.Start(model.StartTime, folded.InitialValues.AsSpan(), end);
        while (flow.Time < start && !cancellation.IsCancellationRequested && flow.Advance(start))
            flow.ApplyEvents();

        double noise = NoiseInTolerances * options.Tolerance * Math.Max(flow.Scales[variable], Math.Abs(flow.State[variable]));
        var rhythm = new Rhythm(model.Variables.Length, variable, noise);
        var crossings = new List<double>();
        List<(double Time, double[] State)> section = [];
        bool byPeaks = options.SpikeCondition is null && !folded.Events.Any(IsSpikeReset);
        flow.Curve.Hold(flow.Time, flow.State);
        rhythm.Add(flow.Curve);
        while (flow.Time < end && !cancellation.IsCancellationRequested && flow.Advance(end))
        {
            sampler.AddStep();
            rhythm.Add(flow.Curve);
            double[]? before = flow.EndsAtEvent && options.Section is not null ? flow.State.ToArray() : null;
            flow.ApplyEvents();
            if (before is not null && flow.ConditionMet && section.Count < Rhythm.MostPeaks)
                section.Add((model.TrueTime(flow.Time), before));
            if (flow.EndsAtEvent)
                rhythm.Add(flow.Curve);
            bool isSpike = options.SpikeCondition is null ? flow.Fired.Exists(IsSpikeReset) : flow.ConditionMet;
            if (isSpike && crossings.Count < Rhythm.MostPeaks)
                crossings.Add(flow.Time);
        }
        sampler.AddEnd();
        LyapunovRun? exponents = options.Lyapunov && flow.Time >= end ? LyapunovRun.Measure(driven, options, cancellation) : null;

        // A large model's solvers fail when they are interrupted.
        string? failure = CancellationScope.Stops(model.Variables.Length) ? null : flow.Failure ?? exponents?.Failure;
        RunningStatistics whole = rhythm.Whole();
        double height = Math.Max(SpikeShareOfRange * whole.Range(variable).Width, SpikeShareOfScale * flow.Scales[variable]);
        double? countedUntil = byPeaks ? rhythm.FullAt : crossings.Count == Rhythm.MostPeaks ? crossings[^1] : null;
        int columns = model.Variables.Length + model.Outputs.Length;
        Cycle? cycle = flow.Failure is null && rhythm.LastPeriod() is { } last && !flow.IsChatter(last.Period) ? last : null;
        return new(given)
        {
            Times = [.. sampler.Table.Column(0).Select(model.TrueTime)],
            Values = [.. Enumerable.Range(1, columns).Select(sampler.Table.Column)],
            Inputs = [.. inputs.Select((name, i) => (name, sampler.Table.Column(1 + columns + i)))],
            Spikes = [.. (byPeaks ? rhythm.Spikes(height) : crossings).Select(model.TrueTime)],
            SpikeRule = byPeaks ? Invariant($"peaks of {model.Variables[variable]} that rise and fall by {height:g3} or more")
                : options.SpikeCondition is null ? $"resets of {model.Variables[variable]} at its threshold"
                : $"times at which {Names.Quote(options.SpikeCondition)} comes to hold",
            Cycle = cycle,
            Rhythm = cycle is not null && LastPeriod(sampler.Table, variable, cycle.Period) is { } orbit ? RhythmMeasures.Of(orbit, 0) : null,
            SectionTimes = [.. section.Select(crossing => crossing.Time)],
            SectionValues = options.Section is null ? []
                : [.. model.Variables.Select((_, i) => section.Select(crossing => crossing.State[i]).ToImmutableArray())],
            Whole = whole,
            FirstIntact = sampler.Table.FirstIntact,
            EventCount = flow.EventCount,
            Steps = flow.Steps,
            Lyapunov = exponents?.Spectrum?.Retimed(model.TrueTime),
            Failure = failure,
            Interrupted = failure is null && ((flow.StoppedBy is null && flow.Time < end) || exponents is { Spectrum: null }),
            Warnings = [.. flow.Warnings, .. Notes(model, flow, sampler.Table, countedUntil), .. exponents?.Warnings ?? []],
        };

        bool IsMeasured(Node node) => node.Op == Op.Variable && node.Index == variable;
        bool IsSpikeReset(ModelEvent jump) =>
            jump.Direction == 1 && Array.Exists(jump.Targets, IsMeasured) && Walk.InOrder(jump.Condition).Exists(IsMeasured);
    }

    public static string ThinningNote(string time) =>
        $"The run is long, so before t = {time} its samples are thinned to their highs and lows, and left out of the projection. "
        + "The measures are not affected. Use --dt for even samples.";

    public static string SpikeLimitNote(double time) =>
        Invariant($"Spikes are counted only up to t = {time:g10}: there are too many to keep.");

    /// <summary>One variable's samples, from a trough on, so that no peak is cut in two. Null if they are too few to measure.</summary>
    private static Orbit? LastPeriod(SampleTable table, int variable, double period)
    {
        const int FewestSamples = 30;
        var (times, values) = (table.Column(0), table.Column(1 + variable));
        int At(double time)
        {
            int found = times.BinarySearch(time);
            return found < 0 ? ~found : found;
        }

        int earliest = At(times[^1] - (2 * period)), latest = At(times[^1] - period);
        if (latest - earliest < FewestSamples || earliest < table.FirstIntact)
            return null;
        int first = Enumerable.Range(earliest, latest - earliest).MinBy(k => values[k]), last = At(times[first] + period);
        return new([.. times[first..last].Select(time => time - times[first]), period], [[.. values[first..last], values[first]]]);
    }

    // The times between which the run is recorded.
    private static (double Start, double End) Span(Model model, SimulationOptions options, double? recorded)
    {
        double duration = recorded ?? throw new InputException("Say how long to simulate, with --time: the model has no '@ total=' option.");
        double start = model.StartTime + options.Transient, end = model.StartTime + duration;
        if (!(end > model.StartTime && double.IsFinite(end)))
            throw new InputException(Invariant($"A run of length {duration} from t = {model.StartTime} goes nowhere. Give a positive time with --time."));
        if (!(start < end))
            throw new InputException(Invariant($"The transient, {options.Transient}, must be shorter than the time to simulate, {duration}."));
        return (start, end);
    }

    private static IEnumerable<string> Notes(Model model, Flow flow, SampleTable table, double? countedUntil)
    {
        if (flow.StoppedBy is { } place)
            yield return Invariant($"The event on {place} ended the run at t = {flow.TrueTime:g10}.");
        if (table.FirstIntact > 0)
            yield return ThinningNote(Invariant($"{model.TrueTime(table.Column(0)[table.FirstIntact]):g7}"));
        if (countedUntil is { } time)
            yield return SpikeLimitNote(model.TrueTime(time));
    }
}
