using System.Runtime.CompilerServices;

namespace Continuation.Reporting.Diagrams;

/// <summary>
/// Chooses what a diagram's vertical axis shows unless one is asked for. A network's first species is often constant, absent or
/// at rest while others oscillate, and its picture would then say nothing.
/// </summary>
internal static class ShownVariable
{
    // A variable is worth showing if it changes by this part of its size, and by this part of what the best one does.
    private const double LeastChange = 0.02;
    private const double OfBest = 0.2;
    private const double Rounding = 1e-9;

    private static readonly ConditionalWeakTable<Diagram, object> Known = [];

    /// <summary>The file's choice, a membrane potential, or else the first variable that shows what the stable solutions do.</summary>
    public static int Of(Diagram diagram) => (int)Known.GetValue(diagram, one => Choose(one));

    /// <summary>The one with a name, if that is given.</summary>
    /// <exception cref="InputException">There is no such variable or output.</exception>
    public static int Of(Diagram diagram, string? name) => name is null ? Of(diagram) : new Observables(diagram.Model).IndexOf(name);

    private static int Choose(Diagram diagram)
    {
        var observables = new Observables(diagram.Model);
        int first = observables.Default;
        if (observables.IsOutput(first) || diagram.Ranges.Length > 1)
            return first;

        var noise = new NoiseFloor(diagram);
        BranchPoint[] stable = [.. diagram.Branches.SelectMany(branch => branch.Points).Where(point => point is { Stable: true, Physical: true })];
        Cycle[] cycles = [.. stable.Select(point => point.Cycle).OfType<Cycle>()];
        double Change(int i)
        {
            bool IsSettled(Attractor seen) => seen.Kind != AttractorKind.Undecided && !seen.Growing.Contains(diagram.Model.Variables[i]);
            double Spread(IEnumerable<double> values)
            {
                double[] sorted = [.. values.Where(double.IsFinite).Select(value => noise.FlushToZero(value, i)).Order()];
                return sorted is [var low, .., var high] && low < high ? (high - low) / Math.Max(Math.Abs(low), Math.Abs(high)) : 0;
            }

            IEnumerable<double> simulated = diagram.Attractors.Where(IsSettled).SelectMany(seen => new[] { seen.Minimum[i], seen.Maximum[i] });
            return cycles.Length > 0
                ? cycles.Max(cycle => Spread([cycle.Minimum[i], cycle.Maximum[i]]))
                : Spread(stable.Select(point => point.State[i]).Concat(simulated));
        }

        // A choice that has a reason is given up only if it shows nothing at all.
        bool hasReason = observables.Asked is not null || diagram.Model.Principal.IsPotential;
        if (Change(first) >= (hasReason ? Rounding : OfBest))
            return first;
        double[] changes = [.. diagram.Model.Variables.Select((_, i) => Math.Min(1, Change(i)))];
        double needed = Math.Max(LeastChange, OfBest * changes.Max());
        return Array.FindIndex(changes, change => change >= needed) is >= 0 and int index ? index : first;
    }
}
