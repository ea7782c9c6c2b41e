using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Continuation.Cycles.Collocation;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Floquet;

/// <summary>
/// The Floquet multipliers of a collocation solution. A mesh that resolves the orbit may be far too coarse for its stiff
/// modes, so the variational equation is integrated in substeps, and the transfer matrices go to the periodic Schur
/// algorithm. Liouville's formula checks the result, and in the plane is the result.
/// </summary>
/// <param name="field">The equations.</param>
/// <param name="solver">The solver for the stages of a substep.</param>
/// <param name="fastModesAreSpurious">Whether modes too fast to resolve may simply be damped, as those of a discretised history may.</param>
internal sealed class FloquetAnalysis(VectorField field, StageSolver solver, bool fastModesAreSpurious) : IFloquetAnalysis
{
    // With |hλ| below this, four-point Gauss collocation gets a mode's factor right to 1e-3, and to 4e-8 at |hλ| = 1.
    private const double ResolvedStep = 3;

    // A stiff interval gets so many substeps that it alone damps a mode by more than the whole orbit can amplify it.
    // A mode that decays and is left unresolved is then stable whatever its exact rate.
    private const int LeastStiffSubsteps = 6;

    // An orbit that needs more has multipliers only by the adiabatic estimate.
    private const int MostSubsteps = 1024;

    // The multipliers' product may fall short of Liouville's by this part of its logarithm before growth counts as missed.
    private const double LiouvilleSlack = 0.25;

    // Stiffness multiplies the orbit's error in f(x); beyond this |hλ| the polynomial's own slope gives the flow better.
    private const double StiffInterval = 15;

    // No mesh that the monitor accepts integrates worse. A greater estimate comes from rates that are all rounding, as beside a saddle.
    private const double PoorestQuadrature = 1e-3;

    // Beyond so many variables, a factor of the periodic Schur algorithm costs more than the substep that it stands for.
    private const int CheapFactors = 8;

    // A mode that decays by more than this logarithm in each substep has a multiplier far below rounding.
    private const double SlowSpread = 1;

    private readonly int n = field.Dimension;
    private readonly Stiffness stiffness = new(field.Dimension, field.Pattern);
    private readonly PassiveVariables passive = new(field.Dimension, field.Pattern);
    private readonly FrozenModes frozen = new(field.Dimension, field.Pattern);
    private readonly NormalProduct product = new(field.Dimension);
    private readonly SubstepRuns runs = new(field.Dimension);
    private readonly AlignedBuffer<StageMatrix> factors = new(solver.Size);
    private readonly AlignedBuffer<Stages> workspace = new(field.Dimension);
    private readonly Stages[] slopes = new Stages[field.Dimension], substepJacobian = new Stages[field.Pattern.Length];
    private readonly Lanes[] transfer = new Lanes[field.Dimension * field.Dimension], state = new Lanes[field.Dimension];
    private readonly Lanes[] flow = new Lanes[field.Dimension], otherFlow = new Lanes[field.Dimension];
    private readonly ScaledEigenvalue[] eigenvalues = new ScaledEigenvalue[field.Dimension - 1];
    private readonly double[] inverseScales = new double[field.Dimension];
    private Stages[] jacobians = [];
    private Lanes[] durations = [], meshFlows = [];

    // For each interval, estimates of the greatest |hλ| and of the greatest real part of hλ.
    private Lanes[] radii = [], growths = [];
    private Plan plan;

    private static CollocationScheme Gauss => CollocationScheme.Gauss;

    private int Entries { get; } = field.Pattern.Length;

    public FloquetSpectrum? Examine(ReadOnlySpan<double> u, OrbitFrame frame, double[] scales)
    {
        OrbitLayout layout = frame.Layout;
        field.SetFree(u[^layout.Parameters..]);

        // The check in the plane holds in any norm, and is easiest on the quadrature in one that makes the orbit round.
        double Swing(int i) => frame.Extent.Maximum[i] - frame.Extent.Minimum[i];
        for (int i = 0; i < n; i++)
            inverseScales[i] = 1 / (n == 2 && Swing(i) > 0 ? Swing(i) : scales[i]);
        var (divergence, amplification, error) = Survey(u, layout);
        if (!double.IsFinite(divergence))
            return null;
        if (n == 2)
            return FloquetSpectrum.Planar(divergence, error);

        passive.Find(jacobians.AsSpan(0, layout.Groups * Entries));
        plan = fastModesAreSpurious ? PlanForGrowth(layout, divergence) : PlanForAllModes(layout, scales, divergence, amplification);
        return Integrate(u, layout, scales, isSurveyed: !fastModesAreSpurious && runs.Steps == layout.Groups);
    }

