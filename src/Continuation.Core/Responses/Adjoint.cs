using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Cycles.NormalForms;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Responses;

/// <summary>
/// The gradient Z of the asymptotic phase along a cycle u of u′ = F(u). It is the periodic solution of
///
///     Z′ = -DF(u)ᵀ Z,    Z · F(u) = 1,
///
/// found by collocation on the cycle's own mesh, so the cycle need not be stable. Z may bend where u does not, as before the jump
/// of a relaxation oscillator, so both are solved again on finer meshes that suit the two, until two results agree.
/// </summary>
/// <param name="Frame">The cycle.</param>
/// <param name="Gradient">Z, on the same mesh.</param>
/// <param name="Error">An estimate of its error, relative to each component's greatest size.</param>
internal sealed record Adjoint(OrbitFrame Frame, PiecewiseOrbit Gradient, double Error)
{
    // A component smaller than this part of the largest, in scaled variables, is measured by that.
    private const double Negligible = 1e-4;

    // Each mesh has so many times the intervals of the last, which gains a factor of about ten.
    private const double Refinement = 1.6;

    // Meshes are refined while the intervals times the cube of the dimension stay below this: some seconds' worth.
    private const double MostWork = 2e8;

    private const int MostIntervals = 20_000;

    /// <summary>The mean distance of Z · F from 1, with no allowance for cancellation.</summary>
    private double NormalisationError { get; init; }

    /// <summary>Null if the guess leads to no cycle, or the cycle has a second multiplier at 1.</summary>
    public static Adjoint? Of(Problem problem, double[] guess, AdjointAccuracy accuracy)
    {
        var system = new CycleSystem(problem);
        var corrector = new Corrector(system);
        Adjoint? Solve(double[] u)
        {
            // Beside a fold the cycle exists only to one side of its stored parameter.
            OrbitFrame frame = system.FrameAt(u);
            var atParameter = accuracy.FixesParameter ? corrector.Solve(u, frame, Vectors.Unit(u.Length, ^1), Corrector.FineTolerance, lenient: true) : null;
            return (atParameter ?? corrector.Solve(u, frame, null, Corrector.StepTolerance, lenient: true)) is { } solution
                ? On(system.FrameAt(solution.U), system)
                : null;
        }

        Adjoint? last = Solve(guess), best = null;
        if (last?.NormalisationError < accuracy.NormalisationTolerance)
            return last;
        for (int meshes = 1; last is not null && meshes < accuracy.MostMeshes && !(best?.Error < accuracy.Tolerance); meshes++)
        {
            problem.Cancellation.ThrowIfCancellationRequested();
            int intervals = Simd.Width * (int)Math.Ceiling(Refinement * last.Gradient.Intervals / Simd.Width);
            if (best is not null && (intervals > MostIntervals || intervals * Math.Pow(problem.Dimension, 3) > MostWork))
                break;
            Adjoint? finer = Solve(last.Frame.Orbit.Resample(last.Monitor().Equidistribute(intervals)));
            if (finer is not null)
            {
                double error = Math.Max(finer.Error, finer.DistanceTo(last));
                if (!(error > best?.Error))
                    best = finer with { Error = error };
            }

            last = finer;
        }
        problem.Cancellation.ThrowIfCancellationRequested();
        return best;
    }

    /// <summary>The phase condition keeps a cycle's time in place when its mesh changes, so the two are compared at equal parts of their periods.</summary>
    public double DistanceTo(Adjoint other)
    {
        double[] sizes = Sizes(), theirs = new double[sizes.Length];
        PiecewiseOrbit.Interpolant course = other.Gradient.AsInterpolant();
        return Enumerable.Range(0, Gradient.Intervals).Max(j =>
        {
            course(Gradient.Times[j] / Gradient.Period * other.Gradient.Period, theirs);
            return Vectors.ScaledDistance(Gradient.MeshPoint(j), theirs, sizes);
        });
    }

    /// <summary>On one mesh. Its error is the deviation of Z · F from 1, which also shows a jump in F that the equation for Z ignores.</summary>
    private static Adjoint? On(OrbitFrame frame, CycleSystem system)
    {
        int n = frame.Problem.Dimension;
        var f = new OrbitExpansion(system.Field, frame);
        var (inside, mesh) = new DensePeriodicSystem(f.AdjointVariations()).Eigenfunction(0);

        // Along a canard the product is what is left of huge terms, so each point counts by how little cancels there.
        double Product(int point) => Vectors.Dot(inside[0].AsSpan(point * n, n), f.Flow.AsSpan(point * n, n));
        double Size(int point) => Enumerable.Range(point * n, n).Sum(k => Math.Abs(inside[0][k] * f.Flow[k]));
        (double Product, double Size)[] points = [.. Enumerable.Range(0, f.Flow.Length / n).Select(point => (Product(point), Size(point)))];
        double Weight(int point) => f.Durations[point / Stages.Count] / (points[point].Size * points[point].Size);
        double product = points.Select((point, k) => Weight(k) * point.Product).Sum() / points.Select((_, k) => Weight(k)).Sum();
        double MeanDeviation(Func<int, double> unit) =>
            points.Select((point, k) => f.Durations[k / Stages.Count] * Math.Abs(point.Product - product) / unit(k)).Sum()
            / (Stages.Count * frame.Orbit.Period);

        double[] z = [.. frame.U];
        for (int j = 0; j < f.Durations.Length; j++)
        {
            for (int i = 0; i < n; i++)
            {
                for (int node = 0; node <= Stages.Count; node++)
                {
                    double scaled = node == 0 ? mesh[0][(j * n) + i] : inside[0][(((j * Stages.Count) + node - 1) * n) + i];
                    z[frame.Layout.Index(j, i, node)] = scaled / (product * frame.Scales[i]);
                }
            }
        }

        if (!Vectors.AllFinite(z))
            return null;
        var gradient = new PiecewiseOrbit(z, n, frame.Layout.Parameters);
        return new(frame, gradient, MeanDeviation(k => points[k].Size)) { NormalisationError = MeanDeviation(_ => Math.Abs(product)) };
    }

    private double[] Sizes()
    {
        var extent = new OrbitExtent(Gradient);
        double[] sizes = [.. extent.Maximum.Zip(extent.Minimum, (most, least) => Math.Max(most, -least))];
        double largest = sizes.Zip(Frame.Scales, (size, scale) => size * scale).Max();
        return [.. sizes.Zip(Frame.Scales, (size, scale) => Math.Max(size, Negligible * largest / scale))];
    }

    private MeshMonitor Monitor()
    {
        int n = Gradient.Dimension;
        PiecewiseOrbit.Interpolant cycle = Frame.Orbit.AsInterpolant(), gradient = Gradient.AsInterpolant();
        void Both(double time, Span<double> values)
        {
            cycle(time, values[..n]);
            gradient(time, values[n..]);
        }

        return new(new(PiecewiseOrbit.Discretize(Both, 2 * n, Gradient.Times, []), 2 * n, 0), [.. Frame.Scales, .. Sizes()], [], periodic: true);
    }
}
