using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;
using Continuation.Reporting.Responses;
using Continuation.Reporting.Summaries;

namespace Continuation.Reporting.Page;

/// <summary>What the page's script is given. Heights, styles and words are worked out here, so that it agrees with the pictures.</summary>
/// <param name="diagram">The diagram.</param>
/// <param name="refiner">What fills in its orbits.</param>
/// <param name="cycles">Where orbits and phase responses are collected; null leaves them out, which is much quicker.</param>
internal sealed class PageData(Diagram diagram, OrbitRefiner refiner, (PageOrbits Orbits, PageResponses Responses)? cycles)
{
    // Heights must bear a deep zoom; the rest is only read.
    private const string HeightDigits = "g11";
    private const string ReadDigits = "g7";

    // With more variables than this, the page offers only their extremes, or it would grow too large. For outputs, both count.
    private const int MostFullyMeasured = 12;

    private readonly Model model = diagram.Model;
    private readonly Observables observables = new(diagram.Model);
    private readonly Quantity[] quantities = diagram.Ranges.Length == 2 ? [] : [.. Quantities(diagram, refiner)];

    /// <summary>The points in the order written, by which the page refers to them.</summary>
    public List<PagePoint> Points { get; } = [];

    public void Write(JsonOutput json)
    {
        var findings = new Findings(diagram);
        WriteWords(json, findings);
        WriteAxes(json);
        var split = new DomainSplit(diagram);
        json.List("specials", findings.Prominence.Points.Concat(split.OutsidePoints), special => json.Object(() =>
        {
            json.Add("branch", special.Branch);
            WritePoint(json, new(new(special.Point, special), null));
        }));
        json.List("branches", Route.All(split.Inside).Concat(Route.All(split.Outside)), route => json.Object(() => WriteBranch(json, route)));
        json.Add("roomForSamples", RegionShades.RoomForSamples);
        json.List("regions", diagram.Regions, region => json.Object(() => WriteRegion(json, region)));
    }

    private static IEnumerable<Quantity> Quantities(Diagram diagram, OrbitRefiner refiner)
    {
        var observables = new Observables(diagram.Model);
        bool IsFullyMeasured(int index) => (observables.IsOutput(index) ? observables.All : diagram.Model.Variables).Length <= MostFullyMeasured;
        return from measure in Enum.GetValues<Measure>().Where(measure => !MeasureNames.IsOfRhythm(measure))
               let ofVariable = measure is not (Measure.Period or Measure.Frequency or Measure.FiringRate)
               let simulated = measure is Measure.Peaks or Measure.Amplitude && !diagram.Attractors.IsEmpty
               where measure == Measure.Extremes || simulated || DiagramFigure.HasCycles(diagram)
               where measure != Measure.FiringRate || DiagramFigure.HasPatterns(diagram)
               from variable in Enumerable.Range(0, ofVariable ? observables.All.Length : 1)
               where measure == Measure.Extremes || !ofVariable || IsFullyMeasured(variable)
               let quantity = new Quantity(diagram, measure, variable, refiner)
               where quantity.Applies
               select quantity;
    }

    private void WriteAxis(JsonOutput json, string name, string title, string? caption = null)
    {
        json.Add("name", name);
        json.Add("caption", caption ?? PageJson.CaptionOf(model, name));
        json.AddTitle(title);
    }

    private static void WriteDots(JsonOutput json, Dots dots)
    {
        json.Add("legend", dots.Legend);
        json.AddColour(dots.Colour);
        json.List("columns", dots.Points.GroupBy(dot => dot.X, dot => dot.Y), column => json.Object(() =>
        {
            json.Add("p", column.Key);
            json.Add("y", [.. column], ReadDigits);
        }));
    }

    private void WriteWords(JsonOutput json, Findings findings)
    {
        json.Add("name", model.Name);
        json.Add("map", model.IsMap);
        json.Add("headline", findings.Headline);
        json.Add("complete", diagram.Complete);
        json.Add("verdict", Doubts.Verdict(diagram));
        json.Add("checked", Doubts.Checks(diagram));
        json.Add("stopLegend", ShortStops.Legend);
        json.Add("description", model.Description);
        json.Add("command", diagram.Command);
        json.Add("text", model.Text);
        json.Add("settings", string.Join(", ", model.Parameters.Zip(model.ParameterValues)
            .Where(setting => diagram.Ranges.All(range => range.Name != setting.First))
            .Select(setting => $"{PageJson.CaptionOf(model, setting.First)} = {Digits.Show(setting.Second, 15)}")));
        json.List("table", SpecialTable.Of(diagram, findings.Prominence.Points), row => json.Object(() => json.Add("cells", row)));
        json.List("sections", findings.Sections(), section => json.Object(() =>
        {
            json.Add("heading", section.Heading);
            json.Add("lines", section.Lines);
        }));
    }