    /// <summary>It takes the same substeps, which spares the survey and makes a difference of the two smooth.</summary>
    public FloquetSpectrum? ExamineBeside(ReadOnlySpan<double> u, OrbitFrame frame)
    {
        if (n == 2 || plan.Undamped is not null)
            return Examine(u, frame, frame.Scales);
        OrbitLayout layout = frame.Layout;
        field.SetFree(u[^layout.Parameters..]);
        Span<SubstepRuns.Demand> demands = runs.Demands(layout);
        for (int group = 0; group < layout.Groups; group++)
        {
            durations[group] = layout.Durations(u, group);
            for (int lane = 0, j = group; lane < Width; lane++, j += layout.Groups)
                demands[j] = demands[j] with { Duration = Lane(durations[group], lane) };
        }
        return Integrate(u, layout, frame.Scales, isSurveyed: false);
    }

    /// <summary>An even number of substeps, since Radau gives a stiff mode a negative factor.</summary>
    private static double StiffSubsteps(double amplification) => 2 * Math.Ceiling((LeastStiffSubsteps + (amplification / ResolvedStep)) / 2);

    /// <summary>Substeps that resolve the fastest growth, and leave Radau's scheme to damp whatever is faster.</summary>
    private Plan PlanForGrowth(OrbitLayout layout, double divergence)
    {
        double needed = Math.Ceiling(growths.Take(layout.Groups).Max(Largest) / ResolvedStep);
        PlanSubsteps(layout, 2 * (int)Math.Clamp(needed, 1, MostSubsteps));
        return new(divergence, IsResolved: false, Undamped: null, IsUnbounded: false);
    }

    /// <summary>Substeps that resolve each mode, or damp it by more than the orbit amplifies it.</summary>
    private Plan PlanForAllModes(OrbitLayout layout, double[] scales, double divergence, double amplification)
    {
        bool IsTooStiff(double substeps) => substeps > MostSubsteps && radii.Take(layout.Groups).Max(Largest) > MostSubsteps * ResolvedStep;

        // Fast binding makes the cheap estimate of growth far too great, and only the true eigenvalues show that none is there.
        double enough = StiffSubsteps(amplification);
        FrozenModes.Estimate? estimate = null;
        if (IsTooStiff(enough) || !IsEstimateSound(layout, scales, enough))
            (estimate, enough) = (Resurvey(layout, scales), double.PositiveInfinity);
        if (!IsTooStiff(enough))
        {
            bool resolved = PlanSubsteps(layout, (int)double.MinNumber(enough, MostSubsteps));
            return new(divergence, resolved, Undamped: null, IsUnbounded: false);
        }

        bool slowModesHold = estimate is { Undamped: not null } or { AllDecay: true } && StiffSubsteps(estimate.SlowAmplification) <= 2 * LeastStiffSubsteps;
        return new(divergence, PlanSubsteps(layout, LeastStiffSubsteps), estimate?.Undamped, IsUnbounded: !slowModesHold);
    }

