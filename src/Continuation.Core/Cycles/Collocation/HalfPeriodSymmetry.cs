using Continuation.Identity;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// A symmetry of the equations that maps a cycle onto itself half a period later: x(t + T/2) = S x(t) + c, where S exchanges variables
/// and changes signs. It holds along the whole branch, and is imposed there. Otherwise the mesh's own asymmetry pulls the branch points
/// apart, and on a canard, which amplifies it beyond any precision, leads the branch astray.
/// </summary>
/// <param name="Sources">For each variable, the one that it repeats.</param>
/// <param name="Signs">With what sign.</param>
/// <param name="Shift">c.</param>
internal sealed record HalfPeriodSymmetry(int[] Sources, double[] Signs, double[] Shift)
{
    // A candidate must fit the cycle to this part of each variable's scale.
    private const double RoughFit = 0.01;

    // It must then hold for the equations to this, relative to the rates.
    private const double Exact = 1e-10;

    // Along an orbit the rates are differences of larger terms, and show more rounding.
    private const double ExactAlong = 1e-7;

    private const int Samples = 12, Probes = 3;

    /// <summary>Reads a candidate from a cycle, and returns it if the equations have that symmetry throughout the range.</summary>
    public static HalfPeriodSymmetry? Of(OrbitFrame frame, VectorField field)
    {
        if (Candidate(frame) is not { } rough)
            return null;
        HalfPeriodSymmetry[] candidates = [rough with { Shift = new double[rough.Shift.Length] }, rough.WithExactShift(field, frame)];
        return Array.Find(candidates, turn => turn.Holds(field, frame, rough));
    }

    /// <summary>Positions for a mesh whose two halves are alike.</summary>
    public static double[] MeshFor(OrbitFrame frame)
    {
        PiecewiseOrbit orbit = frame.Orbit;
        double half = orbit.Period / 2;
        double[] first = PiecewiseOrbit.EvenPositions(orbit.Intervals / 2, orbit.PositionAt(half) / (orbit.Intervals / 2));
        return [.. first, .. first[1..^1].Select(position => orbit.PositionAt(orbit.TimeAt(position) + half)), orbit.Intervals];
    }

    /// <summary>Whether the equations have the symmetry at each of an orbit's mesh points.</summary>
    public bool HoldsAlong(OrbitFrame frame, VectorField field)
    {
        field.SetFree(frame.Orbit.Parameters);
        var mismatches = Enumerable.Range(0, frame.Layout.Intervals / 2).Select(j => Mismatch(field, frame.Orbit.MeshPoint(j), frame.Scales)).ToArray();
        return mismatches.Max(pair => pair.Difference) < ExactAlong * mismatches.Max(pair => pair.Rate);
    }

    /// <summary>Averages an orbit, or a change of one, with its image. Half a period is two lanes.</summary>
    public void Symmetrize(Span<double> u, OrbitLayout layout, bool isChange)
    {
        for (int group = 0; group < layout.Groups; group++)
        {
            Span<Lanes> starts = layout.Starts(u, group), inside = Stages.Flatten(layout.Inside(u, group));
            for (int i = 0; i < Sources.Length; i++)
            {
                Lanes sign = Simd.All(Signs[i]), shift = Simd.All(isChange ? 0 : Shift[i]);
                for (int node = 0; node <= Stages.Count && i <= Sources[i]; node++)
                {
                    ref Lanes own = ref node == 0 ? ref starts[i] : ref inside[(i * Stages.Count) + node - 1];
                    ref Lanes source = ref node == 0 ? ref starts[Sources[i]] : ref inside[(Sources[i] * Stages.Count) + node - 1];
                    Lanes mean = (own + (sign * Simd.SwapHalves(source)) + shift) * 0.5;
                    source = sign * (Simd.SwapHalves(mean) - shift);
                    own = mean;
                }
            }
            ref Lanes logDurations = ref layout.LogDurations(u, group);
            logDurations = (logDurations + Simd.SwapHalves(logDurations)) * 0.5;
        }
    }

