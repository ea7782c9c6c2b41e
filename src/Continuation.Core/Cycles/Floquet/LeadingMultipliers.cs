using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Floquet;

/// <summary>
/// The largest multipliers of a large model's cycle, as the <see cref="DominantSubspace"/> of the variational equation across the flow.
/// An orbit that <see cref="Shooting"/> cuts into K segments maps all K junctions at once, each to the next. The eigenvalues of that are the
/// K-th roots of the multipliers, which may therefore be of any size.
/// </summary>
internal sealed class LeadingMultipliers(VectorField field, StageSolver solver) : IFloquetAnalysis
{
    // With |hλ| below this, a substep gets a mode's factor right to about 1e-3. Any faster decay it gives as at least e to this power.
    private const double ResolvedStep = 3;

    // On the usual mesh h and λ change by less than a factor of two from one interval to the next. So a mode that one interval leaves unresolved
    // is damped as in so many such intervals, 1 + 2 (1/2 + 1/4 + …). A finer mesh has more in proportion.
    private const double StiffIntervals = 3;

    // An orbit that needs more, on average, has no bounds on its multipliers.
    private const int MostSubsteps = 24;

    // A smaller multiplier is only estimated.
    private const double Smallest = 1e-4;

    // A root's angle is that of a negative multiplier if it is this near.
    private const double SameAngle = 1e-7;

    private readonly int n = field.Dimension;
    private readonly VariationalFlow variations = new(field, solver);
    private readonly Stiffness stiffness = new(field.Dimension, field.Pattern);
    private readonly EigenvalueBounds frozen = new(field);

    public FloquetSpectrum? Examine(ReadOnlySpan<double> u, OrbitFrame frame, double[] scales)
    {
        OrbitLayout layout = frame.Layout;
        field.SetFree(u[^layout.Parameters..]);
        double[][] flows = Flows(u, layout, scales);
        void NormalMap(int interval, Span<double> x)
        {
            variations.Apply(interval, x);
            Vectors.AddScaled(x, -Vectors.Dot(x, flows[interval]), flows[interval]);
        }

        // A mode that decays too fast to be resolved must be damped by more than the orbit can amplify it.
        double damping = ResolvedStep * Math.Max(StiffIntervals, StiffIntervals * MeshController.UsualLoad / frame.Monitor.HeaviestLoad);
        double[] needed = SubstepsForGrowth(u, layout, scales);
        Shooting? shooting = null;
        for (double least = 0, enough = 1; enough > least; enough = Math.Min(Math.Ceiling(shooting.LogGrowth / damping), MostSubsteps))
        {
            least = enough;
            int[] substeps = [.. needed.Select(count => (int)Math.Max(least, double.MinNumber(count, MostSubsteps)))];
            if (!variations.Factor(u, layout, scales, substeps))
                return null;
            shooting = Shooting.Plan(NormalMap, layout.Intervals, n);
        }

        double defect = Math.Abs(TrivialLog(flows));
        int segments = shooting!.Segments;
        double leastRoot = Math.Pow(Smallest, 1.0 / segments);
        if (!double.IsFinite(defect) || DominantSubspace.Of(x => MapJunctions(x, shooting, NormalMap), segments * n, leastRoot) is not { } found)
            return null;
        FloquetSpectrum spectrum = Read(found, segments, defect);
        bool isResolved = needed.Max() <= MostSubsteps && shooting.LogGrowth <= damping * MostSubsteps;
        return found.IsComplete && isResolved ? spectrum : spectrum.WithoutBounds(0, estimated: spectrum.Unstable);
    }

