using Continuation.Numerics;

namespace Continuation.Models;

/// <summary>The variables that stay zero once they are zero, as populations do. Near zero only their relative size matters.</summary>
internal static class Populations
{
    public static int[] Of(VectorField field, double[] scales)
    {
        var random = new SeededRandom(1);
        var slope = new double[scales.Length];

        // A source may be switched on in only a part of the state space, or of a forcing's period.
        const int SignedProbes = 12;
        int[] StayZero(int[] variables, int probe)
        {
            double[] state =
                [.. scales.Select(scale => scale * (1 + (random.NextSigned() / 2)) * (probe < 2 || random.NextSigned() > 0 ? 1 : -1))];
            Array.ForEach(variables, i => state[i] = 0);
            field.Evaluate(state, slope);
            return Array.FindAll(variables, i => slope[i] == 0 || (probe >= 2 && double.IsNaN(slope[i])));
        }
        int[] Among(int[] set) =>
            Enumerable.Range(0, 2 + SignedProbes)
                .Aggregate(set, (left, probe) => left.Length == 0 ? left : StayZero(left, probe));
        return [.. field.ProbeSets.SelectMany(Among).Order()];
    }
}
