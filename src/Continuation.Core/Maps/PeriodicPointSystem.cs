using Continuation.Cycles.Floquet;
using Continuation.Ends;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>
/// f(x_j, p) - x_(j+1) = 0 for j = 1 ... k, with x_(k+1) = x_1 and u = (x_1, ..., x_k, p). Every point is an unknown, because the equation
/// f^k(x) = x multiplies the errors of a guess by the largest multiplier. A point may have further unknowns, each with an equation.
/// </summary>
internal abstract class PeriodicPointSystem(MapProblem posed, int period) : AlgebraicSystem(period * posed.Dimension)
{
    private readonly int size = posed.Dimension, free = posed.Problem.Ranges.Length;
    private readonly double[] jacobian = new double[posed.Dimension * (posed.Dimension + posed.Problem.Ranges.Length)];

    public MapProblem Posed => posed;

    public int Period => period;

    public WideLu Matrix { get; } = new(period * posed.Dimension, (period * posed.Dimension) + posed.Problem.Ranges.Length);

    public abstract bool IsSmooth { get; }

    /// <summary>The error of a well-conditioned solution, in its frame.</summary>
    public virtual double Accuracy => Corrector.FineTolerance;

    protected override IWideSolver Solver => Matrix;

    public override PeriodicFrame FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null) => new(posed, u);

    public abstract override FloquetSpectrum? Examine(double[] u, Frame frame);

    /// <summary>The result for a solution. So many of the multipliers nearest the unit circle do not count for its stability.</summary>
    public abstract BranchPoint Describe(double[] u, FloquetSpectrum spectrum, int critical = 0);

    public virtual BranchPoint Describe(ContinuationPoint point) => Describe(point.U, FloquetSpectrum.Of(point));

    /// <summary>That of a period doubling or a Neimark-Sacker point, whose multiplier has an argument.</summary>
    public abstract Criticality? CriticalityAt(double[] u, double[] tangent, double argument);

    /// <summary>Positive while a solution of the equations is one of the model.</summary>
    public virtual double Clearance(double[] u) => 1;

    /// <summary>A smooth function that vanishes where <see cref="Clearance"/> does.</summary>
    public virtual double Gap(double[] u) => 1;

    /// <summary>Whether a solution goes no further past any threshold than a part of its size.</summary>
    public virtual bool OnlyTouches(double[] u, double depth) => true;

    /// <summary>The end rules that only this kind of point needs.</summary>
    public virtual EndRule[] NewEndRules(TracedBranch branch) => [];

    /// <summary>How far a vector is from solving the equations, in its frame.</summary>
    public double Defect(double[] u, Frame frame)
    {
        var residual = new double[u.Length];
        Evaluate(u, (DenseFrame)frame, residual);
        return frame.Norm(residual);
    }

    /// <summary>Whether some point of one solution and the same point of another are on different sides of one of the map's switches.</summary>
    public bool HasSwitchBetween(double[] u, double[] other) => !IsSmooth && !Sides(u).SequenceEqual(Sides(other));

    /// <summary>Whether a switch lies just beyond a point, along its tangent.</summary>
    public bool HasSwitchAhead(ContinuationPoint point) => HasSwitchBetween(point.U, Vectors.Along(point.U, Obstacle.LookAhead, point.Tangent));

    /// <summary>Fills in the residual, and if asked to <see cref="Matrix"/>. False if the map is not defined.</summary>
    public bool Fill(ReadOnlySpan<double> u, Span<double> residual, bool linearizes)
    {
        int n = posed.Problem.Dimension;
        if (linearizes)
            Matrix.Clear();
        for (int k = 0; k < period; k++)
        {
            int first = k * size, next = (k + 1) % period * size;
            if (!Link(k, u.Slice(first, size), u[^free..], residual.Slice(first, size), linearizes ? jacobian : []))
                return false;
            Vectors.AddScaled(residual.Slice(first, n), -1, u.Slice(next, n));
            for (int i = 0; linearizes && i < size; i++)
            {
                Span<double> row = Matrix.Row(first + i);
                jacobian.AsSpan(i * (size + free), size).CopyTo(row[first..]);
                jacobian.AsSpan((i * (size + free)) + size, free).CopyTo(row[^free..]);
                row[next + i] -= i < n ? 1 : 0;
            }
        }

        posed.Reduce(residual[..(period * size)]);
        return true;
    }

    /// <summary>The image of one point and its further equations, and if there is room their dense Jacobian.</summary>
    protected abstract bool Link(int index, ReadOnlySpan<double> point, ReadOnlySpan<double> parameters, Span<double> image, Span<double> jacobian);

    /// <summary>What changes where the map has a kink or a jump.</summary>
    protected abstract IEnumerable<int> Sides(double[] u);

    protected override void Evaluate(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual)
    {
        if (!Fill(u, residual, linearizes: false))
            residual.Fill(double.NaN);
    }

    protected override bool Linearize(ReadOnlySpan<double> u, DenseFrame frame, Span<double> residual)
    {
        RoundingLevel = Math.Max(UsualRounding, 10 * Accuracy);
        return Fill(u, residual, linearizes: true);
    }
}
