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

    /// <summary>What rounding errors grow to, in scaled variables. It is limited to what a corrector may accept.</summary>
    public double Noise => Math.Min(MostNoise, 1e-15 * Math.Exp(Depth));

    public bool IsDeep => Depth > Deep;

    public bool IsUndecided => Noise >= MostNoise;

    /// <summary>Null if the orbit has none.</summary>
    public static SlowPassage? Of(OrbitFrame frame, VectorField field)
    {
        PiecewiseOrbit orbit = frame.Orbit;
        if (orbit.Dimension < 3 || CollocationScheme.IsLarge(orbit.Dimension))
            return null;
        int count = orbit.Intervals;
        Complex[] modes = LeadingPairs(frame, field);
        Complex Exponent(int j) => modes[(j + count) % count] * orbit.Durations[(j + count) % count];

        var (rates, deepest) = (new double[count], 0.0);
        foreach (int first in Enumerable.Range(0, count).Where(j => Exponent(j).Real > 0 && !(Exponent(j - 1).Real > 0)))
        {
            var (end, wayOut) = (first, Complex.Zero);
            while (Exponent(end).Real > 0)
                wayOut += Exponent(end++);
            if (wayOut.Real < LeastDepth || wayOut.Imaginary < LeastWinding)
                continue;

            int start = first;
            for (double decay = 0; decay < wayOut.Real + Margin && Exponent(start - 1).Real < 0;)
                decay -= Exponent(--start).Real;
            for (int j = start; j < end; j++)
                rates[(j + count) % count] = modes[(j + count) % count].Magnitude;
            deepest = Math.Max(deepest, start < first ? wayOut.Real : 0);
        }
        return Array.Exists(rates, rate => rate > 0) ? new(rates, deepest) : null;
    }

    /// <summary>
    /// In the middle of each interval, the complex eigenvalue with the greatest real part; zero if there is none.
    /// </summary>
    private static Complex[] LeadingPairs(OrbitFrame frame, VectorField field)
    {
        PiecewiseOrbit orbit = frame.Orbit;
        int n = orbit.Dimension, columns = n + field.FreeCount;
        var (solver, pairs) = (new EigenvalueSolver(n), new Complex[orbit.Intervals]);
        double[] state = new double[n], rates = new double[n], jacobian = new double[n * columns];
        field.SetFree(orbit.Parameters);
        for (int j = 0; j < pairs.Length; j++)
        {
            for (int i = 0; i < n; i++)
                state[i] = PiecewiseOrbit.Evaluate(orbit.Polynomial(j, i), 0.5);
            field.Linearize(state, rates, jacobian);
            pairs[j] = Array.Find(solver.Solve(jacobian, columns, frame.Scales) ?? [], value => value.Imaginary > 0);
        }
        return pairs;
    }
}
