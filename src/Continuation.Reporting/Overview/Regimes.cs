using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Overview;

/// <summary>An interval of the parameter over which a model does the same things.</summary>
/// <param name="Low">Its lower end.</param>
/// <param name="High">Its upper end.</param>
/// <param name="Options">What the model may do there, each as the pieces that it is made of. None if nothing was found.</param>
internal sealed record Regime(Boundary Low, Boundary High, IReadOnlyList<Option> Options)
{
    /// <summary>What it does besides, in windows that are too narrow for a line of their own.</summary>
    public IReadOnlyList<Behaviour> Narrow { get; init; } = [];

    /// <summary>Whether nothing was found in some such window.</summary>
    public bool HasHoles { get; init; }

    /// <summary>The width of the widest such window, as a share of the range.</summary>
    public double WidestWindow { get; init; }

    public bool HasBursts => Options.Any(option => option.First.IsBurst);
}

/// <summary>Behaviours that a reader takes for one, and how many of them coexist.</summary>
internal sealed record Option(IReadOnlyList<Behaviour> Pieces, int Copies)
{
    public Behaviour First => Pieces[0];

    public (BehaviourKind, string, int) Identity => (First.Kind, First.Variant, Copies);
}

/// <summary>
/// Divides the range of a diagram by what the model does.
/// <list type="number">
/// <item>Every end of a stable range or of a simulated stretch cuts the range.</item>
/// <item>Neighbouring parts with the same options are joined.</item>
/// <item>While the parts are too many to read, the narrowest goes into a neighbour, which keeps a record of it.</item>
/// </list>
/// </summary>
internal sealed class Regimes
{
    /// <summary>A window narrower than this share of the range is far thinner than a line in its picture.</summary>
    public const double Microscopic = 1e-4;

    /// <summary>A window narrower than this share of the range is called narrow.</summary>
    public const double Narrow = 0.02;

    // Beyond a few regimes the narrow ones are given up, and beyond the most, any.
    private const int Few = 8;
    private const int Most = 11;

    // Without a stated resolution, a simulation is taken to hold for this share of the range on either side.
    private const double UsualReach = 0.07;

    private readonly ParameterRange range;
    private readonly Behaviour[] stable, simulated, doubtful;

    private Regimes(Diagram diagram, DiagramFacts facts)
    {
        range = diagram.Ranges[0];
        stable = [.. facts.StableRanges.SelectMany(new Rhythms(diagram.Model, facts.StableRanges).Of)];
        List<List<Attractor>> stretches = SimulatedStretches.Of(diagram);
        double reach = diagram.Resolution ?? UsualReach;
        Behaviour[] seen = [.. stretches.Select(stretch => Spread(stretch, diagram.Attractors, reach))];
        simulated = Array.FindAll(seen, one => one.Attractors[0].Kind != AttractorKind.Undecided);
        doubtful = [.. facts.DoubtfulRanges.Concat(facts.UnphysicalRanges).Select(Doubtful), .. seen.Except(simulated)];
    }

    /// <summary>In order, from one end of the range to the other. A plane has none.</summary>
    public static List<Regime> Of(Diagram diagram, DiagramFacts facts) =>
        diagram.Ranges.Length == 1 ? new Regimes(diagram, facts).Divide() : [];

    private static Behaviour Doubtful(BranchRange stretch) =>
        new(BehaviourKind.Doubtful, new(stretch.Low.Parameter, stretch.Low.Special), new(stretch.High.Parameter, stretch.High.Special))
        {
            Variant = stretch.Stability == Stability.Stable
                ? "only an unphysical solution is stable"
                : $"{Json.Vocabulary.Of(stretch.Stability)} {(stretch.Branch.Kind == BranchKind.Cycle ? "cycles" : "equilibria")}",
        };

    private static bool AreAlike(Regime a, Regime b) =>
        a.Options.Select(option => option.Identity).SequenceEqual(b.Options.Select(option => option.Identity));

