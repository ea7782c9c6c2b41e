using Continuation.Numerics;

namespace Continuation.Models;

/// <summary>The variables that stay zero once they are zero, as populations do. Near zero only their relative size matters.</summary>
internal static class Populations
{
    public static int[] Of(VectorField field, double[] scales)
    {
        var random = new SeededRandom(1);
        var slope = new double[scales.Length];

        // The first probes are positive. The others have random signs, since a source may act in only a part of the
        // state space, or of a forcing's period. A rate may be undefined at those.
        const int PositiveProbes = 2, SignedProbes = 12;
        int[] StayZero(int[] variables, bool anySign)
        {
            double Draw(double scale) => scale * (1 + (random.NextSigned() / 2)) * (!anySign || random.NextSigned() > 0 ? 1 : -1);
            double[] state = Array.ConvertAll(scales, Draw);
            Array.ForEach(variables, i => state[i] = 0);
            field.Evaluate(state, slope);
            return Array.FindAll(variables, i => slope[i] == 0 || (anySign && double.IsNaN(slope[i])));
        }

        int[] Among(int[] candidates)
        {
            for (int probe = 0; probe < PositiveProbes + SignedProbes && candidates.Length > 0; probe++)
                candidates = StayZero(candidates, anySign: probe >= PositiveProbes);
            return candidates;
        }

        return [.. field.ProbeSets.SelectMany(Among).Order()];
    }
}
