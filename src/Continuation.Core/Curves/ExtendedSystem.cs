using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>The frame of a minimally extended system. New borders may change the signs of all tests.</summary>
/// <param name="scales">Those of all unknowns.</param>
/// <param name="borders">The borders.</param>
/// <param name="column">Which of the kernel's vectors is used, or which parameter.</param>
internal sealed class BorderedFrame(double[] scales, Borders borders, int column = 0) : DenseFrame(scales)
{
    public Borders Borders => borders;

    public int Column => column;

    /// <summary>The scales of the variables, then of the two parameters.</summary>
    public double[] ExpansionScales { get; } = [.. scales[..borders.Right[0].Length], .. scales[^2..]];
}

/// <summary>
/// A minimally extended system: f(x, p) = 0 in two parameters, with as many conditions on the Jacobian as a bordered matrix
/// needs. The unknowns are x, then any of the subclass's own, then p. All derivatives are exact.
/// </summary>
internal abstract class ExtendedSystem(Problem problem, int conditions, int? nullity = null) : AlgebraicSystem(problem.Dimension + conditions)
{
    private EigenvalueBounds? eigenvalues;

    public Problem Problem => problem;

    public VectorField Field { get; } = problem.NewField();

    protected int N { get; } = problem.Dimension;

    protected BorderedMatrix Bordered => field ??= new(Field.Sparsity, nullity ?? conditions);

    /// <summary>Its rows are those of the conditions, and its columns those of the subclass's unknowns and of the parameters.</summary>
    protected ExtendedJacobian Jacobian => field ??= new(Field.Sparsity, conditions);

    protected sealed override IWideSolver Solver => Jacobian;

    /// <summary>Those of the variables, each its size here or its typical size, and then of the two parameters.</summary>
    public static double[] ScalesAt(Problem problem, double[] u) =>
    [
        .. problem.SizesAt(u),
        problem.Ranges[0].ScaleAt(u[^2]),
        problem.Ranges[1].ScaleAt(u[^1]),
    ];

    public sealed override BorderedFrame FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null)
    {
        double[] scales = ScalesAt(problem, u);
        SparseMatrix a = Expand(u, scales).A;

        // The norm of a large model is that of its diffusion, which says nothing of the rates that matter.
        double? slow = LeadingBounds.Suits(Field) ? new LeadingEigenvalues(a.Pattern).Slowest(a)?.Max(value => value.Magnitude) : null;
        return Align(u, scales, a, slow ?? Vectors.Length(a.Values));
    }

    /// <summary>The point of the curve whose parameters lie straight across it from a guess's, or null.</summary>
    public double[]? Across(double[] guess)
    {
        var heading = new double[guess.Length];
        BorderedFrame frame = FrameAt(guess);
        if (!Linearize(guess, frame))
            return null;
        Kernel(heading);
        heading.AsSpan(..^2).Clear();
        return new Corrector(this).Solve(guess, frame, heading, Corrector.StepTolerance, lenient: true)?.U;
    }

    public abstract override CurveSpectrum? Examine(double[] u, Frame frame);

    /// <summary>Sets the field's parameters, and expands it about the state.</summary>
    public LocalExpansion Expand(ReadOnlySpan<double> u, double[] expansionScales)
    {
        Field.SetFree(u[^2..]);
        return new(Field, u[..N], expansionScales);
    }

    /// <summary>Chooses the borders, given the scales of state and parameters, the scaled Jacobian and its typical rate.</summary>
    protected abstract BorderedFrame Align(double[] u, double[] scales, SparseMatrix a, double rate);

    /// <summary>Factors the bordered matrix and returns g, or null if it is singular.</summary>
    protected abstract double[]? Conditions(ReadOnlySpan<double> u, SparseMatrix a, BorderedFrame frame);

    /// <summary>Fills in the rows of the conditions that were last evaluated. They start as zeros.</summary>
    protected abstract void Differentiate(ReadOnlySpan<double> u, LocalExpansion f, BorderedFrame frame);

    /// <summary>Adds to f what the subclass's own unknowns add.</summary>
    protected virtual void Unfold(ReadOnlySpan<double> u, BorderedFrame frame, Span<double> residual)
    {
    }

    /// <summary>Subtracts the gradient of pᵀ A v, with respect to the state and the parameters, from the row of each p's condition.</summary>
    protected void SubtractGradients(LocalExpansion f, double[][] lefts, double[] v, int firstCondition = 0)
    {
        foreach (var (r, gradient) in f.Gradients(lefts, v).Index())
        {
            for (int k = 0; k < N + 2; k++)
                Jacobian.Rows[firstCondition + r][k < N ? k : k + conditions - 1] -= gradient[k] / f.Scales[k];
        }
    }

    protected EquilibriumSpectrum? Eigenvalues(double[] u, BorderedFrame frame)
    {
        double[] Plain(double[] unknowns) => [.. unknowns[..N], .. unknowns[^2..]];
        double[]? Corrected() => ShortestCorrection(u, frame) is { } step ? Plain(Vectors.Along(u, 1, step)) : null;
        return (eigenvalues ??= new(Field)).At(Plain(u), frame.ExpansionScales, Corrected, critical: nullity ?? conditions);
    }

    protected sealed override void Evaluate(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual)
    {
        var bordered = (BorderedFrame)frame;
        if (Conditions(u, Expand(u, bordered.ExpansionScales).A, bordered) is { } defect)
            defect.CopyTo(residual[N..]);
        else
            residual[N..].Fill(double.NaN);
        Field.Evaluate(u[..N], residual);
        Unfold(u, bordered, residual);
    }

    protected sealed override bool Linearize(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual)
    {
        var bordered = (BorderedFrame)frame;
        LocalExpansion f = Expand(u, bordered.ExpansionScales);
        if (Conditions(u, f.A, bordered) is not { } defect)
            return false;
        defect.CopyTo(residual[N..]);
        Field.Linearize(u[..N], residual, Jacobian.Core, Jacobian.Columns.AsSpan(^2));
        foreach (double[] border in Jacobian.Rows.Concat(Jacobian.Columns.SkipLast(2)))
            Array.Clear(border);
        Unfold(u, bordered, residual);
        Differentiate(u, f, bordered);
        return true;
    }
}