    private static List<Regime> Joined(IEnumerable<Regime> parts)
    {
        List<Regime> joined = [];
        foreach (Regime part in parts)
        {
            if (joined is not [.., var last] || !AreAlike(last, part))
            {
                joined.Add(part);
                continue;
            }
            joined[^1] = new(last.Low, part.High, [.. last.Options.Zip(part.Options, Union)])
            {
                Narrow = [.. last.Narrow, .. part.Narrow],
                HasHoles = last.HasHoles || part.HasHoles,
                WidestWindow = Math.Max(last.WidestWindow, part.WidestWindow),
            };
        }
        return joined;

        static Option Union(Option a, Option b) => a with { Pieces = [.. a.Pieces.Union(b.Pieces)] };
    }

    private double Share(double from, double to) => Scale.Share(range, from, to);

    private double Width(Regime regime) => Share(regime.Low.Value, regime.High.Value);

    private bool IsInGap(double value) => !Array.Exists(stable, one => one.Holds(value));

    /// <summary>
    /// In a gap, a stretch reaches on to the next stable range, or half way to the next thing that was seen. Beside stable
    /// solutions it reaches the end of one, if that is no further than its own values are apart.
    /// </summary>
    private Behaviour Spread(List<Attractor> stretch, IEnumerable<Attractor> all, double reach)
    {
        double spacing = Share(stretch[0].Parameters[0], stretch[^1].Parameters[0]) / Math.Max(1, stretch.Count - 1);
        Boundary End(double value, int side)
        {
            double place = range.Coordinate(value);
            bool IsAhead(double other) => side * (other - value) > 0;
            double Distance(double other) => Math.Abs(range.Coordinate(other) - place);
            Boundary limit = stable.SelectMany(one => new[] { one.Low, one.High }).Where(end => IsAhead(end.Value))
                .Prepend(new(side < 0 ? range.Low : range.High)).MinBy(end => Distance(end.Value))!;
            double way = Distance(limit.Value);
            if (!IsInGap(value))
                return way <= Math.Min(reach, spacing) ? limit : new(value);

            double next = all.Where(other => other.Kind != AttractorKind.Undecided && IsAhead(other.Parameters[0]))
                .Select(other => Distance(other.Parameters[0])).DefaultIfEmpty(double.PositiveInfinity).Min();
            return way <= Math.Min(reach, next) ? limit : new(range.AtCoordinate(place + (side * Math.Min(next < way ? next / 2 : way, reach))));
        }

        return new(BehaviourKind.Simulated, End(stretch[0].Parameters[0], -1), End(stretch[^1].Parameters[0], 1))
        {
            Variant = $"{stretch[0].Kind}",
            Attractors = stretch,
        };
    }

    private List<Regime> Divide()
    {
        Behaviour[] all = [.. stable, .. simulated, .. doubtful];
        List<Boundary> cuts = [new(range.Low)];
        foreach (Boundary end in all.SelectMany(one => new[] { one.Low, one.High }).OrderBy(end => end.Value))
        {
            if (Math.Min(Share(cuts[^1].Value, end.Value), Share(end.Value, range.High)) > DiagramFacts.SamePlace)
                cuts.Add(end);
            else if (cuts.Count > 1 && Share(cuts[^1].Value, end.Value) <= DiagramFacts.SamePlace && cuts[^1].Special is null)
                cuts[^1] = end;
        }
        cuts.Add(new(range.High));

        List<Regime> regimes = Joined(cuts.Zip(cuts.Skip(1), Between));
        while (regimes.Count > 1)
        {
            var (index, narrowest) = regimes.Index().MinBy(entry => Width(entry.Item));
            double least = regimes.Count > Most ? 1 : regimes.Count > Few ? Narrow : Microscopic;
            if (!(Width(narrowest) < least))
                break;
            regimes = Joined(Absorb(regimes, index));
        }

        // What was seen at a single value beside a stable solution has no width at all.
        Behaviour[] lone = Array.FindAll(simulated, one => one.Low.Value == one.High.Value);
        return regimes.ConvertAll(regime => regime with
        {
            Narrow = [.. regime.Narrow, .. lone.Where(one => regime.Low.Value <= one.Low.Value && one.Low.Value <= regime.High.Value)],
        });
    }

