using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Equilibria;

/// <summary>
/// Equilibria at fixed parameters, by damped Newton with deflation (Farrell, Birkisson and Funke): f is multiplied by
/// Π (1 + 1/|x - r|²) over the known roots r, which repels the iteration from them, so one start can give several.
/// </summary>
internal sealed class RootFinder(VectorField field, double[] scales)
{
    /// <summary>Roots nearer than this, in scaled variables, are the same.</summary>
    public const double SameRoot = 1e-6;

    /// <summary>An iteration that has gone so many typical sizes away has diverged.</summary>
    public const double FarAway = 1e4;

    /// <summary>An eigenvalue below this part of the greatest may be zero.</summary>
    public const double Negligible = 1e-10;

    private const double Converged = 1e-10;

    // No variable moves by more than its size in one step.
    private const double LongestStep = 1;

    // A deflated run that does not converge soon rarely does later, so it gets fewer iterations than the search for the first root.
    private const int MostIterations = 100, MostDeflatedIterations = 24, MostBacktracks = 8;

    private readonly int n = field.Dimension;
    private readonly SquareSolver solver = new(field.Sparsity);
    private readonly SparseMatrix jacobian = new(field.Sparsity);
    private readonly bool[] isFixed = new bool[field.Dimension];
    private readonly double[] step = new double[field.Dimension], slope = new double[field.Dimension];
    private readonly double[] sizes = new double[field.Dimension];

    /// <summary>If set, only these variables are solved for, from their own equations. The others keep their values.</summary>
    public int[] Only
    {
        init
        {
            Array.Fill(isFixed, true);
            Array.ForEach(value, i => isFixed[i] = false);
        }
    }

    public static bool AreSame(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double[] scales)
    {
        for (int i = 0; i < a.Length; i++)
        {
            if (!(Math.Abs(a[i] - b[i]) < SameRoot * Math.Max(scales[i], Math.Abs(a[i]))))
                return false;
        }
        return true;
    }

    /// <summary>Whether an eigenvalue is so small that it may be zero, but for the error that Newton's method leaves.</summary>
    public static bool IsSingular(BranchPoint root, double part = Negligible) =>
        root.Eigenvalues.Min(value => value.Magnitude) <= part * root.Eigenvalues.Max(value => value.Magnitude);

    /// <summary>A root other than the known ones, or null.</summary>
    public double[]? Find(ReadOnlySpan<double> start, List<double[]>? known = null)
    {
        double[] x = start.ToArray();
        int backtracks = 0;
        for (int iteration = 0; iteration < (known is [_, ..] ? MostDeflatedIterations : MostIterations); iteration++)
        {
            if (!Factor(x))
            {
                // Outside the model's domain: stop at zero what has passed it, or else take back half of the last step.
                if (iteration > 0 && StopsAtZero(x))
                    continue;
                if (iteration == 0 || backtracks++ == MostBacktracks)
                    return null;
                Vectors.Scale(step, 0.5);
                Vectors.AddScaled(x, -1, step);
                continue;
            }

            double length = NewtonStep();
            double factor = length < Converged || known is null ? 1 : Deflation(x, known);
            Vectors.Scale(step, factor / Math.Max(1, Math.Abs(factor) * length / LongestStep));
            Vectors.AddScaled(x, 1, step);
            if (length < Converged)
            {
                bool isKnown = known?.Exists(root => Vectors.ScaledDistance(root, x, sizes) < SameRoot) == true;
                return !isKnown && RootEvidence.Holds(field, x, scales, i => !isFixed[i]) && !IsOnTail(x) ? x : null;
            }
            for (int i = 0; i < n; i++)
            {
                if (!(Math.Abs(x[i]) < FarAway * Math.Max(scales[i], Math.Abs(start[i]))))
                    return null;
            }
        }
        return null;
    }

    /// <summary>
    /// Whether the rates only decay here, far down an exponential. The errors of the variables that are zero then outweigh every
    /// other term, and Newton's step, which removes them, is tiny. With those set to zero it is not.
    /// </summary>
    private bool IsOnTail(double[] x)
    {
        const double TinyRate = 1e-30;
        double[] flushed = RootEvidence.FlushedToZero(x, scales);
        return Array.Exists(flushed, value => value == 0) && Factor(flushed)
            && Array.Exists(slope, rate => Math.Abs(rate) is > 0 and < TinyRate) && NewtonStep() > SameRoot;
    }

    /// <summary>
    /// Any step overshoots a root on the boundary of the domain. Sets to zero the variables that the last step made negative, if the
    /// Jacobian can be factored there.
    /// </summary>
    private bool StopsAtZero(double[] x)
    {
        double[] stopped = [.. x.Select((value, i) => value < 0 && value - step[i] >= 0 ? 0 : value)];
        if (!Factor(stopped))
            return false;
        stopped.CopyTo(x, 0);
        return true;
    }

    private bool Factor(double[] x)
    {
        WorkMeter.Charge(60 + (4 * jacobian.Values.Length));
        field.Linearize(x, slope, jacobian);
        for (int i = 0; i < n; i++)
            sizes[i] = double.MaxNative(Math.Abs(x[i]), scales[i]);
        Sparsity pattern = jacobian.Pattern;
        for (int i = 0; i < n; i++)
        {
            // Equilibrated rows make the choice of pivots independent of the variables' rates.
            Span<double> row = jacobian.Row(i);
            ReadOnlySpan<int> columns = pattern.ColumnsOf(i);
            for (int k = 0; k < row.Length; k++)
                row[k] *= sizes[columns[k]];
            if (isFixed[i])
            {
                row.Clear();
                (jacobian.Values[pattern.Diagonal[i]], slope[i]) = (1, 0);
            }
            double weight = 1 / Math.Sqrt(Vectors.Dot(row, row));
            Vectors.Scale(row, weight);
            slope[i] *= weight;
        }
        return Vectors.AllFinite(slope) && solver.Factor(jacobian);
    }

    /// <summary>Puts the plain Newton step in place, and returns its greatest scaled component.</summary>
    private double NewtonStep()
    {
        solver.Solve(slope);
        double length = 0;
        for (int i = 0; i < n; i++)
            (step[i], length) = (-slope[i] * sizes[i], Math.Max(length, Math.Abs(slope[i])));
        return length;
    }

    /// <summary>The deflated Newton step is this multiple of the plain one.</summary>
    private double Deflation(double[] x, List<double[]> known)
    {
        double logSlope = 0;
        foreach (double[] root in known)
        {
            double square = 0, along = 0;
            for (int i = 0; i < n; i++)
            {
                double weight = 1 / (scales[i] * scales[i]), offset = x[i] - root[i];
                square += weight * offset * offset;
                along += weight * offset * step[i];
            }
            logSlope -= 2 * along / (square * (1 + square));
        }
        return 1 / (1 - logSlope);
    }
}
