using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>How far one branch of cycles is followed in one direction. It counts work and never time, so every machine stops at the same place.</summary>
/// <param name="system">The branch's system.</param>
/// <param name="doublings">How many doublings lead to the branch.</param>
/// <param name="hopfPoints">Where there are many, their branches share.</param>
/// <param name="workAtStart">The work done before this direction was begun.</param>
internal sealed class CycleBudget(CycleSystem system, int doublings, int hopfPoints, long workAtStart)
{
    // A branch of period 4 or more is followed for so many steps past its first doubling. The cascade ends within them.
    private const int StepsPastDoubling = 4, MostDeepSteps = 60;

    private readonly long mostWork = (WorkPerBranch(system.Problem) << Math.Max(0, doublings - 2)) / Math.Max(1, hopfPoints / 3);
    private int mostSteps = doublings > 1 ? MostDeepSteps : int.MaxValue;

    /// <summary>Some seconds' worth. It is what stops a burster's branch, which adds spike after spike through ever longer canards.</summary>
    public static long WorkPerBranch(Problem problem) => 3_000_000 / Math.Clamp(problem.Dimension, 4, 60);

    public void NoteDoubling(int steps)
    {
        if (doublings > 1)
            mostSteps = Math.Min(mostSteps, steps + StepsPastDoubling);
    }

    /// <summary>The limit that the fitted cycle has reached, if any.</summary>
    public Ending? Check(int steps, long work, MeshKeeper mesh)
    {
        if (steps >= mostSteps)
            return new(EndReason.Limit, $"Left at {Where()}: from period 4 on, a branch is followed {StepsPastDoubling} steps past its next doubling, and {MostDeepSteps} at most.");
        if (Vectors.ScaledSize(system.Scales, system.Problem.Scales) > EquilibriumFollower.Unbounded)
            return new(EndReason.Limit, $"The cycles grow without bound near {Where()}; they were followed to a million times the variables' usual size.");
        return CheckWork(work)
            ?? (mesh.OverBudget ? new(EndReason.Limit, $"At {Where()} the cycles need more than {mesh.IntervalBudget} mesh intervals. Narrow the range, or --freeze a slow variable.") : null);
    }

    public Ending? CheckWork(long work) => work - workAtStart > mostWork
        ? new(EndReason.Limit, $"The branch's budget of work was spent at {Where()}. For a burster, --freeze the slow variable and vary it.") : null;

    private string Where() => system.Problem.Where(system.Orbit.U);
}
