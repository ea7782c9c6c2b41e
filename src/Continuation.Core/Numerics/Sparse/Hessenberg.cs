using System.Numerics;

namespace Continuation.Numerics;

/// <summary>Eigenvectors of an upper Hessenberg matrix by inverse iteration, in time proportional to the square of its size.</summary>
internal static class Hessenberg
{
    // A pivot that vanishes is replaced by this part of the eigenvalue.
    private const double LeastPivot = 1e-16;

    /// <summary>The unit eigenvector of a non-zero eigenvalue, for a matrix that is given by rows.</summary>
    public static Complex[] Eigenvector(double[] matrix, int size, Complex eigenvalue)
    {
        // Gaussian elimination of H - λI. Each step has only the next row to clear, or to change places with.
        Complex[] upper = Array.ConvertAll(matrix, entry => (Complex)entry), multipliers = new Complex[size];
        var isSwapped = new bool[size];
        for (int k = 0; k < size; k++)
            upper[(k * size) + k] -= eigenvalue;
        for (int k = 0; k < size; k++)
        {
            Span<Complex> row = upper.AsSpan((k * size) + k, size - k);
            Span<Complex> next = k + 1 < size ? upper.AsSpan(((k + 1) * size) + k, size - k) : [];
            isSwapped[k] = !next.IsEmpty && next[0].Magnitude > row[0].Magnitude;
            for (int c = 0; isSwapped[k] && c < row.Length; c++)
                (row[c], next[c]) = (next[c], row[c]);
            row[0] = 1 / (row[0] == 0 ? LeastPivot * eigenvalue : row[0]);
            multipliers[k] = next.IsEmpty ? 0 : next[0] * row[0];
            for (int c = 1; c < next.Length; c++)
                next[c] -= multipliers[k] * row[c];
        }

        Complex[] vector = [.. Enumerable.Repeat(Complex.One, size)];
        for (int iteration = 0; iteration < 2; iteration++)
        {
            // Wilkinson's start leaves out the first forward substitution.
            for (int k = 0; iteration > 0 && k + 1 < size; k++)
            {
                if (isSwapped[k])
                    (vector[k], vector[k + 1]) = (vector[k + 1], vector[k]);
                vector[k + 1] -= multipliers[k] * vector[k];
            }
            for (int k = size - 1; k >= 0; k--)
            {
                Complex sum = vector[k];
                for (int c = k + 1; c < size; c++)
                    sum -= upper[(k * size) + c] * vector[c];
                vector[k] = sum * upper[(k * size) + k];
            }
            ComplexVectors.Normalize(vector);
        }
        return vector;
    }
}
