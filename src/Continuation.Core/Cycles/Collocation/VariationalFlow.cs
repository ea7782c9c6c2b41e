using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Cycles.Collocation;

/// <summary>The variational equation of a large model along an orbit, by Radau collocation with each interval cut into substeps.</summary>
internal sealed class VariationalFlow(VectorField field, StageSolver solver)
{
    private readonly IntervalMaps maps = new(solver.Plan, CollocationScheme.Radau);
    private readonly AlignedBuffer<StageMatrix> factors = new(solver.Size);
    private readonly Stages[] states = new Stages[field.Dimension], slopes = new Stages[field.Dimension], jacobian = new Stages[field.Pattern.Length];

    // The first substep of each group, and then their number.
    private int[] firsts = [];

    /// <summary>The Jacobian at the collocation points of one of a group's equal parts. The field's parameters must be the orbit's.</summary>
    public ReadOnlySpan<Stages> Jacobian(ReadOnlySpan<double> u, OrbitLayout layout, int group, int step = 0, int steps = 1)
    {
        for (int s = 0; s < Stages.Count; s++)
            layout.Interpolate(u, group, (step + layout.Scheme.Nodes[s]) / steps, Stages.Flatten(states)[s..]);
        field.Linearize(Stages.Flatten(states), Stages.Flatten(slopes), Stages.Flatten(jacobian), Stages.Count);
        return jacobian;
    }

    /// <summary>Factors so many substeps for each group. False if the work is interrupted.</summary>
    public bool Factor(ReadOnlySpan<double> u, OrbitLayout layout, double[] scales, int[] substeps)
    {
        firsts = new int[substeps.Length + 1];
        maps.Begin(substeps.Sum());
        for (int group = 0; group < substeps.Length && !CancellationScope.IsCancelled; group++)
        {
            for (int step = 0; step < substeps[group]; step++)
            {
                Lanes duration = layout.Durations(u, group) / substeps[group];
                solver.Factor(factors.Span, Jacobian(u, layout, group, step, substeps[group]), duration, layout.Scheme);
                maps.Store(firsts[group] + step, factors.Span, jacobian, duration, scales);
            }
            firsts[group + 1] = firsts[group] + substeps[group];
        }
        return !CancellationScope.IsCancelled;
    }

    /// <summary>Carries a perturbation through an interval.</summary>
    public void Apply(int interval, Span<double> x)
    {
        var (lane, group) = Math.DivRem(interval, firsts.Length - 1);
        for (int step = firsts[group]; step < firsts[group + 1]; step++)
            maps.Apply((lane * firsts[^1]) + step, x);
    }
}
