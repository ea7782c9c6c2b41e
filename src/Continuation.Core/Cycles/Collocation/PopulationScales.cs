using System.Runtime.Intrinsics;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// A predator-prey cycle takes its populations to 1e-40 and back, and when they recover depends on every digit down there.
/// Orthogonal elimination keeps only absolute accuracy, so at each mesh point a scarce population is measured in a unit of
/// its own size. These are the factors on the usual scales: 1 wherever a population is not scarce, and for other variables.
/// </summary>
internal sealed class PopulationScales(int n, int[] populations)
{
    private const double Scarce = 1e-6, LeastFactor = 1e-280;

    private Lanes[] factors = [];
    private int groups;

    public void Update(ReadOnlySpan<double> u, OrbitLayout layout, ReadOnlySpan<double> scales)
    {
        groups = layout.Groups;
        Reserve(ref factors, (groups + 1) * populations.Length);
        for (int k = 0; k < populations.Length; k++)
        {
            int i = populations[k];
            Lanes greatest = default;
            for (int group = 0; group < groups; group++)
                greatest = Vector256.Max(greatest, factors[At(group, k)] = layout.Inside(u, group)[i].MaxAbs() / (Scarce * scales[i]));

            // A population that is absent all round the orbit has no size of its own.
            Lanes least = All(Largest(greatest) < 1 ? 1 : LeastFactor);
            for (int group = 0; group < groups; group++)
                factors[At(group, k)] = Vector256.Clamp(factors[At(group, k)], least, Lanes.One);
            factors[At(groups, k)] = FromNext(factors[At(0, k)]);
        }
    }

    /// <summary>Converts a group's link [G E], given by columns.</summary>
    public void Convert(int group, Span<Lanes> link)
    {
        for (int k = 0; k < populations.Length; k++)
        {
            foreach (ref Lanes entry in link.Slice(populations[k] * n, n))
                entry *= factors[At(group, k)];
        }
        for (int column = 0; column < link.Length; column += n)
            ToLocal(group + 1, link.Slice(column, n));
    }

    /// <summary>Converts a vector at a group's mesh points. One past the last group means the ends of the last intervals.</summary>
    public void ToLocal(int group, Span<Lanes> values)
    {
        for (int k = 0; k < populations.Length; k++)
            values[populations[k]] /= factors[At(group, k)];
    }

    /// <summary>Converts a vector at the orbit's first point.</summary>
    public void ToLocal(Span<double> values)
    {
        for (int k = 0; k < populations.Length; k++)
            values[populations[k]] /= factors[At(0, k)][0];
    }

    public void FromLocal(int group, Span<Lanes> values)
    {
        for (int k = 0; k < populations.Length; k++)
            values[populations[k]] *= factors[At(group, k)];
    }

    private int At(int group, int population) => (group * populations.Length) + population;
}
