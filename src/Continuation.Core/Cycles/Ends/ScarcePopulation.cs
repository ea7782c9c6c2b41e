using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Tracing;

namespace Continuation.Cycles.Ends;

/// <summary>
/// Hands a branch over to logarithms when a population becomes scarce, and back when none is. When the next outbreak comes depends on
/// every digit of the trough, which may be at 1e-500, and the multipliers amplify any absolute error there by its reciprocal.
/// </summary>
/// <param name="change">Continues a point with the given variables in logarithms, if it can.</param>
internal sealed class ScarcePopulation(Func<ContinuationPoint, int[], (BranchDefinition, ContinuationPoint)?> change) : EndRule
{
    // A population is scarce below this part of its peak.
    private const double Scarce = 1e-7;

    // It has recovered above this.
    private const double Recovered = 1e-3;

    private const int MostAttempts = 3;

    private int attempts;

    /// <summary>A stored orbit with its positive variables in logarithms, and the problem in those, if a population is scarce on it.</summary>
    public static (Problem Chart, Orbit Orbit) InLogarithms(Problem problem, Orbit orbit)
    {
        int[] logged = ToBeLogged(problem, i => orbit.Values[i]);
        if (logged is [])
            return (problem, orbit);
        var values = orbit.Values.Select((row, i) => logged.Contains(i) ? [.. row.Select(value => Math.Log(value))] : row);
        return (problem.InLogarithms(logged), new(orbit.Times, [.. values]));
    }

    /// <summary>The variables to take in logarithms, for a collocation vector from a simulation, whose troughs are accurate.</summary>
    public static int[] ToBeLogged(Problem problem, double[] guess)
    {
        if (problem.Populations.Length == 0)
            return [];
        PiecewiseOrbit orbit = new OrbitFrame(problem, guess).Orbit;
        return ToBeLogged(problem, i => Enumerable.Range(0, orbit.Intervals).Select(j => orbit.Polynomial(j, i)[0]));
    }

    public override Ending? Check(Step step)
    {
        var frame = OrbitFrame.Of(step.To);
        int[] logged = frame.Problem.Logged;
        double[] least = frame.Extent.Minimum, most = frame.Extent.Maximum;
        bool isDue = logged.Length > 0
            ? logged.All(i => least[i] - most[i] > Math.Log(Recovered))
            : frame.Populations.Any(i => most[i] > 0 && Math.Abs(least[i]) < Scarce * most[i]);
        if (!isDue || step.AtBoundary || attempts++ >= MostAttempts)
            return null;

        // What is fed by a scarce population, such as its young, is scarce with it.
        int[] positive = logged.Length > 0 ? [] : [.. Enumerable.Range(0, least.Length).Where(i => most[i] > 0 && least[i] > -Scarce * most[i])];
        return change(step.To, positive) is var (definition, point)
            ? Ending.Range with { Successor = definition, Resumption = new(point, CycleAdaptation.FirstStep * OrbitFrame.Of(point).Amplitude) }
            : null;
    }

    /// <summary>All positive variables if a population among them is scarce, and else none.</summary>
    private static int[] ToBeLogged(Problem problem, Func<int, IEnumerable<double>> valuesOf)
    {
        int[] positive = [.. Enumerable.Range(0, problem.Dimension).Where(i => valuesOf(i).Min() > 0)];
        return problem.Populations.Intersect(positive).Any(i => valuesOf(i).Min() < Scarce * valuesOf(i).Max()) ? positive : [];
    }
}
