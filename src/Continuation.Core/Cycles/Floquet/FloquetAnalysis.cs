using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Continuation.Cycles.Collocation;
using Continuation.Models;
using Continuation.Numerics;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Floquet;

/// <summary>
/// The Floquet multipliers of a collocation solution. A mesh that resolves the orbit may be far too coarse for its stiff
/// modes, so the variational equation is integrated in substeps, and the transfer matrices go to the periodic Schur
/// algorithm. Liouville's formula checks the result, and in the plane is the result.
/// </summary>
internal sealed class FloquetAnalysis(VectorField field, StageSolver solver)
{
    // With |hλ| below this, four-point Gauss collocation gets a mode's factor right to 1e-3, and to 4e-8 at |hλ| = 1.
    private const double ResolvedStep = 3;

    // A stiff interval gets so many substeps that it alone damps a mode by more than the whole orbit can amplify it.
    // A mode that is left unresolved is then stable whatever its exact rate. Past the second figure, the result is void.
    private const int LeastStiffSubsteps = 6, MostSubsteps = 1024;

    // Stiffness multiplies the orbit's error in f(x); beyond this |hλ| the polynomial's own slope gives the flow better.
    private const double StiffInterval = 15;

    private readonly int n = field.Dimension;
    private readonly Stiffness stiffness = new(field.Dimension, field.Pattern);
    private readonly PassiveVariables passive = new(field.Dimension, field.Pattern);
    private readonly NormalProduct product = new(field.Dimension);
    private readonly AlignedBuffer<StageMatrix> factors = new(solver.Size);
    private readonly AlignedBuffer<Stages> workspace = new(field.Dimension);
    private readonly Stages[] slopes = new Stages[field.Dimension];
    private readonly Lanes[] transfer = new Lanes[field.Dimension * field.Dimension], state = new Lanes[field.Dimension], flow = new Lanes[field.Dimension];
    private readonly ScaledEigenvalue[] eigenvalues = new ScaledEigenvalue[field.Dimension - 1];
    private readonly double[] inverseScales = new double[field.Dimension];
    private Stages[] jacobians = [];
    private Lanes[] durations = [], reaches = [];
    private double[] growths = [];

    private static CollocationScheme Gauss => CollocationScheme.Gauss;

    /// <summary>How many groups of substeps have been integrated.</summary>
    public long Work { get; private set; }

    private int Entries { get; } = field.Pattern.Length;

    /// <summary>Null if the variational equation is not finite.</summary>
    public CycleReading? Examine(ReadOnlySpan<double> u, OrbitLayout layout, ReadOnlySpan<double> scales)
    {
        field.SetFree(u[^layout.Parameters..]);
        var (divergence, amplification) = Survey(u, layout);
        if (!double.IsFinite(divergence))
            return null;
        if (n == 2)
            return new([new(divergence, 0)], 0, 0);

        for (int i = 0; i < n; i++)
            inverseScales[i] = 1 / scales[i];
        passive.Find(jacobians.AsSpan(0, layout.Groups * Entries));
        bool resolved = true;
        double enough = 2 * Math.Ceiling((LeastStiffSubsteps + (amplification / ResolvedStep)) / 2);
        bool hopeless = enough > MostSubsteps && reaches.Take(layout.Groups).Max(Largest) > MostSubsteps * ResolvedStep;
        FindFlow(u, layout, 0, 0);
        product.Begin(flow);
        for (int group = 0; group < layout.Groups; group++)
        {
            double needed = Math.Max(1, Math.Ceiling(Largest(reaches[group]) / ResolvedStep));

            // An even number, since Radau gives a stiff mode a negative factor.
            int substeps = (int)Math.Min(needed, hopeless ? LeastStiffSubsteps : enough);
            Work += substeps;
            resolved &= substeps == needed;
            Integrate(u, layout, scales, group, substeps, substeps == needed ? Gauss : CollocationScheme.Radau);
        }
        CycleReading? reading = product.TryEigenvalues(eigenvalues) ? Read(divergence, resolved) : null;
        return hopeless && reading is not null ? reading with { Noise = double.PositiveInfinity } : reading;
    }

    /// <summary>Evaluates the Jacobian at the collocation points. Returns the integral of its trace, and that of the fastest growth.</summary>
    private (double Divergence, double Amplification) Survey(ReadOnlySpan<double> u, OrbitLayout layout)
    {
        Reserve(ref jacobians, layout.Groups * Entries);
        Reserve(ref durations, layout.Groups);
        Reserve(ref reaches, layout.Groups);
        Reserve(ref growths, layout.Groups);
        Lanes divergence = default, amplification = default;
        for (int group = 0; group < layout.Groups; group++)
        {
            Span<Stages> jacobian = jacobians.AsSpan(group * Entries, Entries);
            field.Linearize(MemoryMarshal.Cast<Stages, Lanes>(layout.Inside(u, group)), Stages.Flatten(slopes), Stages.Flatten(jacobian), Stages.Count);
            Lanes duration = durations[group] = layout.Durations(u, group);
            divergence += duration * Gauss.Quadrature.Dot(stiffness.Trace(jacobian));
            var (radius, growth) = stiffness.Estimate(jacobian);
            reaches[group] = duration * radius;
            growths[group] = Largest(duration * growth);
            amplification += duration * growth;
        }
        return (Vector256.Sum(divergence), Vector256.Sum(amplification));
    }

