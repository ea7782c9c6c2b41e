using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Equilibria;

/// <summary>Structure of the equations that is found by probing them at generic states.</summary>
internal static class Symmetries
{
    private const int Probes = 2;

    /// <summary>The variables that stay zero once they are zero, as populations do. Near zero only their relative size matters.</summary>
    public static int[] Populations(VectorField field, double[] scales)
    {
        var random = new SeededRandom(1);
        var slope = new double[scales.Length];
        bool StaysZero(int variable)
        {
            double[] state = [.. scales.Select((scale, i) => i == variable ? 0 : scale * (1 + (random.NextSigned() / 2)))];
            field.Evaluate(state, slope);
            return slope[variable] == 0;
        }

        return [.. Enumerable.Range(0, scales.Length).Where(variable => Enumerable.Range(0, Probes).All(_ => StaysZero(variable)))];
    }

    /// <summary>Whether one state is a copy of another: the equations repeat over the shift between them, as with an angle and 2π.</summary>
    public static bool AreCopies(VectorField field, ReadOnlySpan<double> state, ReadOnlySpan<double> other, double[] scales)
    {
        // Equilibria are known to ten digits, and so is the shift.
        const double Agreement = 1e-6, LeastShift = 0.01;
        if (Vectors.ScaledDistance(state, other, scales) < LeastShift)
            return false;
        var random = new SeededRandom(1);
        double[] here = new double[scales.Length], there = new double[scales.Length];
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] offset = [.. scales.Select(scale => scale * random.NextSigned())];
            field.Evaluate(Vectors.Along(offset, 1, state), here);
            field.Evaluate(Vectors.Along(offset, 1, other), there);
            if (here.Where((value, i) => !(Math.Abs(value - there[i]) <= Agreement * Math.Abs(value))).Any())
                return false;
        }
        return true;
    }
}
