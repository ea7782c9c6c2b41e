using Continuation.Diagrams;
using Continuation.Tracing;

namespace Continuation.Tests.Curves;

/// <summary>Short ways to compute and question a diagram in two parameters.</summary>
internal static class Planes
{
    public static TracedDiagram Holding(Problem problem, TracedBranch curve) =>
        new(problem, new(), new(_ => long.MaxValue, default)) { Branches = [curve] };

    public static Diagram Plane(this Model model, (string Name, double Low, double High) first, (string Name, double Low, double High) second, bool cycles = true, int doublings = 0) =>
        Diagram.ComputePlane(model, new(first.Name, first.Low, first.High), new(second.Name, second.Low, second.High), new() { Cycles = cycles, Doublings = doublings, Threads = 1 });

    /// <summary>The plane of a and b, for a model whose lines are separated by semicolons.</summary>
    public static Diagram Plane(string equations, (double Low, double High) a, (double Low, double High) b, bool cycles = true, int doublings = 0) =>
        Model.Parse("par a=0, b=0\n" + equations.Replace(';', '\n')).Plane(("a", a.Low, a.High), ("b", b.Low, b.High), cycles, doublings);

    /// <summary>Asserts that these are all the special points, that no curve failed, and that nothing is doubtful.</summary>
    public static void HasPoints(this Diagram diagram, double tolerance, params (SpecialKind Kind, double First, double Second)[] expected)
    {
        SpecialPoint[] found = [.. diagram.SpecialPoints.OrderBy(point => point.Kind).ThenBy(point => point.Parameters[0])];
        Assert.Equal(expected.Select(point => point.Kind), found.Select(point => point.Kind));
        foreach (var ((_, first, second), point) in expected.Zip(found))
        {
            Assert.Equal(first, point.Parameters[0], tolerance * (first == 0 ? 1 : Math.Abs(first)));
            Assert.Equal(second, point.Parameters[1], tolerance * (second == 0 ? 1 : Math.Abs(second)));
        }
        Assert.DoesNotContain(diagram.Branches, branch => branch.Failed);
        Assert.Empty(diagram.Branches.SelectMany(branch => branch.Warnings));
    }

    /// <summary>Asserts that a function of the two parameters vanishes all along a curve.</summary>
    public static void Satisfies(this Branch curve, double tolerance, Func<double, double, double> equation)
    {
        Assert.True(curve.Points.Length > 8);
        Assert.All(curve.Points, point => Assert.Equal(0, equation(point.Parameters[0], point.Parameters[1]), tolerance));
    }

    /// <summary>The length of the polygon through a curve's points, in the parameters.</summary>
    public static double Length(this Branch curve) =>
        curve.Points.Zip(curve.Points.Skip(1), (p, q) => double.Hypot(p.Parameters[0] - q.Parameters[0], p.Parameters[1] - q.Parameters[1])).Sum();

    /// <summary>The labels of the two ends, or their reasons where they have none, in alphabetical order.</summary>
    public static string Ends(this Branch curve) => string.Join(" ", new[] { curve.Start, curve.End }.Select(end => end.Label ?? end.Reason.ToString()).Order(StringComparer.Ordinal));
}
