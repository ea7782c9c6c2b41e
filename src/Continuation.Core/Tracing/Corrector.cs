using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>A point that Newton's method has reached, before its spectrum is known.</summary>
/// <param name="U">The solution.</param>
/// <param name="Tangent">A unit tangent that heads along the hyperplane's normal, or without one toward a greater last parameter.</param>
/// <param name="Orientation">The determinant of the Jacobian bordered by the tangent.</param>
/// <param name="Error">An estimate of the correction still to be made.</param>
/// <param name="Contraction">The second correction over the first: it grows with the guess's distance from the curve.</param>
internal sealed record Solution(double[] U, double[] Tangent, SignedLog Orientation, double Error, double Contraction);

/// <summary>
/// Newton's method from a guess to the curve, within a hyperplane: the corrector of pseudo-arclength continuation.
/// It gives up as soon as the iteration stops contracting, since a slow success may well be on another branch.
/// For a guess that no shorter step can improve, it may instead go on while the corrections stay bounded and make some progress.
/// </summary>
internal sealed class Corrector(DefiningSystem system)
{
    /// <summary>The error left in a point that is only drawn.</summary>
    public const double StepTolerance = 1e-8;

    /// <summary>The error left in a point that locates a bifurcation.</summary>
    public const double FineTolerance = 1e-11;

    // The tangent comes from the last Jacobian, which must be about this near to the solution.
    private const double LargestLastCorrection = 1e-4;

    // After a first correction this small, the Jacobian is good for one more.
    private const double ReuseJacobianBelow = 0.02;

    // With an old Jacobian, a correction shrinks by half of what that has changed. If by this much, the change is of no account.
    private const double SameJacobian = 1e-3;

    // Corrections that shrink more slowly have stalled.
    private const double SlowestContraction = 0.6;

    // Twice the variables' own size: the iteration has diverged.
    private const double LargestCorrection = 2;

    private const int MostIterations = 12, MostLenientIterations = 20;

    // Without the test of contraction, the iteration has failed once so many corrections in a row have been no smaller than an earlier one.
    private const int MostWithoutProgress = 4;

    private double[] kernel = [], update = [];

    public DefiningSystem System => system;

    /// <summary>Solves from a guess, keeping its component along the normal; without a normal, toward the nearest point of the curve.</summary>
    public Solution? Solve(ReadOnlySpan<double> guess, Frame frame, double[]? normal, double tolerance, bool lenient = false)
    {
        double[] u = guess.ToArray();
        frame.Constrain(u);
        if (Iterate(u, frame, normal, tolerance, lenient) is not var (orientation, error, contraction))
            return null;
        double[] tangent = kernel[..u.Length];
        if ((normal is null ? tangent[^1] : frame.Inner(tangent, normal)) >= 0)
            return new(u, tangent, orientation, error, contraction);
        Vectors.Scale(tangent, -1);
        return new(u, tangent, -orientation, error, contraction);
    }

    /// <summary>Solves with one component held at exactly a given value.</summary>
    public Solution? SolveAt(ReadOnlySpan<double> guess, Frame frame, Index component, double value, double tolerance, bool lenient = false)
    {
        double[] start = guess.ToArray();
        start[component] = value;
        Solution? solution = Solve(start, frame, Vectors.Unit(start.Length, component), tolerance, lenient);
        solution?.U[component] = value;
        return solution;
    }

    /// <summary>Adds the spectrum, unless one is given, and a frame of the solution's own.</summary>
    public ContinuationPoint? Complete(Solution? solution, Frame frame, Spectrum? spectrum = null)
    {
        if (solution is null)
            return null;
        spectrum ??= system.Examine(solution.U, frame);
        return spectrum is not null && system.FrameAt(solution.U, frame, spectrum) is { } own
            ? new(solution.U, solution.Tangent, solution.Orientation, solution.Error, spectrum, own)
            : null;
    }

    public ContinuationPoint? Correct(ReadOnlySpan<double> guess, Frame frame, double[]? normal, double tolerance, bool lenient = false) =>
        Complete(Solve(guess, frame, normal, tolerance, lenient), frame);

