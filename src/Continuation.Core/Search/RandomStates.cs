using Continuation.Numerics;

namespace Continuation.Search;

/// <summary>Seeded random states to start Newton's method or a simulation from.</summary>
internal sealed class RandomStates(double[] scales, ulong seed = 1)
{
    private readonly SeededRandom random = new(seed);

    /// <summary>
    /// A state up to a few sizes from a centre. Every other one keeps the centre's signs, as concentrations and gates must.
    /// </summary>
    public double[] Scatter(double[] centre, int index)
    {
        double reach = 1 + (index / 2 % 3);
        return [.. centre.Select((value, i) =>
        {
            double moved = value + (reach * scales[i] * random.NextSigned());
            return index % 2 == 0 && value != 0 ? Math.CopySign(moved, value) : moved;
        })];
    }

    /// <summary>
    /// A state with the signs of a centre, and sizes from a thousandth of the usual ones to thirty times them.
    /// </summary>
    public double[] ScatterInLogarithms(double[] centre) =>
        [.. centre.Select((value, i) => Math.CopySign(scales[i], value) * Math.Pow(10, (2.25 * random.NextSigned()) - 0.75))];

    /// <summary>
    /// A state within a scaled distance of a centre, and in no invariant subspace. It keeps the signs, and a zero counts as
    /// positive.
    /// </summary>
    public double[] Near(ReadOnlySpan<double> centre, double distance)
    {
        const double Zero = 1e-12;
        double[] state = centre.ToArray();
        for (int i = 0; i < state.Length; i++)
        {
            double moved = Math.Abs(state[i] + (distance * scales[i] * random.NextSigned()));
            state[i] = state[i] < -Zero * scales[i] ? -moved : moved;
        }
        return state;
    }

    /// <summary>A state in a box, or in one so many times as wide.</summary>
    public double[] Within(double[] low, double[] high, double widening) =>
        [.. low.Zip(high, (least, most) => (least + most + ((most - least) * widening * random.NextSigned())) / 2)];
}
