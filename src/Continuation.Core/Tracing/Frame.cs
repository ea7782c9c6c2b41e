using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>
/// What a defining system needs to know about the neighbourhood of a point: a metric that makes lengths independent of the model's
/// units, and whatever else keeps its equations regular there. It never changes. All of one step is computed in the frame of its start.
/// </summary>
internal abstract class Frame
{
    public abstract double Inner(ReadOnlySpan<double> a, ReadOnlySpan<double> b);

    public abstract double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b);

    public double Norm(ReadOnlySpan<double> a) => Math.Sqrt(Inner(a, a));

    /// <summary>Scales to unit length, and returns the length it had.</summary>
    public double Normalize(Span<double> a)
    {
        double length = Norm(a);
        Vectors.Scale(a, 1 / length);
        return length;
    }

    /// <summary>Imposes on a guess the conditions that Newton's corrections in this frame preserve but do not enforce.</summary>
    public virtual void Constrain(Span<double> guess)
    {
    }

    /// <summary>Whether the solution that the frame was made for visits a state. Only an orbit has more than one to choose from.</summary>
    public virtual bool Visits(ReadOnlySpan<double> state) => true;
}

/// <summary>A frame with a scale for each unknown.</summary>
internal class DenseFrame(double[] scales) : Frame
{
    private readonly double[] weights = Array.ConvertAll(scales, scale => 1 / (scale * scale));

    public double[] Scales { get; } = scales;

    public override double Inner(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Vectors.Dot(a, b, weights);

    public override double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Vectors.Distance(a, b, weights);
}