    private Regime Between(Boundary low, Boundary high)
    {
        double middle = (low.Value + high.Value) / 2;
        Behaviour[] present = Array.FindAll(stable, one => one.Holds(middle));

        // A stretch of chaos spans its periodic windows. It is beside only those stable solutions that it was seen beside.
        bool WasBeside(Behaviour one, Behaviour solution)
        {
            double nearest = one.Attractors.Select(seen => seen.Parameters[0]).MinBy(value => Math.Abs(value - middle));
            return Array.Exists(stable, other => other.Kind == solution.Kind && other.Holds(nearest));
        }
        bool IsThere(Behaviour one) => one.Holds(middle) && Array.TrueForAll(present, solution => WasBeside(one, solution));
        Behaviour[] seen = Array.FindAll(simulated, IsThere), windows = InWindows(seen, low, high);
        present = [.. present, .. seen.Except(windows)];
        if (present.Length == 0)
            present = [.. doubtful.Where(one => one.Holds(middle)).Take(1)];

        // Neighbouring bursts overlap by their nature, and states of rest are told apart only when they are alone.
        bool isAlone = present.Count(one => one.Kind == BehaviourKind.Rest) == 1 && present.Length == 1;
        Option[] options =
        [
            .. from one in present
               let piece = one.Kind == BehaviourKind.Rest && !isAlone ? one with { Variant = "" } : one
               group piece by (piece.Kind, piece.Variant) into alike
               orderby alike.Key.Kind, alike.Key.Variant
               select new Option([.. alike], alike.First() is { IsBurst: true } or { Kind: BehaviourKind.Simulated } ? 1 : alike.Count()),
        ];
        return new(low, high, options) { Narrow = windows };
    }

    /// <summary>Stretches that overlap coexist only if they were seen at one value. Otherwise the rarer lie in windows of the other.</summary>
    private static Behaviour[] InWindows(Behaviour[] seen, Boundary low, Boundary high)
    {
        static IEnumerable<double> Values(Behaviour one) => one.Attractors.Select(attractor => attractor.Parameters[0]);
        Behaviour? usual = seen.MaxBy(one => Values(one).Count(value => low.Value <= value && value <= high.Value));
        return Array.FindAll(seen, one => !Values(one).Intersect(Values(usual!)).Any());
    }

    /// <summary>Gives a regime to the neighbour whose options it shares, or else to the wider one.</summary>
    private IEnumerable<Regime> Absorb(List<Regime> regimes, int index)
    {
        Regime lost = regimes[index];
        bool Shares(Regime other) => other.Options.Count > 0
            && other.Options.All(option => lost.Options.Any(own => own.First.Kind == option.First.Kind));
        int host = new[] { index - 1, index + 1 }.Where(k => k >= 0 && k < regimes.Count)
            .MaxBy(k => (Shares(regimes[k]), Width(regimes[k])));
        Regime wider = regimes[host] with
        {
            Low = regimes[Math.Min(host, index)].Low,
            High = regimes[Math.Max(host, index)].High,
            Narrow = [.. regimes[host].Narrow, .. lost.Narrow, .. lost.Options.SelectMany(option => option.Pieces)],
            HasHoles = regimes[host].HasHoles || lost.HasHoles || (lost.Options.Count == 0 && Width(lost) >= Microscopic),
            WidestWindow = Math.Max(regimes[host].WidestWindow, Width(lost)),
        };
        return [.. regimes.Take(Math.Min(host, index)), wider, .. regimes.Skip(Math.Max(host, index) + 1)];
    }
}
