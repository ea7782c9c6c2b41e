using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Equilibria;

/// <summary>
/// Moore's (1980) system for a simple branch point, with J the Jacobian by state and parameter:
///
///     f(u) + μ b = 0,    ψᵀ J(u) = 0,    ψᵀ b = 1.
///
/// It is regular at a branch point, where μ = 0, and stays solvable when an imperfection pulls the branches apart. Newton's method is
/// applied to its Lyapunov-Schmidt reduction: [J b; Vᵀ 0], with random borders, gives ψ and the two vectors that span J's kernel.
/// On their plane ψᵀf is a quadratic, and its saddle is the next iterate.
/// </summary>
internal static class MooreSystem
{
    private const int MostIterations = 8;

    // The next correction would be its square.
    private const double Converged = 1e-9;

    // A value of μ within so many times its movement under jitter is rounding.
    private const double Safety = 100;

    public static Saddle? Solve(VectorField field, double[] guess, double[] scales)
    {
        int n = field.Dimension;
        double[] u = [.. guess], residual = new double[n + 2], byParameter = new double[n];
        var (jacobian, solver, random) = (new SparseMatrix(field.Sparsity), new BorderedSolver(field.Sparsity, 2), new SeededRandom(1));
        double[] border = random.NextVector(n);
        double[][] rows = [[.. random.NextVector(n + 1), 0], [.. random.NextVector(n + 1), 0]];
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            field.SetFree(u.AsSpan(n));
            field.Linearize(u.AsSpan(0, n), residual, jacobian, [byParameter]);
            jacobian.Rescale(scales);
            double[] column = [.. byParameter.Select((rate, i) => rate * scales[n] / scales[i])];
            if (!solver.Factor(jacobian, kappa: null, unit: 1, [column, border], rows))
                return null;

            double[] step = solver.Solve([.. scales[..n].Select((scale, i) => -residual[i] / scale), 0, 0]);
            double[] first = solver.Solve(Vectors.Unit(n + 2, n)), second = solver.Solve(Vectors.Unit(n + 2, n + 1));
            double[] left = solver.Solve(Vectors.Unit(n + 2, n + 1), transposed: true)[..n];
            Orthonormalize(first, second);

            // The last component of each solution is -ψᵀJ times the others.
            var f = new LocalExpansion(field, u.AsSpan(0, n), scales);
            double Curvature(double[] v, double[] w) => Vectors.Dot(left, f.B(v[..^1], w[..^1]));
            double a = Curvature(first, first), b = Curvature(first, second), c = Curvature(second, second);
            double determinant = (a * c) - (b * b);
            Vectors.AddScaled(step, ((c * first[^1]) - (b * second[^1])) / determinant, first);
            Vectors.AddScaled(step, ((a * second[^1]) - (b * first[^1])) / determinant, second);
            for (int i = 0; i <= n; i++)
                u[i] += step[i] * scales[i];

            double size = Vectors.Length(step.AsSpan(..^1));
            if (size < Converged)
            {
                double curvature = Math.Abs(a) + Math.Abs(b) + Math.Abs(c);
                return determinant < 0 ? new(u, size, Math.Sqrt(2 * Imperfection(field, u, scales, left) / curvature)) : null;
            }
            if (!(size < 1))
                return null;
        }
        return null;
    }

    /// <summary>|μ|, or zero if rounding could have made it.</summary>
    private static double Imperfection(VectorField field, double[] u, double[] scales, double[] left)
    {
        field.SetFree(u.AsSpan(^1));
        double Value(Jitter? jitter) => field.EvaluateExtended(u.AsSpan(..^1), jitter).Select((rate, i) => left[i] * rate.High / scales[i]).Sum();
        double value = Value(null), noise = Math.Max(Math.Abs(Value(new(1)) - value), Math.Abs(Value(new(2)) - value));
        return Math.Abs(value) > Safety * noise ? Math.Abs(value) : 0;
    }

    private static void Orthonormalize(double[] first, double[] second)
    {
        Vectors.Scale(first, 1 / Vectors.Length(first.AsSpan(..^1)));
        Vectors.AddScaled(second, -Vectors.Dot(first.AsSpan(..^1), second), first);
        Vectors.Scale(second, 1 / Vectors.Length(second.AsSpan(..^1)));
    }

    /// <summary>Where two branches cross, or come nearest to it.</summary>
    /// <param name="U">The state and the parameter.</param>
    /// <param name="Error">The last correction.</param>
    /// <param name="Gap">About how far the branches pass from it; zero if they cross.</param>
    internal sealed record Saddle(double[] U, double Error, double Gap);
}
