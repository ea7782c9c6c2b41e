using Continuation.Models;
using Continuation.Numerics;
using static System.FormattableString;

namespace Continuation.Simulation;

/// <summary>Iterates a map from start to end, recording and measuring as it goes. Each iteration takes one unit of time.</summary>
internal static class MapSimulator
{
    // More would take hours.
    private const double MostIterations = 1e11;

    // With Lyapunov exponents and no length, this many iterates are recorded: enough to draw an attractor.
    private const double RecordedBesideExponents = 5000;

    // Ten doublings.
    private const int LongestPeriod = 1024;

    // Iterates repeat if they agree to this fraction of their size.
    private const double Repeat = 1e-8;

    // A solution that converges by alternation repeats better over two steps than over one, but not by this factor.
    private const double TrueSubharmonic = 1e4;

    // A periodic point repels if, once aligned, a vector grows by e to this power in this many steps.
    private const int StepsToRepel = 2 * LongestPeriod;
    private const double RepellingGrowth = 10;

    // A state this many times its natural size has blown up, whatever then overflows.
    private const double Huge = 1e6;

    public static Trajectory Run(Model map, SimulationOptions options, CancellationToken cancellation)
    {
        if (map.HasEvents)
            throw new InputException($"The map has a global event on {map.Events[0].Place}, which is not supported. "
                + "Write the reset with if-then-else.");
        var (transient, length, stride) = Span(map, options);
        Model driven = options.Drive(options.IsPlain ? map : map.Folded());
        string[] inputs = options.DrivenParameters(map);
        VectorField outputField = driven.OutputField(), inputField = driven.Compile(Array.ConvertAll(inputs, driven.Formula));
        VectorField? margin = options.SpikeCondition is null ? null : driven.Compile([driven.Condition(options.SpikeCondition)]);
        int n = map.Variables.Length, columns = n + map.Outputs.Length;
        double[] scales = ModelCopy.Displacement(driven).Field().NaturalScales(), row = new double[1 + columns + inputs.Length];
        SampleTable table = NewTable(map, options, row.Length, (length - transient) / stride);

        var iterator = new MapIterator(driven.Field(), scales, 1);
        var (history, whole) = (new IterateHistory(n, LongestPeriod), new RunningStatistics(n));
        List<double> spikes = [];
        double[] level = [0];
        bool held = true, failed = false;
        iterator.Start(map.StartTime, map.InitialValues.AsSpan());
        long step = 0;
        for (; ; step++)
        {
            margin?.EvaluateAt(iterator.Time, iterator.State, level);
            bool holds = level[0] > 0;
            if (holds && !held && step >= transient && spikes.Count < Rhythm.MostPeaks)
                spikes.Add(iterator.Time);
            held = holds;
            history.Add(iterator.State);
            if (step >= transient)
                whole.Add(iterator.State);
            if (step >= transient && (step - transient) % stride == 0)
                Record();
            if (step == length || cancellation.IsCancellationRequested)
                break;
            failed = !iterator.Step();
            if (failed)
                break;
        }

        Record();
        if (step < transient)
            whole.Add(iterator.State);
        string? failure = failed ? DescribeFailure(iterator, scales) : null;
        Cycle? cycle = failed ? null : LastPeriod(history, scales);
        var (spectrum, noSpectrum) = options.Lyapunov && step == length ? MapLyapunov.Measure(driven, scales, options, cancellation) : default;
        return new(map)
        {
            Times = table.Column(0),
            Values = [.. Enumerable.Range(1, columns).Select(table.Column)],
            Inputs = [.. inputs.Select((name, i) => (name, table.Column(1 + columns + i)))],
            Spikes = [.. spikes],
            SpikeRule = margin is null ? "" : $"times at which {Names.Quote(options.SpikeCondition!)} comes to hold",
            Cycle = cycle,
            Whole = whole,
            FirstIntact = table.FirstIntact,
            Steps = step,
            Lyapunov = spectrum,
            Failure = failure ?? noSpectrum,
            Interrupted = !failed && (step < length || (options.Lyapunov && spectrum is null && noSpectrum is null)),
            Warnings = [.. Notes(table, spikes, cycle is not null && Repels(iterator))],
        };

        void Record()
        {
            row[0] = iterator.Time;
            iterator.State.CopyTo(row, 1);
            outputField.EvaluateAt(iterator.Time, iterator.State, row.AsSpan(1 + n));
            inputField.EvaluateAt(iterator.Time, iterator.State, row.AsSpan(1 + columns));
            table.Add(row);
        }
    }

