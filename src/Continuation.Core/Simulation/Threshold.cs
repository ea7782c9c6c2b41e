using System.Collections.Immutable;
using Continuation.Models;
using static System.FormattableString;

namespace Continuation.Simulation;

/// <summary>The least initial value of a variable, or value of a parameter, for which a condition is ever met.</summary>
/// <param name="Name">The variable or parameter, as the model spells it.</param>
/// <param name="Value">The threshold.</param>
/// <param name="Error">How far the threshold moves when the integration is a hundred times less accurate.</param>
/// <param name="Warnings">What is doubtful about it.</param>
internal sealed record Threshold(string Name, double Value, double Error, ImmutableArray<string> Warnings)
{
    /// <summary>
    /// Scans the range from below and bisects the first interval in which the condition comes to be met. The outcome is only yes
    /// or no, and near a separatrix or a canard nothing smooth lies behind it, so no faster root finder applies.
    /// </summary>
    public static Threshold Find(Model model, ParameterRange range, string condition, SimulationOptions options, CancellationToken cancellation) =>
        new Search(options.Drive(model), range, condition, options.Duration, cancellation).Run();

    private sealed class Search(Model model, ParameterRange range, string condition, double? duration, CancellationToken cancellation)
    {
        private const int ScanIntervals = 32, MostHalvings = 80;
        private const double Tight = 1e-12, Loose = 1e-10;

        // Three digits beyond the seven that are promised.
        private const double Resolution = 1e-10;

        // "Ever" ends at the flow's horizon, which rest reaches in few steps, or else after some hundred oscillations.
        private const int MostSteps = 200_000;

        private readonly bool kicksParameter = Names.Find(model.Parameters, range.Name) >= 0;
        private readonly SortedSet<string> warnings = new(StringComparer.Ordinal);

        // Of the runs that never met the condition and were still moving, the shortest.
        private double followedUntil = double.PositiveInfinity;

        public Threshold Run()
        {
            string name = kicksParameter ? model.Parameters[model.ParameterIndex(range.Name)] : model.Variables[model.VariableIndex(range.Name)];
            int first = Enumerable.Range(0, ScanIntervals + 1).FirstOrDefault(k => Meets(Scanned(k), Tight), -1);
            if (first == 0)
                throw new InputException(Invariant($"The condition {Names.Quote(condition)} is already met from {name} = {range.Low}, so the threshold is not in the range. Start the range lower."));
            if (first < 0)
                throw new InputException(Invariant($"The condition {Names.Quote(condition)} is not met from any of {ScanIntervals + 1} values of {name} between {range.Low} and {range.High}. {warnings.Min ?? "Try another range."}"));

            double low = Scanned(first - 1), high = Scanned(first);
            for (int halving = 0; halving < MostHalvings && high - low > Resolution * Math.Max(Math.Abs(high), Resolution * range.Width); halving++)
                (low, high) = Meets((low + high) / 2, Tight) ? (low, (low + high) / 2) : ((low + high) / 2, high);

            double error = high - low;
            while (error < range.Width && (Meets(Math.Max(range.Low, high - error), Loose) || !Meets(Math.Min(range.High, high + error), Loose)))
                error *= 4;
            if (double.IsFinite(followedUntil))
                warnings.Add(Invariant($"Below the threshold the solution does not come to rest; it was followed to t = {followedUntil:g4}. Use --time to say how long to wait."));
            return new(name, high, error, [.. warnings]);
        }

        private double Scanned(int k) => k == ScanIntervals ? range.High : range.At((double)k / ScanIntervals);

        private bool Meets(double value, double tolerance)
        {
            Model kicked = kicksParameter ? model.WithParameter(range.Name, value) : model.WithInitial(range.Name, value);
            var flow = new Flow(kicked, tolerance, condition);
            flow.Start(model.StartTime, kicked.InitialValues.AsSpan(), model.StartTime + (duration ?? double.PositiveInfinity));
            double end = model.StartTime + duration ?? flow.Horizon;
            while (!flow.ConditionMet && flow.Time < end && (duration is not null || flow.Steps < MostSteps) && flow.Advance(end))
            {
                cancellation.ThrowIfCancellationRequested();
                flow.Settle();
            }

            if (flow.ConditionMet)
                return true;
            if (flow.Failure is not null && warnings.Count == 0)
                warnings.Add(Invariant($"A run that failed counts as not meeting the condition, such as that from {value:g7}: {flow.Failure}"));
            if (flow is { Failure: null, StoppedBy: null } && flow.Time < end)
                followedUntil = Math.Min(followedUntil, flow.Time);
            return false;
        }
    }
}
