using System.Numerics;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// Finds where an orbit drifts through a Hopf point of its fast variables. An oscillation dies away before that point and
/// grows after it, and the orbit leaves when it is large again (Neishtadt's delay). In between it is too small for
/// <see cref="MeshMonitor"/> to see, yet a mesh that does not resolve it gives a wrong delay with a tiny local error.
/// </summary>
/// <param name="Rates">For each interval, the modulus of the eigenvalue that it must resolve, or zero.</param>
/// <param name="Depth">The logarithm of the greatest growth after such a point.</param>
internal sealed record SlowPassage(double[] Rates, double Depth)
{
    // From this depth on, the errors of a predictor or of a simulation can be more than Newton's method takes back.
    private const double Deep = 9;

    // Noise of this size, in scaled variables, leaves no orbit to follow.
    private const double MostNoise = 1e-4;

    // The monitor resolves an oscillation that grows by less than this logarithm.
    private const double LeastDepth = 4;

    // In radians. Over less, the eigenvalues of the moment say little about the motion.
    private const double LeastWinding = 10;

    // The way in is resolved until it has damped so much more, in logarithms, than the way out amplifies.
    private const double Margin = 3;

    // The way out ends in an oscillation that any mesh sees, so it spans several intervals and a sample of them finds it.
    private const int WidestStride = 6;
    private const int FewestSamples = 16;

    /// <summary>What rounding errors grow to, in scaled variables. It is limited to what a corrector may accept.</summary>
    public double Noise => Math.Min(MostNoise, 1e-15 * Math.Exp(Depth));

    public bool IsDeep => Depth > Deep;

    public bool IsLostInRounding => Noise >= MostNoise;

    /// <summary>Null if the orbit has none.</summary>
    public static SlowPassage? Of(OrbitFrame frame, VectorField field)
    {
        PiecewiseOrbit orbit = frame.Orbit;
        if (orbit.Dimension < 3 || CollocationScheme.IsLarge(orbit.Dimension))
            return null;
        int count = orbit.Intervals;
        Func<int, Complex> modeAt = LeadingPairs(frame, field);
        Complex Exponent(int j) => modeAt((j + count) % count) * orbit.Durations[(j + count) % count];

        var (rates, deepest) = (new double[count], 0.0);
        for (int sample = 0, stride = Math.Clamp(count / FewestSamples, 1, WidestStride); sample < count; sample += stride)
        {
            int first = sample;
            while (first > sample - stride && Exponent(first).Real > 0 && Exponent(first - 1).Real > 0)
                first--;
            if (first == sample - stride || !(Exponent(first).Real > 0))
                continue;
            var (end, wayOut) = (first, Complex.Zero);
            while (Exponent(end).Real > 0)
                wayOut += Exponent(end++);
            if (wayOut.Real < LeastDepth || wayOut.Imaginary < LeastWinding)
                continue;

            int start = first;
            for (double decay = 0; decay < wayOut.Real + Margin && Exponent(start - 1).Real < 0;)
                decay -= Exponent(--start).Real;
            for (int j = start; j < end; j++)
                rates[(j + count) % count] = modeAt((j + count) % count).Magnitude;
            deepest = Math.Max(deepest, start < first ? wayOut.Real : 0);
        }
        return Array.Exists(rates, rate => rate > 0) ? new(rates, deepest) : null;
    }

    /// <summary>In the middle of each interval, the complex eigenvalue with the greatest real part; zero if there is none.</summary>
    private static Func<int, Complex> LeadingPairs(OrbitFrame frame, VectorField field)
    {
        PiecewiseOrbit orbit = frame.Orbit;
        int n = orbit.Dimension, columns = n + field.FreeCount;
        var (solver, pairs) = (new EigenvalueSolver(n), new Complex?[orbit.Intervals]);
        double[] state = new double[n], rates = new double[n], jacobian = new double[n * columns];
        field.SetFree(orbit.Parameters);
        return j => pairs[j] ??= Solve(j);

        Complex Solve(int j)
        {
            for (int i = 0; i < n; i++)
                state[i] = PiecewiseOrbit.Evaluate(orbit.Polynomial(j, i), 0.5);
            field.Linearize(state, rates, jacobian);
            return Array.Find(solver.Solve(jacobian, columns, frame.Scales) ?? [], value => value.Imaginary > 0);
        }
    }
}
