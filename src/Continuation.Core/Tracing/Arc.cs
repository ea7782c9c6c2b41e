using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>The cubic through two points with their tangents: the first guess for anything between them.</summary>
internal sealed class Arc
{
    // Over less than this, rounding in the tangents would do more harm than the curvature does.
    private const double StraightBelow = 1e-5;

    private readonly double fromScale, toScale;

    public Arc(Frame frame, ContinuationPoint from, ContinuationPoint to)
    {
        (From, To) = (from, to);
        Chord = Vectors.Difference(to.U, from.U);
        Length = frame.Norm(Chord);
        (fromScale, toScale) = (Length / frame.Norm(from.Tangent), Length / frame.Norm(to.Tangent));
    }

    public ContinuationPoint From { get; }

    public ContinuationPoint To { get; }

    public double[] Chord { get; }

    public double Length { get; }

    public double[] At(double fraction)
    {
        var (chord, from, to) = Weights(fraction);
        double[] u = Vectors.Along(From.U, chord, Chord);
        Vectors.AddScaled(u, from, From.Tangent);
        Vectors.AddScaled(u, to, To.Tangent);
        return u;
    }

    /// <summary>Where a component takes a value that lies between those at the ends.</summary>
    public double FractionWhere(Index component, double value)
    {
        const int Bisections = 50;
        double low = 0, high = 1;
        for (int i = 0; i < Bisections; i++)
        {
            double middle = (low + high) / 2;
            var (chord, from, to) = Weights(middle);
            double rise = (chord * Chord[component]) + (from * From.Tangent[component]) + (to * To.Tangent[component]);
            if (From.U[component] + rise < value == Chord[component] > 0)
                low = middle;
            else
                high = middle;
        }
        return high;
    }

    private (double Chord, double From, double To) Weights(double s) => Length < StraightBelow
        ? (s, 0, 0)
        : (s * s * (3 - (2 * s)), s * (1 - s) * (1 - s) * fromScale, s * s * (s - 1) * toScale);
}