    /// <summary>
    /// Evaluates the Jacobian at the collocation points. Returns the integral of its trace, and that of the fastest growth.
    /// In the plane also an error for the first: that of ∮ d log|f|, which should be zero, relative to the size of each integrand.
    /// </summary>
    private (double Divergence, double Amplification, double Error) Survey(ReadOnlySpan<double> u, OrbitLayout layout)
    {
        Reserve(ref jacobians, layout.Groups * Entries);
        Reserve(ref durations, layout.Groups);
        Reserve(ref radii, layout.Groups);
        Reserve(ref growths, layout.Groups);
        Lanes divergence = default, amplification = default, trivial = default, traceSize = default, trivialSize = default;
        for (int group = 0; group < layout.Groups; group++)
        {
            Span<Stages> jacobian = jacobians.AsSpan(group * Entries, Entries);
            ReadOnlySpan<Lanes> states = MemoryMarshal.Cast<Stages, Lanes>(layout.Inside(u, group));
            field.Linearize(states, Stages.Flatten(slopes), Stages.Flatten(jacobian), Stages.Count);
            Lanes duration = durations[group] = layout.Durations(u, group);
            Stages trace = stiffness.Trace(jacobian);
            divergence += duration * Gauss.Quadrature.Dot(trace);
            if (n == 2)
            {
                Stages acceleration = Acceleration(jacobian);
                trivial += duration * Gauss.Quadrature.Dot(acceleration);
                (traceSize, trivialSize) = (traceSize + (duration * trace.MaxAbs()), trivialSize + (duration * acceleration.MaxAbs()));
                continue;
            }
            var (radius, growth) = stiffness.Estimate(jacobian);
            radii[group] = duration * radius;
            growths[group] = duration * growth;
            amplification += duration * growth;
        }
        double relativeError = double.MinNumber(Math.Abs(Vector256.Sum(trivial)) / Vector256.Sum(trivialSize), PoorestQuadrature);
        return (Vector256.Sum(divergence), Vector256.Sum(amplification), Vector256.Sum(traceSize) * relativeError);
    }

    /// <summary>fᵀJf / fᵀf in scaled variables, at the points last evaluated.</summary>
    private Stages Acceleration(ReadOnlySpan<Stages> jacobian)
    {
        Stages form = default, square = default;
        for (int e = 0; e < jacobian.Length; e++)
        {
            var (row, column) = field.Pattern[e];
            if (column < n)
                form = form.Plus(slopes[row] * jacobian[e] * slopes[column], All(inverseScales[row] * inverseScales[row]));
        }
        for (int i = 0; i < n; i++)
            square = square.Plus(slopes[i] * slopes[i], All(inverseScales[i] * inverseScales[i]));
        return new(form.A / square.A, form.B / square.B, form.C / square.C, form.D / square.D);
    }

    /// <summary>Holds the cheap estimates against the true eigenvalues in the stiffest interval. A mode that will be left unresolved must decay.</summary>
    private bool IsEstimateSound(OrbitLayout layout, double[] scales, double substeps)
    {
        ReadOnlySpan<double> all = Scalars(radii.AsSpan(0, layout.Groups));
        int stiffest = 0;
        for (int at = 1; at < all.Length; at++)
            stiffest = all[at] > all[stiffest] ? at : stiffest;
        var (group, lane) = Math.DivRem(stiffest, Width);
        foreach (Complex z in frozen.At(jacobians.AsSpan(group * Entries, Entries), lane, durations[group][lane], scales))
        {
            bool underrated = z.Magnitude > ResolvedStep + (2 * all[stiffest]) || z.Real > ResolvedStep + (2 * Largest(growths[group]));
            if (underrated || (z.Magnitude > ResolvedStep * Math.Min(substeps, MostSubsteps) && !FrozenModes.Decays(z)))
                return false;
        }
        return true;
    }

    /// <summary>Raises the estimates to what the true eigenvalues say, in every interval.</summary>
    private FrozenModes.Estimate Resurvey(OrbitLayout layout, double[] scales)
    {
        List<Complex[]> intervals = [];
        for (int at = 0; at < layout.Intervals; at++)
        {
            var (group, lane) = Math.DivRem(at, Width);
            Complex[] modes = frozen.At(jacobians.AsSpan(group * Entries, Entries), lane, durations[group][lane], scales);
            radii[group] = radii[group].WithElement(lane, modes.Select(z => z.Magnitude).Append(radii[group][lane]).Max());
            growths[group] = growths[group].WithElement(lane, modes.Select(z => z.Real).Append(growths[group][lane]).Max());
            intervals.Add(modes);
        }
        return FrozenModes.Integrate(intervals, LeastStiffSubsteps * ResolvedStep);
    }

    /// <summary>Gives each interval the substeps that resolve it, up to so many. Returns whether all get them.</summary>
    private bool PlanSubsteps(OrbitLayout layout, int most)
    {
        Span<SubstepRuns.Demand> demands = runs.Demands(layout);
        bool resolved = true;
        for (int group = 0; group < layout.Groups; group++)
        {
            for (int lane = 0; lane < Width; lane++)
            {
                double radius = Lane(radii[group], lane), needed = Math.Max(1, Math.Ceiling(radius / ResolvedStep));
                resolved &= needed <= most;
                demands[(lane * layout.Groups) + group] =
                    new(Lane(durations[group], lane), radius, Lane(growths[group], lane), needed <= most ? (int)needed : most, needed <= most);
            }
        }
        runs.Partition();
        return resolved;
    }

