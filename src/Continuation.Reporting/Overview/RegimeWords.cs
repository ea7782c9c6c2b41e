using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Overview;

/// <summary>Says what a model does across the range, a line for each regime.</summary>
internal sealed class RegimeWords(Diagram diagram, IReadOnlyList<Regime> regimes)
{
    public const string Heading = "What the model does";

    private const int LeastDigits = 4, MostDigits = 11, MeasureDigits = 3;

    // Of the variables that vanish at rest, and of what narrow windows hold.
    private const int MostNamed = 4;

    private readonly Model model = diagram.Model;
    private readonly Terms terms = Terms.Of(diagram.Model);

    public IEnumerable<string> Lines => regimes.Select(regime =>
        $"{diagram.Ranges[0].Name} from {Place(regime.Low)} to {Place(regime.High)}: {Describe(regime)}{Besides(regime)}");

    private static string Span(IEnumerable<int> counts) => counts.Min() == counts.Max() ? $"{counts.Min()}" : $"{counts.Min()} to {counts.Max()}";

    /// <summary>With so many digits that it differs from its neighbours.</summary>
    private string Place(Boundary boundary)
    {
        ParameterRange range = diagram.Ranges[0];
        if (boundary.Special is null && (boundary.Value == range.Low || boundary.Value == range.High))
            return Digits.Show(boundary.Value, MostDigits);
        double room = regimes.Where(regime => regime.Low == boundary || regime.High == boundary)
            .Min(regime => regime.High.Value - regime.Low.Value);
        if (boundary.Special is not { } special)
            return $"about {Digits.Within(boundary.Value, Math.Min(room / 20, range.WidthAt(boundary.Value) / 1000))}";
        double unit = Math.Min(room / 100, Math.Abs(boundary.Value) * Math.Pow(10, -LeastDigits));
        return $"{Digits.Within(boundary.Value, double.MaxNumber(unit, double.IsFinite(special.Error) ? special.Error : 0))} ({special.Label})";
    }

    private string Describe(Regime regime)
    {
        if (regime.Options.Count == 0)
            return diagram.Options.Cycles ? "nothing stable was found" : "no stable equilibrium was found";
        int states = regime.Options.Sum(option => option.Copies);
        string options = string.Join(", or ", regime.Options.Select(option => Name(option, regime) + Measure(option, regime, states == 1)));
        if (regime.Options.Any(option => option.First.Attractors is [{ Kind: AttractorKind.Unbounded }, ..]))
            return options;
        return states switch { 1 => options, 2 => $"bistable: {options}", _ => $"multistable: {options}" };
    }

    /// <summary>What the narrow windows hold that the line does not say already.</summary>
    private string Besides(Regime regime)
    {
        bool IsSaid(Behaviour one) => regime.Options.Any(option =>
            option.First.Kind == one.Kind && (one.Kind == BehaviourKind.Rest || option.First.Variant == one.Variant));
        List<string> names =
        [
            .. regime.Narrow.Where(one => !IsSaid(one) && one.Kind != BehaviourKind.Doubtful)
                .GroupBy(one => (one.Kind, one.Kind is BehaviourKind.Simulated ? one.Variant : ""))
                .OrderByDescending(alike => alike.Key.Kind)
                .Select(alike => Name(new([.. alike], 1), null)),
        ];
        string narrow = regime.WidestWindow < Regimes.Narrow ? "narrow " : "";
        string windows = names.Count == 0 ? "" : $"; in {narrow}windows, {Words.Listed(names, MostNamed)}";
        return regime.HasHoles ? $"{windows}; with {narrow}gaps" : windows;
    }

    private string Name(Option option, Regime? regime)
    {
        // A narrow window of the same kind belongs to the count, as the last bursts before chaos do.
        Behaviour first = option.First;
        Behaviour[] pieces = [.. option.Pieces, .. regime?.Narrow.Where(one => (one.Kind, one.Variant) == (first.Kind, first.Variant)) ?? []];
        string counts = Span(pieces.Select(piece => piece.Count)), copies = option.Copies > 1 ? $" in {option.Copies} ways" : "";
        string[] variants = [.. pieces.Select(piece => piece.Variant).Distinct()];
        return first.Kind switch
        {
            BehaviourKind.Rest when model.IsMap => option.Copies > 1 ? $"{option.Copies} fixed points" : "a fixed point",
            BehaviourKind.Rest => option.Copies > 1 ? $"{option.Copies} states of rest" : "rest",
            BehaviourKind.Tonic when counts != "1" => $"{terms.Rhythm} in patterns of {counts} {terms.Peak}s{copies}",
            BehaviourKind.Tonic => (terms.IsNeural && HasBursts ? "tonic " : "") + terms.Rhythm + copies,
            BehaviourKind.Doubled => $"period-doubled {terms.Rhythm} (period {counts}){copies}",
            BehaviourKind.Bursts => $"bursts of {counts} {terms.Peak}s",
            BehaviourKind.PlateauBursts => $"plateau bursts of {counts} peaks",
            BehaviourKind.Rotation => $"rotation{copies}",
            BehaviourKind.Subthreshold => $"subthreshold oscillation{copies}",
            BehaviourKind.Locked => variants is [var ratio] ? $"locked {ratio}{copies}" : $"{variants.Length} other ratios",
            BehaviourKind.Periodic => $"period {counts}{copies}",
            BehaviourKind.Doubtful => first.Variant,
            _ when regime is null && first.Attractors[0].Kind == AttractorKind.Periodic => model.IsMap ? "other periods" : "other cycles",
            _ => SimulatedStretches.Name([.. pieces.SelectMany(piece => piece.Attractors)], model.IsMap),
        };
    }

