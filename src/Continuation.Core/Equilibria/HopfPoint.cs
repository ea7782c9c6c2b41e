using System.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>A Hopf point, from which cycles can be followed.</summary>
internal sealed class HopfPoint(SpecialPoint special, double[] u, double[] tangent, HopfNormalForm form) : Bifurcation(special, u, tangent)
{
    public HopfNormalForm Form => form;

    /// <summary>If the critical pair is double: the isolated waves that are born here.</summary>
    public HopfNormalForm[] Waves { get; init; } = [];

    /// <summary>The same point with the mode of one of its waves.</summary>
    public HopfPoint OfWave(int index) => new(Special, U, Tangent, Waves[index]);

    /// <summary>The point as a cycle of no amplitude.</summary>
    public override BranchPoint AsCycle()
    {
        double period = Math.Tau / form.Frequency;
        List<Complex> others = [.. Point.Eigenvalues.OrderBy(value => (value - new Complex(0, form.Frequency)).Magnitude).Skip(1)];
        others.Remove(others.MinBy(value => (value + new Complex(0, form.Frequency)).Magnitude));
        Multiplier OverPeriod(Complex value) => new(value.Real * period, Math.IEEERemainder(value.Imaginary * period, Math.Tau));
        IEnumerable<Multiplier> multipliers = others.Select(OverPeriod).Append(default);
        return Point with
        {
            Eigenvalues = [],
            FirstLyapunov = null,
            Cycle = new(period, Point.State, Point.State, Point.State) { Multipliers = [.. multipliers.OrderByDescending(m => m.LogModulus)] },
        };
    }
}
