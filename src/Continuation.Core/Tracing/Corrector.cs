using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>
/// Newton's method from a guess to the curve, within a hyperplane: the corrector of pseudo-arclength continuation.
/// It gives up as soon as the iteration stops contracting, since a slow success may well be on another branch.
/// </summary>
internal sealed class Corrector(DefiningSystem system)
{
    /// <summary>The error left in a point that is only drawn.</summary>
    public const double StepTolerance = 1e-8;

    /// <summary>The error left in a point that locates a bifurcation.</summary>
    public const double FineTolerance = 1e-11;

    // Corrections that stall below this are rounding, amplified by the problem's condition.
    private const double RoundingLevel = 1e-8;

    // The tangent comes from the last Jacobian, which must be about this near to the solution.
    private const double LargestLastCorrection = 1e-4;

    // After a first correction this small, the Jacobian is good for one more.
    private const double ReuseJacobianBelow = 0.02;

    private const double SlowestContraction = 0.6, LargestCorrection = 2;
    private const int MostIterations = 12, MostPatientIterations = 20;

    private double[] kernel = [], update = [];
    private SignedLog orientation;

    public DefiningSystem System => system;

    /// <summary>The second correction over the first, in the last run: it grows with the distance from the curve.</summary>
    public double Contraction { get; private set; }

    /// <summary>Corrects a guess in place, keeping its component along the normal, and makes a station of it that heads along the normal.</summary>
    public Station? Settle(double[] guess, double[] normal, double tolerance, bool patient = false) =>
        Converge(guess, normal, tolerance, patient) && system.Examine(guess) is { } reading ? StationAt(guess, normal, reading) : null;

    /// <summary>The station at the point that <see cref="Converge"/> has just reached.</summary>
    public Station StationAt(double[] u, double[] heading, Reading reading)
    {
        double[] tangent = kernel[..u.Length];
        if (system.Inner(tangent, heading) >= 0)
            return new(u, tangent, orientation, reading);
        Vectors.Scale(tangent, -1);
        return new(u, tangent, -orientation, reading);
    }

    /// <summary>
    /// Corrects in place; without a normal, toward the nearest point of the curve.
    /// A patient run, for a guess that no shorter step can improve, goes on while corrections stay bounded.
    /// </summary>
    public bool Converge(Span<double> u, double[]? normal, double tolerance, bool patient = false)
    {
        Simd.Reserve(ref kernel, u.Length);
        Simd.Reserve(ref update, u.Length);
        Span<double> v = kernel.AsSpan(0, u.Length), z = update.AsSpan(0, u.Length);
        ReadOnlySpan<double> across = normal ?? v;
        double previous = 0, curvature = 1;
        Contraction = 0;
        for (int iteration = 0; iteration < (patient ? MostPatientIterations : MostIterations); iteration++)
        {
            bool fresh = iteration != 1 || previous is > ReuseJacobianBelow or < LargestLastCorrection;
            if (!fresh)
                system.Evaluate(u);
            else if (system.Linearize(u))
                orientation = system.Kernel(v);
            else
                return false;

            system.Correction(z);
            Vectors.AddScaled(z, -system.Inner(across, z) / system.Inner(across, v), v);
            double size = system.Norm(z);
            if (!(size < LargestCorrection))
                return false;
            Vectors.AddScaled(u, 1, z);

            if (iteration == 1)
                (Contraction, curvature) = (size / previous, Math.Max(1, size / (previous * previous)));
            double remaining = iteration == 0 ? size : Math.Min(size, curvature * size * size);
            if (fresh && size < LargestLastCorrection && remaining < tolerance)
                return true;
            if (iteration > 0 && size > SlowestContraction * previous && (size < RoundingLevel || !patient))
                return size < RoundingLevel;
            previous = size;
        }
        return false;
    }

    /// <summary>The station between two others at which the last parameter has a given value.</summary>
    public Station? SettleAt(Station from, Station to, double parameter)
    {
        var arc = new Arc(system, from, to);
        double[] u = arc.At(arc.FractionWhere(^1, parameter));
        u[^1] = parameter;
        Station? station = Settle(u, Axis(u.Length, ^1), FineTolerance, patient: true);
        station?.U[^1] = parameter;
        return station;
    }

    /// <summary>Whether the curve passes through a solution between two of its stations.</summary>
    public bool Passes(Station from, Station to, double[] target)
    {
        // The arc is a far better guess than this, and two corrections of one point agree far better than that.
        const double ArcError = 0.05, SamePoint = 1e-6;
        double length = system.Distance(from.U, to.U);
        if (system.Distance(from.U, target) > (2 * length) + SamePoint)
            return false;
        var arc = new Arc(system, from, to);
        double fraction = system.Inner(Vectors.Difference(target, from.U), arc.Chord) / (length * length);
        if (!(Math.Abs(fraction - 0.5) <= 0.5 + (SamePoint / length)))
            return false;
        double[] u = arc.At(fraction);
        Vectors.AddScaled(u, system.Inner(Vectors.Difference(target, u), arc.Chord) / (length * length), arc.Chord);
        return system.Distance(u, target) < (ArcError * length) + SamePoint && Converge(u, arc.Chord, FineTolerance) && system.Distance(u, target) < SamePoint;
    }

    /// <summary>The normal that holds one component fixed, heading toward greater values.</summary>
    public static double[] Axis(int size, Index component)
    {
        var axis = new double[size];
        axis[component] = 1;
        return axis;
    }

    /// <summary>At a branch point: the unit vector across the tangent that spans the Jacobian's kernel with it, by inverse iteration.</summary>
    public double[]? SecondDirection(double[] u, double[] tangent, ulong seed = 1)
    {
        if (!system.Linearize(u))
            return null;
        double[] first = new double[u.Length], second = new double[u.Length];
        system.Kernel(first);
        system.Agitate(new SeededRandom(seed));
        system.Correction(second);
        Vectors.AddScaled(second, -system.Inner(first, second), first);
        system.Normalize(second);

        double alongFirst = system.Inner(tangent, first), alongSecond = system.Inner(tangent, second);
        Vectors.Scale(second, alongFirst);
        Vectors.AddScaled(second, -alongSecond, first);
        return system.Normalize(second) > 0 && Vectors.AllFinite(second) ? second : null;
    }
}