    /// <summary>The point at a signed distance from a solution, along a heading.</summary>
    public ContinuationPoint? Beside(double[] u, Frame frame, double[] heading, double offset, bool lenient = false) =>
        Correct(Vectors.Along(u, offset, heading), frame, heading, FineTolerance, lenient);

    /// <summary>The point between two others at which the last parameter has a given value.</summary>
    public ContinuationPoint? Between(ContinuationPoint from, ContinuationPoint to, Frame frame, double parameter)
    {
        var arc = new Arc(frame, from, to);
        return Complete(SolveAt(arc.At(arc.FractionWhere(^1, parameter)), frame, ^1, parameter, FineTolerance, lenient: true), frame);
    }

    /// <summary>At a branch point: the unit vector across the tangent that spans the Jacobian's kernel with it, by inverse iteration.</summary>
    public double[]? SecondDirection(double[] u, Frame frame, double[] tangent, ulong seed = 1)
    {
        if (!system.Linearize(u, frame))
            return null;
        double[] first = new double[u.Length], second = new double[u.Length];
        system.Kernel(first);
        system.RandomizeResidual(new SeededRandom(seed));
        system.Correction(second);
        Vectors.AddScaled(second, -frame.Inner(first, second), first);
        frame.Normalize(second);

        double alongFirst = frame.Inner(tangent, first), alongSecond = frame.Inner(tangent, second);
        Vectors.Scale(second, alongFirst);
        Vectors.AddScaled(second, -alongSecond, first);
        return frame.Normalize(second) > 0 && Vectors.AllFinite(second) ? second : null;
    }

    /// <summary>The iteration itself, in place and without allocation. Null if it fails.</summary>
    public (SignedLog Orientation, double Error, double Contraction)? Iterate(Span<double> u, Frame frame, double[]? normal, double tolerance, bool lenient)
    {
        Simd.Reserve(ref kernel, u.Length);
        Simd.Reserve(ref update, u.Length);
        Span<double> v = kernel.AsSpan(0, u.Length), z = update.AsSpan(0, u.Length);
        ReadOnlySpan<double> across = normal ?? v;
        double previous = 0, curvature = 1, contraction = 0;
        SignedLog orientation = default;
        (double Size, int Iteration) smallest = (double.PositiveInfinity, 0);
        for (int iteration = 0; iteration < (lenient ? MostLenientIterations : MostIterations); iteration++)
        {
            WorkMeter.Charge(500 + (20L * u.Length));
            bool isNear = iteration == 1 && previous < system.JacobianReach;
            bool fresh = !isNear && (iteration != 1 || previous is > ReuseJacobianBelow or < LargestLastCorrection);
            if (!fresh)
                system.Evaluate(u);
            else if (system.Linearize(u, frame))
                orientation = system.Kernel(v);
            else
                return null;

            system.Correction(z);
            Vectors.AddScaled(z, -frame.Inner(across, z) / frame.Inner(across, v), v);
            double size = frame.Norm(z);
            if (!(size < LargestCorrection))
                return null;
            Vectors.AddScaled(u, 1, z);

            if (iteration == 1)
                (contraction, curvature) = (size / previous, Math.Max(1, size / (previous * previous)));
            double remaining = iteration == 0 ? size : Math.Min(size, curvature * size * size);
            if (fresh && size < LargestLastCorrection && remaining < tolerance)
                return (orientation, remaining, contraction);
            if (isNear && size < SameJacobian * previous && 2 * contraction * size < tolerance)
                return (orientation, 2 * contraction * size, contraction);
            if (iteration > 0 && size > SlowestContraction * previous && (size < system.RoundingLevel || !lenient))
                return size < system.RoundingLevel ? (orientation, size, contraction) : null;
            if (size < smallest.Size)
                smallest = (size, iteration);
            else if (iteration - smallest.Iteration == MostWithoutProgress)
                return null;
            previous = size;
        }
        return null;
    }
}
