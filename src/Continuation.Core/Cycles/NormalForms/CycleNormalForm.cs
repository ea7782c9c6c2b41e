using Continuation.Cycles.Collocation;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Cycles.NormalForms;

/// <summary>
/// The periodic normal forms of Kuznetsov, Govaerts, Doedel and Dhooge (2005). On the centre manifold of a cycle with the critical
/// eigenfunction v, a phase τ and an amplitude ξ obey τ′ = 1 + a|ξ|² and ξ′ = c ξ|ξ|². With L h = h′ - A h,
///
///     period doubling:  L h₂ + 2aF = B(v, v),                          L h₃ + 6c v = C(v, v, v) + 3B(v, h₂) - 6aAv;
///     Neimark-Sacker:   L h₁₁ + aF = B(v, v̄),    L h₂₀ = B(v, v),    L h₂₁ + 2c v = C(v, v, v̄) + 2B(v, h₁₁) + B(v̄, h₂₀) - 2aAv.
///
/// The bifurcation is supercritical if Re c is negative. No return map is differentiated, so the cycle may be as unstable as it likes.
/// </summary>
/// <param name="Cubic">Re c, if v has a mean square of 1 in scaled variables. NaN if it is unknown.</param>
/// <param name="Error">The size below which its terms have cancelled beyond the mesh's accuracy.</param>
/// <param name="Spread">The greatest size of v over its least.</param>
internal sealed record CycleNormalForm(double Cubic, double Error, double Spread)
{
    // A mesh gives the terms to six digits.
    private const double Cancellation = 1e-6;

    // An eigenfunction that shrinks to this part of its greatest size, and grows again, has grown from rounding.
    private const double LeastSize = 1e-11;

    // One that varies by less than this factor amplifies no error much. The coefficient should then exceed its error by the square of this.
    private const double MildSpread = 30;

    /// <summary>Whether the coefficient needs no check on another mesh.</summary>
    public bool IsWellConditioned => Spread < MildSpread && Math.Abs(Cubic) > MildSpread * MildSpread * Error;

    public Criticality? Criticality =>
        Cubic < -Error ? Continuation.Criticality.Supercritical : Cubic > Error ? Continuation.Criticality.Subcritical : null;

    /// <summary>For the critical multiplier exp(iθ), with θ = π at a period doubling.</summary>
    public static CycleNormalForm At(VectorField field, OrbitFrame frame, double theta)
    {
        var f = new OrbitExpansion(field, frame);
        var system = LinearPeriodicSystem.Of(f.Variations());
        double[][] v = system.Eigenfunction(theta).Inside;
        var (integral, least, most) = (0.0, double.PositiveInfinity, 0.0);
        for (int point = 0; point < Stages.Count * f.Durations.Length; point++)
        {
            double square = Square(v, point, field.Dimension);
            (integral, least, most) = (integral + (square * f.Durations[point / Stages.Count]), Math.Min(least, square), Math.Max(most, square));
        }
        double size = Math.Sqrt(integral / (Stages.Count * frame.Orbit.Period));
        Array.ForEach(v, part => Vectors.Scale(part, 1 / size));
        double spread = Math.Sqrt(most / least);
        if (!(spread < 1 / LeastSize))
            return new(double.NaN, double.NaN, spread);

        double[][] cubic = v is [var real] ? OfDoubling(f, system, real) : OfTorus(f, system, theta, v[0], v[1]);
        double terms = cubic.Sum(part => Vectors.Length(part)) / v.Sum(part => Vectors.Length(part));

        // A pair that is nearly real has nearly equal eigenfunctions, each known only so much worse.
        double separation = v.Length == 1 ? 1 : Math.Pow(Math.Sin(theta), 2);
        return new(system.Project(theta, cubic, v).Coefficient.Real, Cancellation * (terms + (1 / frame.Orbit.Period)) / separation, spread);
    }

    /// <summary>A period doubling's cycle run through twice, and the same with its eigenfunction added, at a part of its amplitude.</summary>
    public static (double[] Centre, double[] Doubled) DoubledGuess(VectorField field, OrbitFrame frame, double part)
    {
        var f = new OrbitExpansion(field, frame);
        var (inside, mesh) = LinearPeriodicSystem.Of(f.Variations()).Eigenfunction(Math.PI);
        int n = field.Dimension, count = frame.Layout.Intervals;
        var twice = new OrbitFrame(frame.Problem, frame.Orbit.Resample(PiecewiseOrbit.EvenPositions(2 * count, 1)));
        var mode = new double[twice.U.Length];
        for (int j = 0; j < 2 * count; j++)
        {
            for (int i = 0; i < n; i++)
            {
                for (int node = 0; node <= Stages.Count; node++)
                {
                    double value = node == 0 ? mesh[0][(j % count * n) + i] : inside[0][(((j % count * Stages.Count) + node - 1) * n) + i];
                    mode[twice.Layout.Index(j, i, node)] = (j < count ? value : -value) * frame.Scales[i];
                }
            }
        }
        return (twice.U, Vectors.Along(twice.U, part * twice.Amplitude / twice.Norm(mode), mode));
    }

    private static double Square(double[][] parts, int point, int n)
    {
        double sum = 0;
        foreach (double[] part in parts)
            sum += Vectors.Dot(part.AsSpan(point * n, n), part.AsSpan(point * n, n));
        return sum;
    }

    /// <summary>The right side of the last equation, divided by the factor of c.</summary>
    private static double[][] OfDoubling(OrbitExpansion f, LinearPeriodicSystem system, double[] v)
    {
        var (twiceA, h2) = system.Project(0, [f.B(v)], [f.Flow]);
        return [Sum((1.0 / 6, f.C(v)), (0.5, f.B(v, h2().Inside[0])), (-twiceA.Real / 2, f.A(v)))];
    }

    /// <summary>The same, with v = p + iq.</summary>
    private static double[][] OfTorus(OrbitExpansion f, LinearPeriodicSystem system, double theta, double[] p, double[] q)
    {
        double[] pp = f.B(p), qq = f.B(q);
        var (a, mean) = system.Project(0, [Sum((1, pp), (1, qq))], [f.Flow]);
        double[] h11 = mean().Inside[0];
        double[][] h20 = system.Solve(2 * theta, [Sum((1, pp), (-1, qq)), Sum((2, f.B(p, q)))]).Inside;

        // C(v, v, v̄) = C(p, p, p) + C(p, q, q) + i C(q, q, q) + i C(p, p, q), by polarisation.
        double[] plus = f.C(Sum((1, p), (1, q))), minus = f.C(Sum((1, p), (-1, q)));
        double[] withP = Sum((1, h11), (0.5, h20[0])), withQ = Sum((1, h11), (-0.5, h20[0]));
        return
        [
            Sum((1.0 / 3, f.C(p)), (1.0 / 12, plus), (1.0 / 12, minus), (1, f.B(p, withP)), (0.5, f.B(q, h20[1])), (-a.Real, f.A(p))),
            Sum((1.0 / 3, f.C(q)), (1.0 / 12, plus), (-1.0 / 12, minus), (1, f.B(q, withQ)), (0.5, f.B(p, h20[1])), (-a.Real, f.A(q))),
        ];
    }

    private static double[] Sum(params ReadOnlySpan<(double Factor, double[] Function)> terms)
    {
        var sum = new double[terms[0].Function.Length];
        foreach (var (factor, function) in terms)
            Vectors.AddScaled(sum, factor, function);
        return sum;
    }
}