    private static HalfPeriodSymmetry? Candidate(OrbitFrame frame)
    {
        PiecewiseOrbit orbit = frame.Orbit;
        PiecewiseOrbit.Interpolant course = orbit.AsInterpolant();
        int n = orbit.Dimension;
        double[] mean = frame.Extent.Mean;
        var pairs = new (double[] Now, double[] Later)[Samples];
        for (int k = 0; k < Samples; k++)
        {
            pairs[k] = (orbit.MeshPoint(k * orbit.Intervals / Samples), new double[n]);
            course(orbit.Times[k * orbit.Intervals / Samples] + (orbit.Period / 2), pairs[k].Later);
        }

        var turn = new HalfPeriodSymmetry(new int[n], new double[n], new double[n]);
        for (int i = 0; i < n; i++)
        {
            var (source, sign, least) = (-1, 0, RoughFit * frame.Scales[i]);
            for (int guess = 2 * i; guess < 2 * (i + n); guess++)
            {
                var (other, way, misfit) = (guess / 2 % n, guess % 2 == 0 ? 1 : -1, 0.0);
                for (int k = 0; k < Samples && misfit < least; k++)
                    misfit = Math.Max(misfit, Math.Abs(pairs[k].Later[i] - mean[i] - (way * (pairs[k].Now[other] - mean[other]))));
                if (misfit < least)
                    (source, sign, least) = (other, way, misfit);
            }
            if (source < 0)
                return null;
            (turn.Sources[i], turn.Signs[i], turn.Shift[i]) = (source, sign, mean[i] - (sign * mean[source]));
        }
        IEnumerable<int> variables = Enumerable.Range(0, n);
        bool isInvolution = variables.All(i => turn.Sources[turn.Sources[i]] == i && turn.Signs[turn.Sources[i]] == turn.Signs[i]);
        bool isIdentity = variables.All(i => turn.Sources[i] == i && turn.Signs[i] > 0);
        return isInvolution && !isIdentity ? turn : null;
    }

    private static double[] Generic(OrbitFrame frame, SeededRandom random) =>
        [.. frame.Scales.Select((scale, i) => frame.Extent.Mean[i] + (scale * random.NextSigned() / 4))];

    private double[] Image(double[] x, bool isChange) => [.. Sources.Select((source, i) => (Signs[i] * x[source]) + (isChange ? 0 : Shift[i]))];

    /// <summary>Newton's method on f(S y + c) = S f(y), at a generic y.</summary>
    private HalfPeriodSymmetry WithExactShift(VectorField field, OrbitFrame frame)
    {
        field.SetFree(frame.Orbit.Parameters);
        double[] generic = Generic(frame, new(1)), rates = new double[generic.Length];
        field.Evaluate(generic, rates);
        return RateMatch.Solve(field, Image(rates, isChange: true), Image(generic, isChange: false), frame.Scales) is { } image
            ? this with { Shift = Vectors.Difference(image, Image(generic, isChange: true)) }
            : this;
    }

    private bool Holds(VectorField field, OrbitFrame frame, HalfPeriodSymmetry rough)
    {
        var random = new SeededRandom(2);
        return Vectors.ScaledDistance(Shift, rough.Shift, frame.Scales) < RoughFit && Enumerable.Range(0, Probes).All(_ =>
        {
            field.SetFree([.. frame.Problem.Ranges.Select(range => range.At((1 + random.NextSigned()) / 2))]);
            var (difference, rate) = Mismatch(field, Generic(frame, random), frame.Scales);
            return difference < Exact * rate;
        });
    }

    private (double Difference, double Rate) Mismatch(VectorField field, double[] state, double[] scales)
    {
        double[] here = new double[state.Length], there = new double[state.Length];
        field.Evaluate(state, here);
        field.Evaluate(Image(state, isChange: false), there);
        return (Vectors.ScaledDistance(there, Image(here, isChange: true), scales), Vectors.ScaledSize(here, scales));
    }
}