    /// <summary>Where no interval is divided, the survey's Jacobians are those of the steps.</summary>
    private FloquetSpectrum? Integrate(ReadOnlySpan<double> u, OrbitLayout layout, double[] scales, bool isSurveyed)
    {
        Span<Stages> points = workspace.Span;
        Span<StageMatrix> blocks = factors.Span;
        FindMeshFlows(u, layout);
        runs.Begin(u, meshFlows, flow);
        product.Begin(flow);
        for (int step = 0; step < runs.Steps && !CancellationScope.Stops(n); step++)
        {
            CollocationScheme scheme = runs.Scheme;
            if (!isSurveyed)
            {
                Span<Lanes> states = Stages.Flatten(points);
                runs.Interpolate(scheme.Points.A, states, Stages.Count);
                runs.Interpolate(scheme.Points.B, states[1..], Stages.Count);
                runs.Interpolate(scheme.Points.C, states[2..], Stages.Count);
                runs.Interpolate(scheme.Points.D, states[3..], Stages.Count);
                field.Linearize(states, Stages.Flatten(slopes), Stages.Flatten(substepJacobian), Stages.Count);
            }
            solver.Factor(blocks, isSurveyed ? jacobians.AsSpan(step * Entries, Entries) : substepJacobian, runs.Duration, scheme);
            solver.Transfer(blocks, scheme, scales, inverseScales, points, transfer);
            passive.DecoupleMatrix(transfer);
            double radius = runs.Radius;
            CarryFlow();
            runs.Advance(u, meshFlows, flow);
            CorrectFlow();
            product.Append(transfer, flow, SpreadOf(radius));
        }
        if (CancellationScope.Stops(n) || !product.TryEigenvalues(eigenvalues) || ReadMultipliers() is not { } spectrum)
            return null;
        return plan.IsUnbounded ? spectrum.WithoutBounds(plan.Divergence, plan.Undamped?.Length ?? 0) : spectrum;
    }

    /// <summary>
    /// How far a substep spreads the modes. A cell's fastest gates are only damped, not resolved, so their multipliers have no
    /// digits to lose. Where factors are costly, the spread is that of the slower modes.
    /// </summary>
    private double SpreadOf(double radius) =>
        n > CheapFactors && !plan.IsResolved ? Math.Min(radius, SlowSpread) : Math.Min(radius, ResolvedStep + Math.Log(1 + radius));

    /// <summary>The direction of the flow at every mesh point, in scaled variables.</summary>
    private void FindMeshFlows(ReadOnlySpan<double> u, OrbitLayout layout)
    {
        Reserve(ref meshFlows, layout.Groups * n);
        Span<Lanes> states = Stages.Flatten(workspace.Span), rates = Stages.Flatten(slopes);
        for (int first = 0; first < layout.Groups; first += Stages.Count)
        {
            int count = Math.Min(Stages.Count, layout.Groups - first);
            for (int k = 0; k < count; k++)
            {
                ReadOnlySpan<Lanes> x = layout.Starts(u, first + k);
                for (int i = 0; i < x.Length; i++)
                    states[(i * count) + k] = x[i];
            }
            field.Evaluate(states, rates, count);
            for (int k = 0, group = first; k < count; k++, group++)
            {
                ReadOnlySpan<Lanes> x = layout.Starts(u, group);
                ReadOnlySpan<Stages> inside = layout.Inside(u, group);
                Span<Lanes> direction = meshFlows.AsSpan(group * n, n);
                Lanes stiff = Vector256.GreaterThan(radii[group], All(StiffInterval));
                for (int i = 0; i < x.Length; i++)
                {
                    Lanes ofPolynomial = Gauss.Power(1).Dot(inside[i] - x[i]), ofField = rates[(i * count) + k] * durations[group];
                    direction[i] = Vector256.ConditionalSelect(stiff, ofPolynomial, ofField) * inverseScales[i];
                }
                passive.DecoupleFlow(direction);
            }
        }
    }

