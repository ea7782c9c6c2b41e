using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Identity;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Tests.Tracing;

/// <summary>Runs the runner with chosen parts alone, on models in the parameter p whose lines are separated by semicolons.</summary>
internal static class Probe
{
    public static Problem Pose(string equations, double low, double high) =>
        ProblemSetup.Pose(Model.Parse("par p=0\n" + equations.Replace(';', '\n')), [new("p", low, high)]);

    public static BranchDefinition Equilibria(Problem problem, Atlas atlas = null) => EquilibriumBranch.Define(new(problem), new(problem), atlas);

    public static BranchDefinition Cycles(Problem problem) => new CycleBranch(problem, []).Definition;

    /// <summary>Keeps the detectors of one type.</summary>
    public static BranchDefinition Only<T>(this BranchDefinition definition) =>
        definition with { Detectors = [.. definition.Detectors.Where(detector => detector is T)] };

    /// <summary>Replaces the end rules, but for a budget that stops a runaway.</summary>
    public static BranchDefinition EndingBy(this BranchDefinition definition, Func<ContinuationPoint, EndRule> rule) =>
        definition with { NewEndRules = (start, _) => [rule(start), Continuation.Ends.Budget.OfSteps(1500)] };

    /// <summary>The circle of a radius about the origin of the first two variables, at unit angular speed, as a guess for a cycle.</summary>
    public static double[] Circle(Problem problem, double radius, double parameter) => PiecewiseOrbit.Discretize(
        (time, state) =>
        {
            state.Clear();
            (state[0], state[1]) = (radius * Math.Cos(time), radius * Math.Sin(time));
        },
        problem.Dimension,
        PiecewiseOrbit.EvenPositions(24, Math.Tau / 24),
        [parameter]);

    public static ContinuationPoint At(this BranchDefinition definition, params double[] guess) => definition.Corrector.Correct(
        guess, definition.Corrector.System.FrameAt(guess), Vectors.Unit(guess.Length, ^1), Corrector.FineTolerance, lenient: true);

    /// <summary>The branch one way: at first toward greater p, or toward smaller if the sign is negative.</summary>
    public static TracedBranch From(this BranchDefinition definition, double[] guess, int sign = 1)
    {
        ContinuationPoint start = definition.At(guess);
        var branch = new TracedBranch(start.Frame is OrbitFrame ? BranchKind.Cycle : BranchKind.Equilibrium);
        branch.Add(branch.Origin = definition.Describe(start, true));
        new Runner(definition, branch, sign > 0 ? start : start.Reversed(), 4e-3).RunToEnd();
        return branch;
    }

    public static TracedBranch Through(this BranchDefinition definition, params double[] guess)
    {
        var branch = new TracedBranch(BranchKind.Equilibrium);
        definition.FollowBothWays(branch, definition.At(guess), 4e-3);
        return branch;
    }

    public static double LastParameter(this TracedBranch branch) => branch.Vertices[^1].Point.Parameters[0];

    /// <summary>Asserts that the branch has this one special point, and that its error estimate covers its error.</summary>
    public static Bifurcation HasOnly(this TracedBranch branch, SpecialKind kind, double value, double tolerance)
    {
        Bifurcation bifurcation = Assert.Single(branch.Bifurcations);
        Assert.Equal(kind, bifurcation.Kind);
        Assert.InRange(Math.Abs(bifurcation.Point.Parameters[0] - value), 0, bifurcation.Special.Error);
        Assert.InRange(bifurcation.Special.Error, 0, tolerance);
        return bifurcation;
    }

    /// <summary>The equations r' = r g(r²), with unit angular speed.</summary>
    public static string Radial(string rate) => $"s=x^2+y^2;g={rate};x'=g*x-y;y'=g*y+x;init x=1";
}