    private bool HasBursts => regimes.Any(regime => regime.HasBursts);

    /// <summary>The level of a lone state of rest, and the rate or the period of a plain cycle.</summary>
    private string Measure(Option option, Regime regime, bool isAlone)
    {
        if (option.First.Kind == BehaviourKind.Rest && isAlone)
            return Level(option, regime);
        if (option.First.Kind == BehaviourKind.Locked && isAlone)
        {
            // A ratio does not tell a small response from a spike.
            int variable = model.Principal.Index;
            var (low, high) = Extremes(option, regime, vertex => vertex.Point.Cycle?.Maximum[variable] ?? double.NaN);
            return $", with {model.Variables[variable]} peaking at {Between(low, high)} {model.UnitOf(model.Variables[variable])}".TrimEnd();
        }
        if (option is not { First.Kind: BehaviourKind.Tonic or BehaviourKind.Rotation, Copies: 1 })
            return "";

        // The frequency, unlike the period, stays smooth toward a homoclinic orbit.
        double Frequency(RouteVertex vertex) => vertex.IsHomoclinic ? 0 : vertex.Point.Cycle?.Frequency ?? 1 / vertex.Special?.Period ?? double.NaN;
        if (terms.IsNeural && option.First.Kind == BehaviourKind.Tonic)
        {
            var (factor, unit) = Units.Frequency(model);
            var (slow, fast) = Extremes(option, regime, vertex => Frequency(vertex) * (vertex.Point.Cycle?.Spikes ?? 1));
            return $" at {(unit is null ? "a rate of " : "")}{Between(factor * slow, factor * fast)} {unit}".TrimEnd();
        }
        var (least, most) = Extremes(option, regime, Frequency);
        return $" with a period of {Between(1 / most, 1 / least)} {model.TimeUnit}".TrimEnd();
    }

    private string Level(Option option, Regime regime)
    {
        var (observables, noise) = (new Observables(model), new NoiseFloor(diagram));
        int shown = ShownVariable.Of(diagram);
        IEnumerable<RouteVertex> ordinary = option.Pieces.SelectMany(piece => piece.Vertices).Where(vertex => vertex.Special is null);
        BranchPoint[] points = [.. ordinary.Select(vertex => vertex.Point)];
        string[] absent = [.. model.Variables.Where((_, i) => points.Length > 0 && points.All(point => noise.FlushToZero(point.State[i], i) == 0))];
        double Height(RouteVertex vertex) => noise.FlushToZero(observables.At(vertex.Point, shown), shown);
        var (low, high) = Extremes(option, regime, Height);
        string name = observables.All[shown], span = Between(low, high);
        string level = $"{name} {(span.Contains(' ') ? "from" : "=")} {span} {model.UnitOf(name)}".TrimEnd();
        List<string> facts = double.IsNaN(low) || absent.Contains(name) ? [] : [level];
        if (absent.Length > 0)
            facts.Add($"{Words.Listed(absent, MostNamed)} at 0");
        return facts.Count == 0 ? "" : $" with {string.Join(", and ", facts)}";
    }

    private static string Between(double low, double high)
    {
        static string Shown(double value) => double.IsInfinity(value) ? "infinity"
            : Math.Abs(value) < 1e6 ? Digits.Within(value, 0, MeasureDigits)
            : Digits.Show(value, MeasureDigits);
        return Shown(low) == Shown(high) ? Shown(low) : $"{Shown(low)} to {Shown(high)}";
    }

    /// <summary>Of a measure within the regime, whose ends may lie between two points of a branch.</summary>
    private static (double Low, double High) Extremes(Option option, Regime regime, Func<RouteVertex, double> measure)
    {
        List<double> values = [];
        foreach (var (from, to) in option.Pieces.SelectMany(piece => piece.Vertices.Zip(piece.Vertices.Skip(1))))
        {
            double low = Math.Max(from.Parameter, regime.Low.Value), high = Math.Min(to.Parameter, regime.High.Value);
            double At(double value) => value == to.Parameter
                ? measure(to)
                : double.Lerp(measure(from), measure(to), (value - from.Parameter) / (to.Parameter - from.Parameter));
            if (low <= high)
                values.AddRange(At(low), At(high));
        }
        if (values.Count == 0)
            values.AddRange(option.First.Vertices.Select(measure));
        values.RemoveAll(double.IsNaN);
        return values.Count == 0 ? (double.NaN, double.NaN) : (values.Min(), values.Max());
    }
}