    private void WriteAxes(JsonOutput json)
    {
        json.List("parameters", diagram.Ranges, range => json.Object(() =>
        {
            WriteAxis(json, range.Name, Quantity.TitleOf(model, range.Name));
            json.Add("low", range.Low);
            json.Add("high", range.High);
            json.Add("logSide", Scale.Of(range).Side);
        }));
        json.Add("firstChoice", ShownVariable.Of(diagram));
        json.Add("dwarfing", DiagramFigure.Dwarfing);
        json.List("variables", observables.All, name => json.Object(() => WriteAxis(json, name, Quantity.TitleOf(model, name))));
        json.List("quantities", quantities, quantity => json.Object(() =>
        {
            string measure = quantity.MeasureName, variable = quantity.Name;
            string name = quantity.Measure switch
            {
                Measure.Extremes => variable,
                Measure.Period or Measure.Frequency or Measure.FiringRate => measure,
                _ => $"{measure} of {variable}",
            };
            string caption = name == measure ? name : name[..^variable.Length] + PageJson.CaptionOf(model, variable);
            WriteAxis(json, name, quantity.Title, caption);
            json.Add("measure", measure);
            json.Add("variable", name == measure && quantity.Measure != Measure.Extremes ? null : variable);
            json.List("dots", AttractorDots.Of(quantity), dots => json.Object(() => WriteDots(json, dots)));
        }));
        json.Object("time", () => WriteAxis(json, "time", Axis.Titled("Time", model.TimeUnit)));
        json.Object("sincePeak", () => WriteAxis(json, "time", Axis.Titled($"Time since {model.Variables[0]} peaked", model.TimeUnit)));
        json.List("responses", model.Variables, name => json.Object(() => WriteAxis(json, name, ResponseFigure.TitleOf(model, name))));
        json.Add("hasResponses", PageResponses.Exist(diagram));
        json.Add("timeName", model.TimeName);
        json.Add("timeUnit", model.TimeUnit);
        json.Add("frequencyFactor", Units.Frequency(model).Factor);
        json.Add("frequencyUnit", Units.Frequency(model).Unit);
    }

    private void WriteRegion(JsonOutput json, Region region)
    {
        Shade shade = RegionShades.Of(diagram, region);
        json.Add("id", region.Id);
        json.Add("label", shade.Label);
        json.Add("legend", shade.Legend);
        json.AddColour(shade.Colour);
        json.Add("text", RegionWords.Describe(diagram, region));
        json.List("rings", shade.Rings, ring => json.Object(() =>
        {
            json.Add("x", [.. ring.Select(corner => corner.X)], HeightDigits);
            json.Add("y", [.. ring.Select(corner => corner.Y)], HeightDigits);
        }));
        json.List("samples", RegionShades.Samples(diagram, region), sample => json.Object(() =>
        {
            json.Add("p", [sample.X, sample.Y]);
            json.Add("legend", sample.Legend);
            json.AddColour(sample.Colour);
        }));
    }

    private void WriteBranch(JsonOutput json, Route route)
    {
        json.Add("id", route.Branch.Id);
        json.Add("equilibria", route.Branch.Kind == BranchKind.Equilibrium);
        json.Add("physical", DomainSplit.IsInside(route.Branch));
        json.Add("idle", DiagramFigure.IsIdle(route.Branch));
        CurveStyle[] along = CurveStyle.Along(route), styles = [.. along.Distinct().OrderBy(style => style.Dash)];
        json.List("styles", styles, style => json.Object(() =>
        {
            json.Add("legend", style.Legend);
            json.AddColour(style.Colour);
            json.Add("dash", style.Dash.ToString());
        }));
        json.Add("lengths", [.. new SmoothRoute(route, diagram.Ranges).Lengths]);
        json.Add("stops", [.. ShortStops.Along(route).Select(index => (double)index)]);
        json.List("points", route.Vertices.Index(), item => json.Object(() =>
        {
            json.Add("style", Array.IndexOf(styles, along[item.Index]));
            WritePoint(json, new(item.Item, route.Branch));
        }));
    }

    public void WritePoint(JsonOutput json, PagePoint listed)
    {
        (RouteVertex vertex, BranchPoint point) = (listed.Vertex, listed.Point);
        Points.Add(listed);
        json.Add("label", vertex.Special?.Label);
        json.Add("p", point.Parameters.SetItem(0, vertex.Parameter));
        json.Add("stability", Vocabulary.Of(point.Stability));
        if (!point.Physical)
            json.Add("physical", false);
        json.Add("lyapunov", point.FirstLyapunov);
        json.List("y", quantities, quantity => json.Numbers(quantity.At(vertex), HeightDigits));
        var spectrum = PageSpectrum.Of(model, vertex, listed.Piece?.Kind);
        json.List(spectrum.OfMultipliers ? "multipliers" : "eigenvalues", spectrum.Modes, mode => json.Numbers([mode.Growth, mode.Turn], ReadDigits));
        if (spectrum.IsPartial)
            json.Add("leadingOnly", true);
        if (point.Cycle is null || !point.Eigenvalues.IsEmpty)
            json.Add("state", [.. point.State, .. point.Outputs], ReadDigits);
        if (point.Cycle is not { } cycle)
            return;
        json.Add("period", listed.IsLoop ? double.PositiveInfinity : cycle.Period);
        json.Add("spikes", cycle.Spikes > 1 ? cycle.Spikes : null);
        if (cycles is not var (orbits, responses))
            return;
        if (cycle.Orbit is { } orbit)
            json.Add("orbit", orbits.Add(refiner.Outputs.Along(point, vertex.Special is null ? refiner.Of(point) : orbit), vertex.Special is not null));
        json.Add("response", responses.Add(point, vertex.Special is not null));
    }
}
