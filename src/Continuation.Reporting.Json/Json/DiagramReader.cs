using System.Collections.Immutable;
using System.Numerics;
using Continuation.Reporting.Diagrams;

namespace Continuation.Reporting.Json;

/// <summary>Rebuilds a diagram from its JSON, checking whatever the pictures and tables take for granted. Unknown fields are passed over.</summary>
internal sealed class DiagramReader(ImmutableArray<string> variables, ImmutableArray<string> outputs, ImmutableArray<string> varied)
{
    // The orbit, if any, of each special point read so far.
    private readonly Dictionary<string, Orbit?> orbits = [];

    public static Diagram Read(JsonInput root)
    {
        if (!root.IsObject || root.Optional("format")?.Text != Vocabulary.Format)
            throw new InputException($"it lacks \"format\": \"{Vocabulary.Format}\", which the command diagram writes.");
        int version = root["version"].Count;
        if (version > Vocabulary.Version)
            throw new InputException(
                $"it has version {version} of the format, and this release reads up to version {Vocabulary.Version}. Install a newer one.");
        if (version == 0)
            throw root["version"].Wrong("should be 1 or more");

        Model model = ReadModel(root["model"]);
        var ranges = root["ranges"].List(range => new ParameterRange(
            model.Parameters[model.ParameterIndex(range["name"].Text)], range["low"].Number, range["high"].Number));
        if (ranges is not ([_] or [_, _]) || (ranges.Length == 2 && ranges[0].Name == ranges[1].Name))
            throw root["ranges"].Wrong("should name one parameter, or two different ones");

        var reader = new DiagramReader(model.Variables, new Observables(model).Outputs, [.. ranges.Select(range => range.Name)]);
        var options = new DiagramOptions
        {
            Cycles = root["options"]["cycles"].Flag,
            Search = root["options"].Optional("search")?.Flag ?? true,
            Doublings = root["options"]["doublings"].Count,
            Effort = root["options"].Optional("effort")?.Word<DiagramEffort>(Vocabulary.Of) ?? DiagramEffort.Normal,
        };
        var diagram = new Diagram(model, ranges, options)
        {
            Command = root.Optional("command")?.Text,
            Interrupted = root["interrupted"].Flag,
            Resolution = root.Optional("resolution")?.Number,
            Work = root.Optional("work") is { } work ? new(work["stages"].List(ReadStage)) : null,
            Warnings = Texts(root["warnings"]),
            Remarks = root.Optional("remarks") is { } remarks ? Texts(remarks) : [],
            SpecialPoints = root["specialPoints"].List(reader.ReadSpecial),
            FocusTransitions = root["focusTransitions"].List(reader.ReadTransition),
            CheckedAt = root.Optional("checkedAt")?.List(value => value.Number) ?? [],
            Attractors = root.Optional("attractors")?.List(reader.ReadAttractor) ?? [],
            Regions = root.Optional("regions")?.List(reader.ReadRegion) ?? [],
            Branches = root["branches"].List(reader.ReadBranch),
        };

        // A file without the list of outputs also lacks the points' outputs, and does not say which are physical.
        if (root["model"].Optional("outputs") is null)
            diagram = new UnstatedFields(diagram).Add();
        return root.Optional("diagnostics") is { } diagnostics
            ? diagram with { Diagnostics = diagnostics.List(reader.ReadDiagnostic) }
            : FirstRelease.Upgrade(diagram);
    }

    private static StageWork ReadStage(JsonInput stage) => new(stage["name"].Text)
    {
        Operations = (long)Math.Clamp(stage["operations"].Number, 0, int.MaxValue * 1e6),
        Followed = stage["followed"].Count,
        Known = stage["known"].Count,
        Declined = stage["declined"].Count,
    };