    private static (long Transient, long Length, long Stride) Span(Model map, SimulationOptions options)
    {
        double length = Math.Floor(options.Duration ?? map.TotalTime ?? (options.Lyapunov
            ? options.Transient + RecordedBesideExponents
            : throw new InputException("Say how many iterations to make, with --time: the model has no '@ total=' option.")));
        double transient = Math.Ceiling(options.Transient), stride = options.SampleInterval ?? 1;
        if (length is < 1 or > MostIterations)
            throw new InputException(Invariant($"The time of a map counts its iterations, so it must be between 1 and {MostIterations:g2}."));
        if (!double.IsInteger(stride))
            throw new InputException(Invariant($"A map has values only at whole times, so its samples cannot be {stride} apart."));
        return transient < length
            ? ((long)transient, (long)length, (long)stride)
            : throw new InputException(Invariant($"The transient, {transient}, must be shorter than the time to simulate, {length}."));
    }

    private static SampleTable NewTable(Model map, SimulationOptions options, int width, long rows)
    {
        int[] outlined = [1 + (options.Variable is null ? 0 : map.VariableIndex(options.Variable))];
        bool isGrid = options.SampleInterval is not null;
        if (isGrid && rows > SampleTable.MostGridCells / width)
        {
            throw new InputException(
                $"So many samples would make a table of more than {SampleTable.MostGridCells} numbers. Take them further apart.");
        }

        return SampleTable.For(width, outlined, isGrid);
    }

    private static string DescribeFailure(MapIterator iterator, double[] scales) => Vectors.ScaledSize(iterator.State, scales) > Huge
        ? Invariant($"The iterates grow without bound, and overflow after t = {iterator.Time:g10}.")
        : Invariant($"The iterate after t = {iterator.Time:g10} is not finite: look for a root, logarithm or division whose argument is out of range.");

    private static Cycle? LastPeriod(IterateHistory history, double[] scales)
    {
        int period = history.Periods(scales, Repeat).FirstOrDefault();
        if (period == 0)
            return null;
        double mismatch = history.Mismatch(period, scales);
        if (Enumerable.Range(1, period / 2).Any(part => period % part == 0 && history.Mismatch(part, scales) < TrueSubharmonic * mismatch))
            return null;
        var tally = new RunningStatistics(scales.Length);
        for (int k = 0; k < period; k++)
            tally.Add(history.Before(k));
        return new(period, tally.Minimum, tally.Maximum, tally.Means) { Error = mismatch };
    }

    private static bool Repels(MapIterator iterator)
    {
        for (int step = -StepsToRepel; step < StepsToRepel; step++)
        {
            if (step == 0)
                Array.Clear(iterator.Growth);
            if (!iterator.StepWithVectors())
                return !CancellationScope.Stops(iterator.State.Length);
        }

        return iterator.Growth[0] > RepellingGrowth;
    }

    private static IEnumerable<string> Notes(SampleTable table, List<double> spikes, bool endsUnstable)
    {
        if (endsUnstable)
        {
            yield return "The run ends on a fixed or periodic point that is unstable. It started there, or rounding put it there, as it does "
                + "when every slope is a power of 2. Change the initial values or a parameter slightly.";
        }

        if (table.FirstIntact > 0)
            yield return Simulator.ThinningNote(Invariant($"{table.Column(0)[table.FirstIntact]:g10}"));
        if (spikes.Count == Rhythm.MostPeaks)
            yield return Simulator.SpikeLimitNote(spikes[^1]);
    }
}
