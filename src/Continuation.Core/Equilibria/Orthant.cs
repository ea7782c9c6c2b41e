using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Equilibria;

/// <summary>
/// The variables that start non-negative and that the equations keep so, as they do concentrations and populations: wherever
/// one is zero and none is negative, its rate is not negative. Equilibria beyond are true solutions, but often mean nothing.
/// </summary>
internal sealed class Orthant(Model model, ImmutableArray<ParameterRange> ranges)
{
    // On each face.
    private const int Probes = 48;

    // Probes lie within a factor of e to this power of the natural sizes.
    private const double Spread = 7;

    // A value less negative than this part of its size is a zero with rounding on it.
    private const double Rounding = 1e-6;

    private (int[] Variables, double[] Scales)? kept;

    /// <summary>Such a variable that is negative at a point, or all round its cycle, if there is one.</summary>
    public int? NegativeAt(BranchPoint point)
    {
        ImmutableArray<double> greatest = point.Cycle?.Maximum ?? point.State;
        if (!greatest.Where((value, i) => value < 0 && model.InitialValues[i] >= 0).Any())
            return null;
        var (variables, scales) = kept ??= Probe();
        return variables.Where(i => greatest[i] < -Rounding * scales[i]).Select(i => (int?)i).FirstOrDefault();
    }

    /// <summary>Whether a branch lies outside from end to end. One that meets the boundary, as at a pitchfork, does not.</summary>
    public bool Excludes(IEnumerable<BranchPoint> branch) => branch.All(point => NegativeAt(point) is not null);

    private (int[] Variables, double[] Scales) Probe()
    {
        VectorField field = model.Field([.. ranges.Select(range => model.ParameterIndex(range.Name))]);
        field.SetFree([.. ranges.Select(range => range.At(0.5))]);
        double[] scales = field.NaturalScales(), slope = new double[scales.Length];
        HashSet<int> candidates = [.. Enumerable.Range(0, scales.Length).Where(i => model.InitialValues[i] >= 0)];
        var random = new SeededRandom(1);

        bool TurnsNegative(int variable) => Enumerable.Range(0, Probes).Any(probe =>
        {
            field.SetFree([.. ranges.Select(range => range.At(probe % 3 / 2.0))]);
            double Draw(int i) => scales[i] * Math.Exp(Spread * random.NextSigned()) * (candidates.Contains(i) ? 1 : random.NextSigned());
            field.Evaluate([.. scales.Select((_, i) => i == variable ? 0 : Draw(i))], slope);
            return slope[variable] < 0;
        });

        // A variable that drops out may be negative in the probes of the others.
        for (int before = -1; before != candidates.Count;)
        {
            before = candidates.Count;
            candidates.ExceptWith([.. candidates.Order().Where(TurnsNegative)]);
        }
        return ([.. candidates.Order()], scales);
    }
}