    private static Model ReadModel(JsonInput saved)
    {
        Model model = Parse(saved["text"].Text, saved["name"].Text);
        foreach (string name in Texts(saved["frozen"]))
            model = model.Freeze(name);
        foreach (var (name, formula) in saved.Optional("inputs")?.List(input => (input["name"].Text, input["formula"].Text)) ?? [])
            model = model.WithInput(name, formula);
        if (saved.Optional("period") is { } period)
            model = model.WithPeriod(period.Text);
        if (saved.Optional("historyDegree") is { } degree)
            model = model.WithHistoryDegree(degree.Count is >= 3 and <= 100 ? degree.Count : throw degree.Wrong("should be from 3 to 100"));
        foreach (string name in model.Parameters)
            model = model.WithParameter(name, saved["parameters"][name].Estimate);
        foreach (string name in model.Variables.Where((name, i) => saved["initial"][name].Estimate != model.InitialValues[i]))
            model = model.WithInitial(name, saved["initial"][name].Estimate);
        foreach (string name in saved.Optional("totals") is { } totals ? Texts(totals) : [])
            model = model.WithTotal(name, saved["parameters"][name].Number);
        return model;
    }

    private static Model Parse(string text, string name)
    {
        try
        {
            return Model.Parse(text, name);
        }
        catch (InputException error)
        {
            throw new InputException($"model.text is not a model. {error.Message}", error);
        }
    }

    private static ImmutableArray<string> Texts(JsonInput list) => list.List(item => item.Text);

    private static ImmutableArray<double> Named(JsonInput values, ImmutableArray<string> names) => [.. names.Select(name => values[name].Number)];

    private static BranchEnd ReadEnd(JsonInput end) =>
        new(end["reason"].Word<EndReason>(Vocabulary.Of), end.Optional("message")?.Text) { Label = end.Optional("label")?.Text };

    private static Stability ReadStability(JsonInput point, bool unstable)
    {
        Stability stability = point.Optional("stability")?.Word<Stability>(Vocabulary.Of) ?? (unstable ? Stability.Unstable : Stability.Stable);
        if (stability == Stability.Unstable != unstable)
            throw point["stability"].Wrong("contradicts \"unstableDimension\"");
        return point["stable"].Flag == (stability == Stability.Stable)
            ? stability
            : throw point["stable"].Wrong($"contradicts \"{(point.Optional("stability") is null ? "unstableDimension" : "stability")}\"");
    }

    private Diagnostic ReadDiagnostic(JsonInput diagnostic) =>
        new(Vocabulary.CodeNamed(diagnostic["code"].Text), diagnostic["message"].Text, diagnostic["affectsStable"].Flag)
        {
            Branch = diagnostic.Optional("branch")?.Count,
            Parameters = diagnostic.Optional("parameters") is { } place
                ? [.. varied.TakeWhile(name => place.Optional(name) is not null).Select(name => place[name].Estimate)]
                : [],
        };

    private SpecialPoint ReadSpecial(JsonInput special)
    {
        string label = special["label"].Text;
        if (!orbits.TryAdd(label, ReadOrbit(special.Optional("orbit"))))
            throw special["label"].Wrong("is that of an earlier special point");
        BranchPoint point = ReadPoint(special["point"]);
        if (!point.Parameters.SequenceEqual(Named(special["parameters"], varied)))
            throw special["parameters"].Wrong("differs from the parameters of its point");
        return new(special["kind"].Word<SpecialKind>(Vocabulary.Of), point, special["error"].Estimate)
        {
            Label = label,
            Branch = special["branch"].Count,
            Period = special.Optional("period")?.Estimate,
            FirstLyapunov = special.Optional("firstLyapunov")?.Estimate,
            Criticality = special.Optional("criticality")?.Word<Criticality>(Vocabulary.Of),
            Accumulation = special.Optional("accumulation")?.Number,
            SaddleQuantity = special.Optional("saddleQuantity")?.Estimate,
            Note = special.Optional("note")?.Text,
        };
    }

    private FocusTransition ReadTransition(JsonInput transition) => new(
        transition["branch"].Count,
        transition["parameters"][varied[0]].Number,
        Named(transition["state"], variables),
        transition["stable"].Flag,
        transition["focusAbove"].Flag);

    // The extremes of a solution that ran off or failed need not be finite.
    private Attractor ReadAttractor(JsonInput attractor) => new(
        attractor["kind"].Word<AttractorKind>(Vocabulary.Of),
        Named(attractor["parameters"], varied),
        [.. variables.Select(name => attractor["minimum"][name].Estimate)],
        [.. variables.Select(name => attractor["maximum"][name].Estimate)])
    {
        Peaks = attractor.Optional("peaks") is { } peaks ? [.. variables.Select(name => peaks[name].List(peak => peak.Estimate))] : [],
        Lyapunov = attractor.Optional("lyapunov")?.List(exponent => exponent.Estimate) ?? [],
        Growing = attractor.Optional("growing") is { } growing ? Texts(growing) : [],
    };

