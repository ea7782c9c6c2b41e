using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>f(x, p) = 0, with u = (x, p).</summary>
internal sealed class EquilibriumSystem : AlgebraicSystem
{
    private readonly int n;
    private readonly ExtendedJacobian jacobian;
    private readonly EigenvalueBounds eigenvalues;

    public EquilibriumSystem(Problem problem)
        : base(problem.Dimension)
    {
        (Problem, Field, n) = (problem, problem.NewField(), problem.Dimension);
        (jacobian, eigenvalues) = (new(Field.Sparsity), new(Field));
    }

    public Problem Problem { get; }

    public VectorField Field { get; }

    protected override IWideSolver Solver => jacobian;

    /// <summary>Scales each variable by its size here or its typical size, whichever is greater.</summary>
    public override DenseFrame FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null)
    {
        var scales = new double[n + 1];
        for (int i = 0; i < n; i++)
            scales[i] = Math.Max(Math.Abs(u[i]), Problem.FineScales[i]);
        scales[n] = Problem.Ranges[0].ScaleAt(u[n]);
        return new(scales);
    }

    public override EquilibriumSpectrum? Examine(double[] u, Frame frame)
    {
        double[]? Corrected() => ShortestCorrection(u, frame) is { } step ? InDomain(Vectors.Along(u, 1, step)) : null;
        return eigenvalues.At(InDomain(u), ((DenseFrame)frame).Scales, Corrected, mayBeMultiple: MayBeMultipleRoot(u));
    }

    /// <summary>Whether two solutions are on different sides of one of the model's switches.</summary>
    public bool HasSwitchBetween(double[] u, double[] other) => Field.SwitchCount > 0 && !Sides(u).SequenceEqual(Sides(other));

    /// <summary>Whether the Jacobian predicts the rates at one of some scaled distances. It does not at a 0/0, nor where rounding swamps a formula.</summary>
    public bool IsDifferentiableAt(double[] u, params double[] distances)
    {
        const double Agreement = 1e-3;
        var random = new SeededRandom(1);
        double[] slope = new double[n], moved = new double[n];
        double[] direction = [.. FrameAt(u).Scales[..n].Select(scale => scale * random.NextSigned())];
        Field.SetFree(u.AsSpan(n));
        var a = new SparseMatrix(Field.Sparsity);
        Field.Linearize(InDomain(u).AsSpan(0, n), slope, a);
        if (IsOnBoundary(u))
            return Vectors.AllFinite(a.Values);
        bool Predicts(double distance, int i)
        {
            double[] terms = [.. a.Row(i).ToArray().Select((entry, k) => entry * direction[a.Pattern.ColumnsOf(i)[k]])];
            return Math.Abs(((moved[i] - slope[i]) / distance) - terms.Sum()) <= Agreement * terms.Sum(Math.Abs);
        }

        return (distances is [] ? [1e-5, 1e-8, 1e-11] : distances).Any(distance =>
        {
            Field.Evaluate(Vectors.Along(u.AsSpan(0, n), distance, direction), moved);
            return Enumerable.Range(0, n).All(i => Predicts(distance, i));
        });
    }

    /// <summary>
    /// Whether the rates are undefined just below a variable that is zero. Differences then say nothing, since a power rises
    /// from there.
    /// </summary>
    public bool IsOnBoundary(double[] u)
    {
        double[] rates = new double[n], below = u[..n];
        for (int i = 0; i < n; i++)
        {
            double tolerance = Corrector.FineTolerance * Problem.FineScales[i];
            if (Math.Abs(u[i]) < tolerance)
                below[i] = -tolerance * (1 + i);
        }
        Field.Evaluate(below, rates);
        return Array.Exists(rates, double.IsNaN);
    }

    protected override void Evaluate(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual)
    {
        Field.SetFree(u[n..]);
        Field.Evaluate(u[..n], residual);
        if (!Vectors.AllFinite(residual))
            Field.Evaluate(ClampedToZero(u), residual);
    }

    protected override bool Linearize(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual)
    {
        Field.SetFree(u[n..]);
        Field.Linearize(u[..n], residual, jacobian.Core, jacobian.Columns);
        if (!Vectors.AllFinite(residual))
            Field.Linearize(ClampedToZero(u), residual, jacobian.Core, jacobian.Columns);
        return true;
    }

    /// <summary>
    /// Whether a variable is about as small as the corrector's tolerance. At a simple root, Newton's method would have left
    /// its square. Where two species use each other up the root is double, and what is left of them makes an eigenvalue of its own.
    /// </summary>
    private bool MayBeMultipleRoot(double[] u)
    {
        for (int i = 0; i < n; i++)
        {
            if (Math.Abs(u[i]) / Problem.FineScales[i] is > 1e-14 and < 1e-6)
                return true;
        }
        return false;
    }

    /// <summary>
    /// The state with its tiny negative values set to zero. Corrections leave a variable that is zero slightly on either side,
    /// and a fractional power of it is undefined on one.
    /// </summary>
    private double[] ClampedToZero(ReadOnlySpan<double> u)
    {
        double[] state = u[..n].ToArray();
        for (int i = 0; i < n; i++)
            state[i] = state[i] < 0 && state[i] > -Corrector.FineTolerance * Problem.FineScales[i] ? 0 : state[i];
        return state;
    }

    private double[] InDomain(double[] u)
    {
        double[] clamped = [.. ClampedToZero(u), u[n]];
        if (clamped.AsSpan().SequenceEqual(u))
            return u;
        var rates = new double[n];
        Field.SetFree(u.AsSpan(n));
        Field.Evaluate(u.AsSpan(0, n), rates);
        return Vectors.AllFinite(rates) ? u : clamped;
    }

    private bool[] Sides(double[] u)
    {
        var switches = new double[Field.SwitchCount];
        Field.SetFree(u.AsSpan(n));
        Field.Switches(u.AsSpan(0, n), switches);
        return [.. switches.Select(value => value >= 0)];
    }
}
