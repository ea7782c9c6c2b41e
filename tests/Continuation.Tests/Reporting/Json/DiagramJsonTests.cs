using System.Collections;
using System.Collections.Immutable;
using System.Globalization;
using System.Numerics;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Continuation.Reporting;
using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Export;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Json;
using Continuation.Reporting.Page;
using Json.Schema;

namespace Continuation.Tests.Reporting.Json;

public class DiagramJsonTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(Path.Combine(AppContext.BaseDirectory, "Fixtures", "diagram.schema.json"));

    public static TheoryData<string> Samples => [nameof(ExactDiagrams.Awkward), nameof(ExactDiagrams.Snic), nameof(ExactDiagrams.Plane)];

    internal static string Text(Diagram diagram)
    {
        using var text = new StringWriter();
        DiagramJson.Write(diagram, text);
        return text.ToString();
    }

    internal static bool Conforms(string text)
    {
        using var document = JsonDocument.Parse(text);
        return Schema.Evaluate(document.RootElement).IsValid;
    }

    /// <summary>Every value in a result, found by reflection, so that a field added to the types but not to the file fails a test.</summary>
    internal static IEnumerable<string> Values(object? value, string path = "") => value switch
    {
        double number => [$"{path} = {number:R}"],
        null or string or int or long or bool or Enum => [$"{path} = {value}"],
        Model model => Values(new object[] { model.Name, model.Text, model.Frozen, model.Variables, model.InitialValues, model.Parameters, model.ParameterValues }, path),
        BranchPoint point => Fields(point with { Stability = point.Stability }, path),
        IEnumerable items => items.Cast<object>().SelectMany((item, i) => Values(item, $"{path}[{i}]")),
        _ => Fields(value, path),
    };

    private static IEnumerable<string> Fields(object value, string path) => value.GetType().GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
        .SelectMany(field => Values(field.GetValue(value), $"{path}.{field.Name}"));

    [Theory]
    [MemberData(nameof(Samples))]
    public void EveryFieldComesBackExactly(string sample) => Assert.Equal(Values(Sample(sample)), Values(Read(Text(Sample(sample)))));

    [Theory]
    [MemberData(nameof(Samples))]
    public void TheFileIsStrictJsonAndFollowsTheSchema(string sample)
    {
        string text = Text(Sample(sample));
        Assert.True(Conforms(text));
        Assert.False(Conforms(text.Replace("\"range\"", "\"edge\"")));
    }

    [Fact]
    public void AFaultInTheFirstCharacterIsOnLineOne() =>
        Assert.Contains("(line 1, column 1)", Assert.Throws<InputException>(() => DiagramJson.Read(new StringReader("```json\n{}"))).Message);

    [Fact]
    public void AComputedDiagramComesBackExactlyAndFollowsTheSchema()
    {
        Model model = Model.Load("morris-lecar").WithParameter("gCa", 4).WithParameter("v3", 12).WithParameter("v4", 17.4).WithParameter("phi", 0.23);
        var diagram = Diagram.Compute(model, new ParameterRange("I", -30, 150));
        Assert.Contains(diagram.SpecialPoints, special => special.Kind == SpecialKind.HC);
        Assert.True(Conforms(Text(diagram)));
        Assert.Equal(Values(diagram), Values(Read(Text(diagram))));
    }

    [Fact]
    public void SpectraMayHoldOnlyTheirLeadingParts()
    {
        const int Size = 60;
        ImmutableArray<double> state = [.. new double[Size]];
        BranchPoint Rest(int count) => new([count], state, 0) { Eigenvalues = [.. Enumerable.Range(1, count).Select(k => new Complex(-k, 0))] };
        BranchPoint Turning(int count) =>
            new([count], state, 0) { Cycle = new(1, state, state, state) { Multipliers = [.. Enumerable.Range(1, count).Select(k => new Multiplier(-k, 0))] } };
        var diagram = new Diagram(Model.Parse($"par p=0\nu[1..{Size}]'=p-[j]*u[j]"), [new("p", 0, 9)], new())
        {
            Branches =
            [
                new(BranchKind.Equilibrium, new(EndReason.Range), new(EndReason.Range), [Rest(2), Rest(5), Rest(6)]) { Id = 1 },
                new(BranchKind.Cycle, new(EndReason.Range), new(EndReason.Range), [Turning(1), Turning(3)]) { Id = 2 },
            ],
        };
        Assert.True(Conforms(Text(diagram)));
        Assert.Equal(Values(diagram), Values(Read(Text(diagram))));

        using var folder = new ScratchFolder();
        string[] lines = File.ReadAllLines(DiagramFiles.Export(diagram, folder.Path)[0]);
        Assert.Matches(",eigenvalue6_im,multiplier1_log_modulus,.*,multiplier3_argument,stability,", lines[0]);
        Assert.Single(lines.Select(line => line.Count(',')).Distinct());
    }

    // The fixture stands for users' files. It is never regenerated: every release must open it as it is.
    [Fact]
    public void AFileOfVersionOneOpens()
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Fixtures", "diagram-version-1.json");
        Diagram diagram = DiagramFiles.Load(path);
        SpecialPoint loop = diagram.SpecialPoints.Single(special => special.Kind == SpecialKind.HC);

        // The value is AUTO-07p's.
        Assert.Equal(35.0067342, loop.Parameters[0], 1e-6);
        Assert.NotNull(loop.Point.Cycle.Orbit);
        Assert.Equal([false, true], diagram.CyclesAt(38).Select(point => point.Stable).Order());
        Assert.True(Survives(File.ReadAllText(path)));
    }

    [Fact]
    public void ScriptsFindTheDocumentedFields()
    {
        JsonNode root = JsonNode.Parse(Text(ExactDiagrams.Bautin()));
        JsonNode hopf = root["specialPoints"][0], cycles = root["branches"][1], fold = cycles["points"][10];
        Assert.Equal(("HB1", "HB", 1, 0, 4), ((string)hopf["label"], (string)hopf["kind"], (int)hopf["branch"], (double)hopf["parameters"]["p"], (double)hopf["firstLyapunov"]));
        Assert.Equal((2, "cycle", "hopf", "range"), ((int)cycles["id"], (string)cycles["kind"], (string)cycles["start"]["reason"], (string)cycles["end"]["reason"]));
        Assert.Equal((-1, Math.PI, 1 / Math.PI, 1, "SNC1"), ((double)fold["parameters"]["p"], (double)fold["period"], (double)fold["frequency"], (double)fold["maximum"]["y"], (string)fold["orbitOf"]));
        Assert.Equal(-1, (double)root["specialPoints"][1]["orbit"]["values"]["x"][6]);
    }

    [Fact]
    public void ScriptsFindTheAttractorsAndOlderFilesHaveNone()
    {
        JsonObject root = JsonNode.Parse(Text(ExactDiagrams.Awkward())).AsObject();
        JsonNode chaos = root["attractors"][0];
        Assert.Equal(("chaotic", 1.0 / 3), ((string)chaos["kind"], (double)chaos["parameters"]["p"]));
        Assert.Equal((-2, 3, 0.1), ((double)chaos["minimum"]["y"], (double)chaos["maximum"]["x"], (double)chaos["peaks"]["x"][1]));
        Assert.Equal((0.5, 2), ((double)chaos["lyapunov"][0], (double)root["checkedAt"][2]));

        Assert.True(root.Remove("attractors") && root.Remove("checkedAt"));
        Diagram older = Read(root.ToJsonString());
        Assert.Empty(older.Attractors);
        Assert.Empty(older.CheckedAt);
    }

    [Fact]
    public void ScriptsFindTheDiagnosticsTheVerdictsAndTheFiringRate()
    {
        JsonNode root = JsonNode.Parse(Text(ExactDiagrams.Awkward("Stuck."))), odd = root["branches"][1]["points"][2];
        Assert.False((bool)root["complete"]);
        Assert.Equal(
            """{"code":"no-convergence","message":"Stuck.","affectsStable":true,"branch":2,"parameters":{"p":0.25}}""",
            root["diagnostics"][1].ToJsonString());
        Assert.Equal((false, "undecided", 3), ((bool)odd["stable"], (string)odd["stability"], (int)odd["spikes"]));
        Assert.Equal(3 * 1.01 / Math.Tau, (double)odd["firingRate"], 1e-14);
        Assert.True((bool)JsonNode.Parse(Text(ExactDiagrams.Bautin()))["complete"]);
    }

    [Fact]
    public void EveryCodeComesBackAndAnUnknownOneIsOther()
    {
        DiagnosticCode[] codes = Enum.GetValues<DiagnosticCode>();
        string text = Text(ExactDiagrams.Bautin() with { Diagnostics = [.. codes.Select(code => new Diagnostic(code, "", false))] });
        Assert.Equal(codes, Read(text).Diagnostics.Select(diagnostic => diagnostic.Code));
        text = text.Replace("model-text", "of-a-later-release");
        Assert.True(Conforms(text));
        Assert.Equal(DiagnosticCode.Other, Read(text).Diagnostics[Array.IndexOf(codes, DiagnosticCode.ModelText)].Code);
    }

    [Fact]
    public void EveryReasonForAnEndFollowsTheSchema() => Assert.All(Enum.GetValues<EndReason>(), reason =>
    {
        Diagram diagram = ExactDiagrams.Snic();
        string text = Text(diagram with { Branches = [diagram.Branches[0] with { Start = new(reason) }] });
        Assert.True(Conforms(text));
        Assert.Equal(reason, Read(text).Branches[0].Start.Reason);
    });

    [Fact]
    public void TheLocaleDoesNotMatter()
    {
        string expected = Text(ExactDiagrams.Awkward());
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NegativeSign) = (",", "−");
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = culture;
        try
        {
            Assert.Equal(expected, Text(Read(expected)));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2", "version 2 of the format")]
    [InlineData("continuation-diagram", "other", "lacks \"format\"")]
    [InlineData("\"low\":-2", "\"low\":NaN", "not valid JSON")]
    [InlineData("\"low\":-2", "\"low\":1e999", "not valid JSON")]
    [InlineData("\"low\":-2", "\"low\":-2,\"low\":0", "repeated")]
    [InlineData("\"low\":-2", "\"low\":5", "is empty")]
    [InlineData("\"kind\": \"cycle\"", "\"kind\": \"loop\"", "branches[1].kind should be one of")]
    [InlineData("\"state\":{\"x\":1.5,", "\"state\":{", "branches[1].points[15].state lacks \"x\"")]
    [InlineData("\"orbitOf\":\"SNC1\"", "\"orbitOf\":\"HB1\"", "names no special point that has an orbit")]
    [InlineData("\"x\":[1,", "\"x\":[", "a value for each time")]
    [InlineData("\"stability\":\"stable\"", "\"stability\":\"neutral\"", "stable contradicts \"stability\"")]
    [InlineData("\"stability\":\"unstable\"", "\"stability\":\"undecided\"", "stability contradicts \"unstableDimension\"")]
    [InlineData("\"spikes\":1", "\"spikes\":-1", "spikes should be")]
    [InlineData("par p=0", "#include other.ode\\npar p=0", "include")]
    public void DamageIsNamed(string sound, string damaged, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(Text(ExactDiagrams.Bautin()).Replace(sound, damaged))).Message);

    [Fact]
    public void DeepNestingAndTrailingTextAreRefused()
    {
        Assert.Throws<InputException>(() => Read(new string('[', 1_000_000)));
        Assert.Throws<InputException>(() => Read(Text(ExactDiagrams.Bautin()) + "{}"));
    }

    [Fact]
    public void UnknownFieldsArePassedOver() =>
        Assert.Equal(Values(ExactDiagrams.Snic()), Values(Read(Text(ExactDiagrams.Snic()).Replace("\"stable\":", "\"later\":[{}],\"stable\":"))));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void AFileSavedAgainByAnEditorOpens(string encoding)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["diagram.json"], Text(ExactDiagrams.Awkward()).ReplaceLineEndings("\r\n"), Encoding.GetEncoding(encoding));
        Assert.Equal(Values(ExactDiagrams.Awkward()), Values(DiagramFiles.Load(folder.Path)));
    }

    [Fact]
    public void MangledTextIsReadOrRefusedCleanly()
    {
        string text = Text(ExactDiagrams.Awkward());
        var random = new Random(1);
        const string Symbols = "{}[]\",:\\-+.eEx019 /*'\0n";
        int refused = Enumerable.Range(0, 600).Count(trial =>
        {
            int at = random.Next(text.Length - 3);
            return !Survives((trial % 3) switch
            {
                0 => text[..at],
                1 => text.Remove(at, random.Next(1, 4)),
                _ => text.Remove(at, 1).Insert(at, Symbols[random.Next(Symbols.Length)].ToString()),
            });
        });
        Assert.InRange(refused, 400, 599);
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void WrongValuesAreRefusedOrCanBeShown(string sample)
    {
        string text = Text(Sample(sample));
        string[] values = ["null", "0", "-1", "1", "1e150", "-1e150", "1.7976931348623157e308", "5e-324", "99999999999999999999999", "\"\"", "\"HC\"", "\"HB1\"", "\"cycle\"", "true", "[]", "{}"];
        var random = new Random(2);
        int shown = Enumerable.Range(0, 200).Count(_ =>
        {
            JsonNode root = JsonNode.Parse(text);
            JsonNode[] nodes = [.. Descendants(root)];
            nodes[random.Next(nodes.Length)].ReplaceWith(JsonNode.Parse(values[random.Next(values.Length)]));
            return Survives(root.ToJsonString());
        });
        Assert.InRange(shown, 20, 180);
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        ((node as JsonObject)?.Select(member => member.Value) ?? node as JsonArray ?? []).OfType<JsonNode>().SelectMany(child => Descendants(child).Prepend(child));

    // Whatever the reader lets through must also get through everything that shows it.
    internal static bool Survives(string text)
    {
        Diagram diagram;
        try
        {
            diagram = Read(text);
        }
        catch (InputException)
        {
            return false;
        }

        Assert.NotEmpty(Summary.Of(diagram).ToString());
        DiagramPage.Write(diagram, TextWriter.Null);
        XppautPoints.Write(diagram, 0, namesCurves: true, TextWriter.Null);
        foreach (Measure measure in DiagramFigure.HasCycles(diagram) ? Enum.GetValues<Measure>() : [Measure.Extremes])
            Assert.NotEmpty(new PanelView(DiagramFigure.Create(diagram, new() { Show = measure }), new(480, 350)).YTicks.Texts);
        return true;
    }

    private static Diagram Read(string text) => DiagramJson.Read(new StringReader(text));

    private static Diagram Sample(string name) => name switch
    {
        nameof(ExactDiagrams.Awkward) => ExactDiagrams.Awkward(),
        nameof(ExactDiagrams.Snic) => ExactDiagrams.Snic(),
        _ => ExactDiagrams.Plane(),
    };
}
