using System.Collections.Immutable;
using Continuation.Expressions;
using static System.FormattableString;

namespace Continuation.Simulation;

/// <summary>
/// Scans the range from below and bisects the first interval in which the condition comes to be met. The outcome is only yes
/// or no, and near a separatrix or a canard nothing smooth lies behind it, so no faster root finder applies.
/// </summary>
internal sealed class ThresholdSearch(Model model, ParameterRange range, string condition, double? duration, CancellationToken cancellation)
{
    private const int ScanIntervals = 32, MostHalvings = 80;
    private const double Tight = 1e-12, Loose = 1e-10;

    // Three digits beyond the seven that are promised.
    private const double Resolution = 1e-10;

    // Without a duration, a run ends at the flow's horizon or after this many steps, which are some hundred oscillations.
    private const int MostSteps = 200_000;

    private readonly bool isParameter = model.Find(model.Parameters, range.Name) >= 0;
    private readonly SortedSet<string> warnings = new(StringComparer.Ordinal);

    // Of the runs that never met the condition and were still moving, the shortest.
    private double followedUntil = double.PositiveInfinity;

    public (string Name, double Value, double Error, ImmutableArray<string> Warnings) Run()
    {
        string name = isParameter ? model.Parameters[model.ParameterIndex(range.Name)] : model.Variables[model.VariableIndex(range.Name)];
        int first = Enumerable.Range(0, ScanIntervals + 1).FirstOrDefault(k => Meets(Scanned(k), Tight), -1);
        if (first == 0)
            throw Refusal(Invariant($"is already met from {name} = {range.Low}, so the threshold is not in the range. Start the range lower."));
        if (first < 0)
        {
            string advice = warnings.Min ?? "Try another range.";
            throw Refusal(Invariant($"is not met from any of {ScanIntervals + 1} values of {name} between {range.Low} and {range.High}. {advice}"));
        }

        double low = Scanned(first - 1), high = Scanned(first);
        bool IsResolved() => high - low <= Resolution * Math.Max(Math.Abs(high), Resolution * range.Width);
        for (int halving = 0; halving < MostHalvings && !IsResolved(); halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Meets(middle, Tight) ? (low, middle) : (middle, high);
        }

        double error = high - low;

        // The bracket is widened until the looser tolerance agrees with both its ends.
        bool Brackets() => !Meets(Math.Max(range.Low, high - error), Loose) && Meets(Math.Min(range.High, high + error), Loose);
        while (error < range.Width && !Brackets())
            error *= 4;
        if (double.IsFinite(followedUntil))
        {
            warnings.Add(Invariant($"Below the threshold the solution does not come to rest; it was followed to t = {followedUntil:g4}. ")
                + "Use --time to say how long to wait.");
        }

        return (name, high, error, [.. warnings]);
    }

    private InputException Refusal(string fault) => new($"The condition {Names.Quote(condition)} {fault}");

    private double Scanned(int k) => k == ScanIntervals ? range.High : range.At((double)k / ScanIntervals);

    private bool IsAutonomousWithDelays(Model trial) => trial is { HasDelays: true, UsesTime: false, HasEvents: false }
        && !trial.Formula(condition).DependsOn(Uses.Time);

    private bool Meets(double value, double tolerance)
    {
        Model trial = isParameter ? model.WithParameter(range.Name, value) : model.WithInitial(range.Name, value);
        var flow = new Flow(trial, tolerance, condition);
        flow.Start(model.StartTime, trial.InitialValues.AsSpan(), model.StartTime + (duration ?? double.PositiveInfinity));
        double end = (model.StartTime + duration) ?? flow.Horizon;
        RestDetector? rest = duration is null && IsAutonomousWithDelays(trial) ? new(flow, trial, tolerance) : null;
        while (!flow.ConditionMet && flow.Time < end && (duration is not null || flow.Steps < MostSteps) && flow.Advance(end))
        {
            cancellation.ThrowIfCancellationRequested();
            flow.ApplyEvents();
            if (!flow.ConditionMet && rest?.IsAtRest() == true)
                return false;
        }

        // A large model's solvers fail when they are cancelled, which says nothing of the condition.
        cancellation.ThrowIfCancellationRequested();
        if (flow.ConditionMet)
            return true;
        if (flow.Failure is not null && warnings.Count == 0)
            warnings.Add(Invariant($"A run that failed counts as not meeting the condition, such as that from {value:g7}: {flow.Failure}"));
        if (flow is { Failure: null, StoppedBy: null } && flow.Time < end)
            followedUntil = Math.Min(followedUntil, flow.Time);
        return false;
    }
}
