using Continuation.Reporting.Json;

namespace Continuation.Tests.Diagrams;

/// <summary>Short ways to compute and question a diagram.</summary>
internal static class Quick
{
    public static Model Named(string name) =>
        Model.Load(Model.BuiltInNames.Contains(name) ? name : Path.Combine(AppContext.BaseDirectory, "Fixtures", "Models", name + ".ode"));

    public static Diagram Vary(this Model model, string name, double low, double high, int? doublings = null) =>
        Diagram.Compute(model, new ParameterRange(name, low, high), doublings is { } depth ? new() { Doublings = depth } : null);

    /// <summary>The diagram in p of a model whose lines are separated by semicolons.</summary>
    public static Diagram Vary(string equations, double low, double high, int? doublings = null) =>
        Model.Parse("par p=0\n" + equations.Replace(';', '\n')).Vary("p", low, high, doublings);

    public static SpecialPoint[] All(this Diagram diagram, SpecialKind kind) =>
        [.. diagram.SpecialPoints.Where(point => point.Kind == kind).OrderBy(point => point.Parameters[0])];

    public static Branch[] All(this Diagram diagram, BranchKind kind) => [.. diagram.Branches.Where(branch => branch.Kind == kind)];

    public static string Json(Diagram diagram)
    {
        using var text = new StringWriter();
        DiagramJson.Write(diagram, text);
        return text.ToString();
    }

    public static Diagram Reopened(this Diagram diagram) => DiagramJson.Read(new StringReader(Json(diagram)));

    /// <summary>Asserts that these are all the special points, in order of the parameter.</summary>
    public static void Has(this Diagram diagram, double tolerance, params (SpecialKind Kind, double Value)[] expected)
    {
        SpecialPoint[] found = [.. diagram.SpecialPoints.OrderBy(point => Math.Round(point.Parameters[0], 6)).ThenBy(point => point.Kind)];
        Assert.Equal(expected.Select(point => point.Kind), found.Select(point => point.Kind));
        Assert.All(expected.Zip(found), pair => Assert.Equal(pair.First.Value, pair.Second.Parameters[0], tolerance));
        Assert.DoesNotContain(diagram.Branches, branch => branch.Failed);
    }
}