    /// <summary>Takes the multipliers down to the first that has not converged. If none of those is stable, that one's estimate is added.</summary>
    private static FloquetSpectrum Read(DominantSubspace found, int segments, double defect)
    {
        double smallest = Math.Min(found.FirstUnconverged?.Value.Magnitude ?? 0, 1), sector = Math.PI / segments;
        Multiplier Power(Complex root, double angle) => new(
            segments * SignedLog.Of(root.Magnitude).Log,
            Math.Abs(angle - sector) < SameAngle ? Math.PI : Math.IEEERemainder(segments * angle, Math.Tau));
        static double Angle(Complex root) => root.Imaginary != 0 ? root.Phase : root.Real < 0 ? Math.PI : 0;
        bool IsPrincipal(Complex root) => Angle(root) > SameAngle - sector && Angle(root) < sector + SameAngle;
        IEnumerable<Complex> roots = found.Eigenvalues.Where(root => root.Magnitude >= smallest && IsPrincipal(root));
        List<Multiplier> kept = [.. roots.Select(root => Power(root, Angle(root)))];
        double error = defect;
        if (!kept.Exists(multiplier => multiplier.LogModulus < -DominantSubspace.CopyDistance))
        {
            kept.Add(Power(found.FirstUnconverged?.Value ?? 0, 0));
            error = Math.Max(error, double.MinNumber(1, segments * (found.FirstUnconverged?.Residual ?? 0) / smallest));
        }

        Multiplier[] multipliers = [.. kept];
        FloquetSpectrum.Sort(multipliers);
        var bounds = Array.ConvertAll(multipliers, multiplier => FloquetSpectrum.Bound(multiplier.LogModulus, defect));
        return new([.. multipliers], bounds, defect, error);
    }

    /// <summary>Carries every junction's perturbation to the next.</summary>
    private void MapJunctions(double[] junctions, Shooting shooting, Shooting.Map map)
    {
        for (int segment = 0; segment < shooting.Segments; segment++)
        {
            for (int j = shooting.Cuts[segment]; j < shooting.Cuts[segment + 1]; j++)
                map(j, junctions.AsSpan(segment * n, n));
        }
        double[] last = junctions[^n..];
        Array.Copy(junctions, 0, junctions, n, junctions.Length - n);
        last.CopyTo(junctions, 0);
    }

    /// <summary>The unit direction of the flow at the end of each interval, where Radau's polynomial satisfies the equations.</summary>
    private double[][] Flows(ReadOnlySpan<double> u, OrbitLayout layout, double[] scales)
    {
        double[][] flows = [.. Enumerable.Range(0, layout.Intervals).Select(_ => new double[n])];
        Stages weights = layout.Scheme.SlopeWeights(Lanes.One);
        for (int group = 0; group < layout.Groups; group++)
        {
            ReadOnlySpan<Lanes> x = layout.Starts(u, group);
            ReadOnlySpan<Stages> inside = layout.Inside(u, group);
            for (int i = 0; i < n; i++)
            {
                Lanes slope = weights.Dot(inside[i] - x[i]) / scales[i];
                for (int lane = 0; lane < Width; lane++)
                    flows[(lane * layout.Groups) + group][i] = slope[lane];
            }
        }
        Array.ForEach(flows, flow => Vectors.Scale(flow, 1 / Vectors.Length(flow)));
        return flows;
    }

    /// <summary>The logarithm of the trivial multiplier: zero but for discretisation.</summary>
    private double TrivialLog(double[][] flows) => Enumerable.Range(0, flows.Length).Sum(j =>
    {
        double[] carried = [.. flows[(j + flows.Length - 1) % flows.Length]];
        variations.Apply(j, carried);
        return Math.Log(Math.Abs(Vectors.Dot(carried, flows[j])));
    });

    /// <summary>
    /// Radau damps whatever it does not resolve, so each group needs substeps for the modes that do not decay: by a cheap estimate of
    /// the growth in it, and by the true leading eigenvalues at the start of the longest interval.
    /// </summary>
    private double[] SubstepsForGrowth(ReadOnlySpan<double> u, OrbitLayout layout, double[] scales)
    {
        double[] needed = new double[layout.Groups], state = new double[n];
        int longest = 0;
        for (int j = 1; j < layout.Intervals; j++)
            longest = u[layout.LogDurationIndex(j)] > u[layout.LogDurationIndex(longest)] ? j : longest;
        for (int i = 0; i < n; i++)
            state[i] = u[layout.Index(longest, i, 0)];
        double[] point = [.. state, .. u[^layout.Parameters..]];
        Complex[]? modes = frozen.At(point, [.. scales, .. new double[layout.Parameters]], () => null, critical: n)?.Eigenvalues;
        double rate = modes?.Where(value => !FrozenModes.Decays(value)).Select(Complex.Abs).Append(0).Max() ?? double.PositiveInfinity;
        for (int group = 0; group < layout.Groups; group++)
        {
            Lanes growth = stiffness.Estimate(variations.Jacobian(u, layout, group)).Growth, duration = layout.Durations(u, group);
            needed[group] = Math.Ceiling(Math.Max(Largest(duration * growth), rate * Largest(duration)) / ResolvedStep);
        }
        return needed;
    }
}
