using Continuation.Models;

namespace Continuation.Simulation;

/// <summary>The Jacobian with each variable measured in units of its allowed error, so that pivoting does not depend on units.</summary>
internal sealed class ScaledJacobian(VectorField field, ErrorNorm norm)
{
    // Enough for the factor of two that choosing a method or a first step needs.
    private const int PowerIterations = 6;

    private readonly int stride = field.Dimension + field.FreeCount;
    private readonly double[] entries = new double[field.Dimension * (field.Dimension + field.FreeCount)];
    private readonly double[] weights = new double[field.Dimension], vector = new double[field.Dimension], image = new double[field.Dimension];

    /// <summary>The factors that take a vector to the coordinates of this matrix.</summary>
    public ReadOnlySpan<double> Weights => weights;

    /// <summary>An estimate of the largest modulus of an eigenvalue.</summary>
    public double SpectralRadius { get; private set; }

    public ReadOnlySpan<double> Row(int i) => entries.AsSpan(i * stride, weights.Length);

    public void MoveTo(double time, ReadOnlySpan<double> state)
    {
        field.Time = time;
        field.Linearize(state, image, entries);
        norm.Weights.CopyTo(weights);
        foreach ((int row, int column) in field.Pattern)
        {
            // An infinite slope, as of a square root at zero, is left out: the matrix only guides an iteration.
            ref double entry = ref entries[(row * stride) + column];
            if (column < weights.Length)
                entry = double.IsFinite(entry) ? entry * (weights[row] / weights[column]) : 0;
        }
        SpectralRadius = PowerMethod();
    }

    // The growth over two iterations is used, since that of one oscillates for a complex pair.
    private double PowerMethod()
    {
        for (int i = 0; i < vector.Length; i++)
            vector[i] = (i % 3 == 1 ? -1.0 : 1.0) / (1 + (i % 5));
        double growth = 0, previousGrowth = 0;
        for (int iteration = 0; iteration < PowerIterations; iteration++)
        {
            Array.Clear(image);
            foreach ((int row, int column) in field.Pattern)
            {
                if (column < vector.Length)
                    image[row] += entries[(row * stride) + column] * vector[column];
            }
            (previousGrowth, growth) = (growth, 0);
            foreach (double component in image)
                growth = Math.Max(growth, Math.Abs(component));
            if (!(growth > 0 && double.IsFinite(growth)))
                return 0;
            for (int i = 0; i < vector.Length; i++)
                vector[i] = image[i] / growth;
        }
        return Math.Sqrt(growth) * Math.Sqrt(previousGrowth);
    }
}