    private void Integrate(ReadOnlySpan<double> u, OrbitLayout layout, ReadOnlySpan<double> scales, int group, int substeps, CollocationScheme scheme)
    {
        Span<Stages> jacobian = jacobians.AsSpan(group * Entries, Entries);
        Span<Stages> points = workspace.Span;
        Span<StageMatrix> blocks = factors.Span;
        double reach = Largest(reaches[group]) / substeps, spread = Math.Min(reach, ResolvedStep + Math.Log(1 + reach));
        for (int step = 0; step < substeps; step++)
        {
            if (substeps > 1)
            {
                for (int s = 0; s < Stages.Count; s++)
                    Interpolate(u, layout, group, (step + scheme.Nodes[s]) / substeps, Stages.Flatten(points)[s..], Stages.Count);
                field.Linearize(Stages.Flatten(points), Stages.Flatten(slopes), Stages.Flatten(jacobian), Stages.Count);
            }
            solver.Factor(blocks, jacobian, durations[group] / substeps, scheme);
            solver.Transfer(blocks, scheme, scales, inverseScales, points, transfer);
            passive.CutMatrix(transfer);

            if (step + 1 < substeps && growths[group] < ResolvedStep)
                CarryFlow();
            else if (step + 1 < substeps)
                FindFlow(u, layout, group, (step + 1.0) / substeps);
            else
                FindFlow(u, layout, (group + 1) % layout.Groups, 0);
            if (step + 1 == substeps && group + 1 == layout.Groups)
            {
                for (int i = 0; i < n; i++)
                    flow[i] = FromNext(flow[i]);
            }
            product.Append(transfer, flow, spread);
        }
    }

    private void Interpolate(ReadOnlySpan<double> u, OrbitLayout layout, int group, double theta, Span<Lanes> values, int stride)
    {
        ReadOnlySpan<Lanes> x = layout.Starts(u, group);
        ReadOnlySpan<Stages> inside = layout.Inside(u, group);
        Stages weights = Gauss.ValueWeights(theta);
        for (int i = 0; i < n; i++)
            values[i * stride] = x[i] + weights.Dot(inside[i] - x[i]);
    }

    /// <summary>The flow solves the variational equation. Unless a mode grows, carrying it along is more accurate than evaluating it between mesh points.</summary>
    private void CarryFlow()
    {
        flow.CopyTo(state, 0);
        Array.Clear(flow);
        for (int k = 0; k < n; k++)
            AddScaled(flow, transfer.AsSpan(k * n, n), state[k]);
    }

    /// <summary>The direction of the flow at a point of each interval, in scaled variables.</summary>
    private void FindFlow(ReadOnlySpan<double> u, OrbitLayout layout, int group, double theta)
    {
        Interpolate(u, layout, group, theta, state, 1);
        field.Evaluate(state, flow, 1);
        ReadOnlySpan<Lanes> x = layout.Starts(u, group);
        ReadOnlySpan<Stages> inside = layout.Inside(u, group);
        Stages weights = Gauss.SlopeWeights(theta);
        Lanes stiff = Vector256.GreaterThan(reaches[group], All(StiffInterval));
        for (int i = 0; i < n; i++)
            flow[i] = Vector256.ConditionalSelect(stiff, weights.Dot(inside[i] - x[i]), flow[i] * durations[group]) * inverseScales[i];
        passive.CutFlow(flow);
    }

    private CycleReading? Read(double divergence, bool resolved)
    {
        var multipliers = new Multiplier[n - 1];
        double sum = 0;
        for (int i = 0; i < multipliers.Length; i++)
        {
            var (mantissa, exponent) = eigenvalues[i];
            double argument = mantissa.Imaginary != 0 ? mantissa.Phase : mantissa.Real < 0 ? Math.PI : 0;
            multipliers[i] = new(SignedLog.Of(mantissa.Magnitude).Log + (exponent * Math.Log(2)), argument);
            sum += multipliers[i].LogModulus;
        }
        if (!double.IsFinite(sum + product.TrivialLog))
            return null;
        Array.Sort(multipliers, static (a, b) => a.LogModulus != b.LogModulus ? b.LogModulus.CompareTo(a.LogModulus) : b.Argument.CompareTo(a.Argument));

        // Decay that went unresolved belongs to the stiffest mode, and the product of all multipliers is positive.
        if (!resolved && divergence < sum && multipliers[^1] is { Argument: 0 or Math.PI, LogModulus: < -ResolvedStep } stiffest)
            multipliers[^1] = new(stiffest.LogModulus + divergence - sum, multipliers.SkipLast(1).Count(other => other.Argument == Math.PI) % 2 * Math.PI);
        return new([.. multipliers], Math.Abs(product.TrivialLog), Math.Abs(sum - divergence) / Math.Max(1, Math.Abs(divergence)));
    }
}
