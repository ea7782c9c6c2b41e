using Continuation.Numerics;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// Judges a mesh and designs a better one by equidistribution (de Boor). The fifth derivative is estimated from the jumps
/// of the fourth, and set against the local speed: ω = (|x⁽⁵⁾|/|ẋ|)^¼ is the rate at which the orbit changes character,
/// and hω is an interval's load. Because the measure is relative, slow passages by a saddle or along a canard are
/// resolved as well as spikes are, and the direction of the flow, which the multipliers depend on, is right everywhere.
/// </summary>
internal sealed class MeshMonitor
{
    public const int FewestIntervals = 12;

    // Movement within an interval that is less than this, in scaled variables, is lost in the corrector's tolerance.
    private const double SmallestMovement = 1e-9;

    // How fast the local mesh size may grow with time. It keeps neighbouring intervals within a factor of about two.
    private const double Grading = 0.6;

    // The greatest value over the unit interval of the integral of the Gauss node polynomial.
    private const double ErrorConstant = 8.8e-4;

    // A population that is nearly extinct still decides when the next outbreak comes, so its rate of growth must be resolved
    // however small it is. The bound is for where rounding has taken it through zero.
    private const double MostPopulationLoad = 4;

    // The error of a step is about 1e-6 times its movement and the eighth power of its load. The errors of neighbouring
    // steps add up where random ones would cancel, and the estimate must cover that too.
    private const double StepErrorConstant = 5e-5;

    // An oscillation that must be resolved puts this load on an interval for each radian.
    private const double LoadPerRadian = 0.65;

    private readonly double[] loads;

    public MeshMonitor(PiecewiseOrbit orbit, ReadOnlySpan<double> scales, ReadOnlySpan<int> populations, bool periodic,
        SlowPassage? passage = null)
    {
        int count = orbit.Intervals;
        double[] h = orbit.Durations;
        (loads, StepErrors) = (new double[count], new double[count]);
        for (int j = 0; j < count; j++)
        {
            int before = j > 0 ? j - 1 : periodic ? count - 1 : 1, after = j < count - 1 ? j + 1 : periodic ? 0 : count - 2;
            double toBefore = h[j] / h[before], toAfter = h[j] / h[after];
            double powerBefore = toBefore * toBefore * toBefore * toBefore, powerAfter = toAfter * toAfter * toAfter * toAfter;
            double jumpBefore = 0, jumpAfter = 0, movement = 0;
            for (int i = 0; i < scales.Length; i++)
            {
                ReadOnlySpan<double> c = orbit.Polynomial(j, i);
                double weight = 1 / (scales[i] * scales[i]), advance = c[1] + c[2] + c[3] + c[4];
                double left = c[4] - (powerBefore * orbit.Polynomial(before, i)[4]);
                double right = c[4] - (powerAfter * orbit.Polynomial(after, i)[4]);
                jumpBefore += weight * left * left;
                jumpAfter += weight * right * right;
                movement += weight * advance * advance;
            }

            // h⁵ |x⁽⁵⁾| / 24, averaged over the two sides.
            double fifth = (Math.Sqrt(jumpBefore) * toBefore / (1 + toBefore)) + (Math.Sqrt(jumpAfter) * toAfter / (1 + toAfter));
            Error = Math.Max(Error, ErrorConstant * fifth);
            double relative = 24 * fifth / (Math.Sqrt(movement) + SmallestMovement);
            loads[j] = Math.Sqrt(Math.Sqrt(relative));
            StepErrors[j] = StepErrorConstant * 24 * fifth * Math.Min(relative, 24);
            loads[j] = Math.Max(loads[j], LoadPerRadian * h[j] * (passage?.Rates[j] ?? 0));
            foreach (int i in populations)
            {
                ReadOnlySpan<double> c = orbit.Polynomial(j, i);
                loads[j] = double.MaxNumber(loads[j], Math.Min(Math.Abs(c[1] / c[0]), MostPopulationLoad));
            }
            HeaviestLoad = Math.Max(HeaviestLoad, loads[j]);
        }
        Grade(h, periodic);
        TotalLoad = loads.Sum();
    }

    /// <summary>An estimate of the greatest error between mesh points, in scaled variables.</summary>
    public double Error { get; }

    /// <summary>For each interval, an estimate of the error that it adds at its end, in scaled variables.</summary>
    public double[] StepErrors { get; }

    public double HeaviestLoad { get; }

    public double TotalLoad { get; }

    /// <summary>How many intervals would give each this load.</summary>
    public int IntervalsFor(double load) =>
        Math.Max(FewestIntervals, Simd.Width * (int)Math.Ceiling(Math.Min(TotalLoad / load, 1e8) / Simd.Width));

    /// <summary>Positions, in units of the present intervals, that share the load evenly.</summary>
    public double[] Equidistribute(int intervals)
    {
        var positions = new double[intervals + 1];
        double passed = 0;
        for (int k = 1, j = 0; k < intervals; k++)
        {
            double goal = TotalLoad * k / intervals;
            while (j < loads.Length - 1 && passed + loads[j] < goal)
                passed += loads[j++];
            positions[k] = j + ((goal - passed) / loads[j]);
        }
        positions[intervals] = loads.Length;
        return positions;
    }

    /// <summary>Raises loads so that 1/ω changes no faster than the grading allows, sweeping each way.</summary>
    private void Grade(double[] h, bool periodic)
    {
        const double LightestLoad = 0.02;
        int count = loads.Length;
        var sizes = new double[count];
        for (int j = 0; j < count; j++)
            sizes[j] = h[j] / Math.Max(loads[j], LightestLoad);
        int links = periodic ? count + (count / 2) : count - 1;
        for (int k = 0, j = 0; k < links; k++, j = j + 1 == count ? 0 : j + 1)
            Limit(j, j + 1 == count ? 0 : j + 1);
        for (int k = 0, j = count - 1; k < links; k++, j = j == 0 ? count - 1 : j - 1)
            Limit(j, j == 0 ? count - 1 : j - 1);
        for (int j = 0; j < count; j++)
            loads[j] = h[j] / sizes[j];

        void Limit(int from, int to) => sizes[to] = double.MinNative(sizes[to], sizes[from] + (Grading * (h[from] + h[to]) / 2));
    }
}