    /// <summary>The flow solves the variational equation, and carrying it along is more accurate than evaluating it between mesh points.</summary>
    private void CarryFlow()
    {
        flow.CopyTo(state, 0);
        Array.Clear(flow);
        for (int k = 0; k < n; k++)
            AddScaled(flow, transfer.AsSpan(k * n, n), state[k]);
    }

    /// <summary>Evaluates the flow afresh where a mode grows, which would soon swamp the one that is carried.</summary>
    private void CorrectFlow()
    {
        Lanes grows = Vector256.AndNot(Vector256.GreaterThanOrEqual(runs.Growth, All(ResolvedStep)), runs.IsAtMeshPoint);
        if (grows.ExtractMostSignificantBits() == 0)
            return;
        runs.Interpolate(Lanes.Zero, state, 1);
        field.Evaluate(state, otherFlow, 1);
        runs.Differentiate(state);
        Lanes stiff = runs.Exceeds(StiffInterval);
        for (int i = 0; i < n; i++)
            otherFlow[i] = Vector256.ConditionalSelect(stiff, state[i], otherFlow[i] * runs.Duration) * inverseScales[i];
        passive.DecoupleFlow(otherFlow);
        for (int i = 0; i < n; i++)
            flow[i] = Vector256.ConditionalSelect(grows, otherFlow[i], flow[i]);
    }

    /// <summary>Collects the multipliers. Radau has damped any undamped modes that were too fast for it, and their estimates take their place.</summary>
    private FloquetSpectrum? ReadMultipliers()
    {
        var (divergence, resolved, undamped, _) = plan;
        var multipliers = new Multiplier[n - 1];
        for (int i = 0; i < multipliers.Length; i++)
        {
            var (mantissa, exponent) = eigenvalues[i];
            double argument = mantissa.Imaginary != 0 ? mantissa.Phase : mantissa.Real < 0 ? Math.PI : 0;
            multipliers[i] = new(SignedLog.Of(mantissa.Magnitude).Log + (exponent * Math.Log(2)), argument);
        }
        FloquetSpectrum.Sort(multipliers);
        if (undamped is not null && undamped.Length < n)
        {
            undamped.CopyTo(multipliers.AsSpan(^undamped.Length));
            FloquetSpectrum.Sort(multipliers);
        }
        double sum = multipliers.Sum(multiplier => multiplier.LogModulus), defect = Math.Abs(product.TrivialLog);
        if (!double.IsFinite(sum + defect))
            return null;

        // Decay that went unresolved belongs to the stiffest mode, and the product of all multipliers is positive.
        Multiplier stiffest = multipliers[^1];
        if (!resolved && undamped is null && divergence < sum && stiffest is { Argument: 0 or Math.PI, LogModulus: < -ResolvedStep })
        {
            int negatives = multipliers.SkipLast(1).Count(other => other.Argument == Math.PI);
            multipliers[^1] = new(stiffest.LogModulus + divergence - sum, negatives % 2 * Math.PI);
        }

        // Growth that Liouville's formula has and the multipliers lack could belong to any of those that seem stable.
        double missed = divergence - sum > ResolvedStep + (LiouvilleSlack * Math.Abs(divergence)) && undamped is null ? divergence - sum : 0;
        double Error(Multiplier m) =>
            undamped?.Contains(m) == true ? FrozenModes.Error(m) : m.LogModulus < 0 ? Math.Max(defect, missed) : defect;
        Mode[] bounds = Array.ConvertAll(multipliers, m => FloquetSpectrum.Bound(m.LogModulus, Error(m)));
        return new([.. multipliers], bounds, defect, Math.Max(defect, Math.Abs(sum - divergence) / Math.Max(1, Math.Abs(divergence))));
    }

    /// <summary>What the survey has shown, and what the substeps can achieve.</summary>
    /// <param name="Divergence">The integral of the Jacobian's trace.</param>
    /// <param name="IsResolved">Whether the substeps resolve every mode.</param>
    /// <param name="Undamped">Estimates for the modes that they cannot resolve, and that do not decay.</param>
    /// <param name="IsUnbounded">Whether the other multipliers may be anything.</param>
    private readonly record struct Plan(double Divergence, bool IsResolved, Multiplier[]? Undamped, bool IsUnbounded);
}
