using Continuation.Cycles;
using Continuation.Identity;
using Continuation.Numerics;
using Continuation.Threads;
using Continuation.Tracing;

namespace Continuation.Exploration.Sources;

/// <summary>
/// Traces the branch through a cycle until it ends or runs into a known one. Another thread may have done so as soon as a
/// simulation found the cycle, knowing no branches. That result is the very same if none of its steps comes near one.
/// </summary>
internal sealed class CycleTracer : IDisposable
{
    private readonly Problem problem;
    private readonly Policy policy;
    private readonly WorkerPool workers;
    private readonly Speculation<(ContinuationPoint Start, Bifurcation[] Ends), (TracedBranch Branch, Atlas Blank)> ahead;
    private volatile Bifurcation[] ends;

    public CycleTracer(Problem problem, Policy policy, WorkerPool workers, IEnumerable<Bifurcation> equilibriumBifurcations)
    {
        (this.problem, this.policy, this.workers, ends) = (problem, policy, workers, [.. equilibriumBifurcations]);
        ahead = new(workers, (key, cancellation) =>
        {
            var blank = new Atlas(new(problem, BranchKind.Cycle)) { Asked = [] };
            return (Trace(key.Start, key.Ends, blank, cancellation), blank);
        });
    }

    public void Dispose() => ahead.Dispose();

    /// <summary>May be called on any thread.</summary>
    public void Prefetch(ContinuationPoint start, CancellationToken cancellation) => ahead.Offer((start, ends), cancellation);

    /// <summary>For a start that is not needed after all.</summary>
    public void CancelPrefetch(ContinuationPoint start) => ahead.Drop((start, ends));

    public TracedBranch Through(ContinuationPoint start, IReadOnlyList<Bifurcation> equilibriumBifurcations, Atlas atlas)
    {
        if (equilibriumBifurcations.Count != ends.Length)
            ends = [.. equilibriumBifurcations];
        if (ahead.TakeIfBegun((start, ends)) is not var ((branch, blank), cost)
            || blank.Asked!.Any(step => atlas.FirstAlong(step.From, step.To) is not null))
        {
            return Trace(start, ends, atlas, problem.Cancellation);
        }
        WorkMeter.Charge(cost);
        return branch;
    }

    private TracedBranch Trace(ContinuationPoint start, Bifurcation[] bifurcations, Atlas atlas, CancellationToken cancellation)
    {
        var traced = new CycleBranch(problem with { Cancellation = cancellation }, bifurcations, atlas: atlas)
        {
            UnstableWork = policy.UnstableWork,
            FirstRules = policy.Plane?.EndAtImagesIn(atlas, problem) ?? [],
        };
        traced.FollowThrough(start, workers);
        return traced.Branch;
    }
}
