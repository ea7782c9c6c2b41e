using System.Numerics;
using Continuation.Models;
using Continuation.Numerics;
using static Continuation.Numerics.ComplexVectors;

namespace Continuation.Equilibria;

/// <summary>
/// f(x + y) = A y + B(y, y)/2 + C(y, y, y)/6 + … about an equilibrium, in scaled variables. The symmetric forms come
/// from exact directional derivatives by polarisation. The field's parameters must stay as they were at construction.
/// Real directions may go on into the free parameters, if the scales do.
/// </summary>
internal sealed class LocalExpansion
{
    private readonly VectorField field;
    private readonly double[] state, scales;
    private readonly int n;

    public LocalExpansion(VectorField field, ReadOnlySpan<double> state, double[] scales)
    {
        (this.field, this.state, this.scales, n) = (field, state.ToArray(), scales, field.Dimension);
        A = new(field.Sparsity);
        field.Linearize(state, new double[n], A);
        A.Rescale(scales);
    }

    public SparseMatrix A { get; }

    public ReadOnlySpan<double> Scales => scales;

    public double[] B(double[] u, double[] v)
    {
        // Equal lengths keep the two squares from cancelling more than they must.
        double uLength = Vectors.Length(u), vLength = Vectors.Length(v);
        if (uLength == 0 || vLength == 0)
            return new double[n];
        double ratio = uLength / vLength;
        double[] form = Vectors.Difference(Term(2, Vectors.Along(u, ratio, v)), Term(2, Vectors.Along(u, -ratio, v)));
        Vectors.Scale(form, 0.5 / ratio);
        return form;
    }

    /// <summary>For each p, the vector of ⟨p, B(v, eₖ)⟩ over all variables and free parameters: the gradient of pᵀ A v.</summary>
    public double[][] Gradients(double[][] lefts, double[] v)
    {
        double[] change = field.JacobianChange(state, Unscaled(v));
        return Array.ConvertAll(lefts, p =>
        {
            var gradient = new double[n + field.FreeCount];
            for (int e = 0; e < change.Length; e++)
            {
                var (row, column) = field.Pattern[e];
                gradient[column] += p[row] * change[e] * scales[column] / scales[row];
            }
            return gradient;
        });
    }

    public Complex[] B(Complex[] u, Complex[] v)
    {
        double[] a = Real(u), b = Imaginary(u), c = Real(v), d = Imaginary(v);
        return FromParts(Vectors.Difference(B(a, c), B(b, d)), Vectors.Along(B(a, d), 1, B(b, c)));
    }

    /// <summary>C(q, q, q̄).</summary>
    public Complex[] C(Complex[] q)
    {
        double[] a = Real(q), b = Imaginary(q);
        double[] sum = Term(3, Vectors.Along(a, 1, b)), difference = Term(3, Vectors.Difference(a, b));
        double[] real = Vectors.Along(Vectors.Along(sum, 1, difference), 4, Term(3, a));
        double[] imaginary = Vectors.Along(Vectors.Difference(sum, difference), 4, Term(3, b));
        return FromParts(real, imaginary);
    }

    private double[] Unscaled(double[] direction)
    {
        var unscaled = new double[n + field.FreeCount];
        for (int i = 0; i < direction.Length; i++)
            unscaled[i] = direction[i] * scales[i];
        return unscaled;
    }

    /// <summary>The Taylor term of this degree along a direction.</summary>
    private double[] Term(int degree, double[] direction)
    {
        double[] terms = new double[(degree + 1) * n], term = new double[n];
        field.Taylor(state, Unscaled(direction), degree, terms);
        for (int i = 0; i < n; i++)
            term[i] = terms[(degree * n) + i] / scales[i];
        return term;
    }
}