    private Region ReadRegion(JsonInput region) => RegionJson.Read(region, varied, ReadPoint);

    private Branch ReadBranch(JsonInput branch)
    {
        BranchKind kind = branch["kind"].Word<BranchKind>(Vocabulary.Of);
        if (kind is not (BranchKind.Equilibrium or BranchKind.Cycle) && varied.Length == 1)
            throw branch["kind"].Wrong("needs two varied parameters");
        if (branch["doublings"].Count > DiagramOptions.MostDoublings)
            throw branch["doublings"].Wrong($"should be at most {DiagramOptions.MostDoublings}");
        var points = branch["points"].List(
            point => kind == BranchKind.Cycle && point.Optional("period") is null ? throw point.Wrong("lacks \"period\"") : ReadPoint(point));
        return new(kind, ReadEnd(branch["start"]), ReadEnd(branch["end"]), points)
        {
            Id = branch["id"].Count,
            Doublings = branch["doublings"].Count,
            IsHeteroclinic = branch.Optional("heteroclinic")?.Flag ?? false,
            Warnings = Texts(branch["warnings"]),
        };
    }

    private BranchPoint ReadPoint(JsonInput point)
    {
        int unstable = point["unstableDimension"].Count;
        return new(Named(point["parameters"], varied), Named(point["state"], variables), unstable)
        {
            Stability = ReadStability(point, unstable > 0),
            Outputs = ReadOutputs(point.Optional("outputs")),
            Physical = point.Optional("physical")?.Flag ?? true,
            Label = point.Optional("label")?.Text,
            FirstLyapunov = point.Optional("firstLyapunov")?.Estimate,
            IsSnic = point.Optional("snic")?.Flag ?? false,
            Eigenvalues = point.Optional("eigenvalues")?.List(value => new Complex(value["re"].Estimate, value["im"].Estimate)) ?? [],
            Cycle = point.Optional("period") is null ? null : ReadCycle(point),
        };
    }

    private Cycle ReadCycle(JsonInput point)
    {
        double period = point["period"].Estimate;
        if (!(period > 0))
            throw point["period"].Wrong("should be positive");
        int spikes = point.Optional("spikes")?.Count ?? 1;
        return new(period, Named(point["minimum"], variables), Named(point["maximum"], variables), Named(point["mean"], variables))
        {
            Spikes = spikes,
            OutputMinimum = ReadOutputs(point.Optional("outputMinimum")),
            OutputMaximum = ReadOutputs(point.Optional("outputMaximum")),
            OutputMean = ReadOutputs(point.Optional("outputMean")),
            Resets = (int)(point.Optional("resets")?.Number ?? 0),
            Rotations = (int)(point.Optional("rotations")?.Number ?? 0),
            ForcingPeriods = point.Optional("forcingPeriods")?.Count ?? 0,
            Multipliers = point["multipliers"].List(value => new Multiplier(value["logModulus"].Estimate, value["argument"].Estimate)),
            Error = point["error"].Estimate,
            MultiplierError = point["multiplierError"].Estimate,
            Orbit = point.Optional("orbitOf") is { } owner
                ? orbits.GetValueOrDefault(owner.Text) ?? throw owner.Wrong("names no special point that has an orbit")
                : ReadOrbit(point.Optional("orbit")),
        };
    }

    // An output need not be defined at every solution.
    private ImmutableArray<double> ReadOutputs(JsonInput? values) => values is null ? [] : [.. outputs.Select(name => values[name].Estimate)];

    private Orbit? ReadOrbit(JsonInput? orbit)
    {
        if (orbit is null)
            return null;
        var times = orbit["times"].List(time => time.Number);
        if (times.Length < 2 || times.Zip(times.Skip(1)).Any(pair => pair.First > pair.Second))
            throw orbit["times"].Wrong("should be two or more times in rising order");
        return new(times, [.. variables.Select(name =>
        {
            var values = orbit["values"][name].List(value => value.Number);
            return values.Length == times.Length ? values : throw orbit["values"][name].Wrong("should have a value for each time");
        })]);
    }
}
