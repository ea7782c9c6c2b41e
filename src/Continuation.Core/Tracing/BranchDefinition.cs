namespace Continuation.Tracing;

/// <summary>A kind of branch, as the parts that the runner needs. It owns scratch space, and serves one thread.</summary>
internal sealed record BranchDefinition
{
    public required Problem Problem { get; init; }

    /// <summary>What is being followed, for progress reports.</summary>
    public required string Activity { get; init; }

    /// <summary>The corrector of the defining system.</summary>
    public required Corrector Corrector { get; init; }

    /// <summary>Turns a point into a result, with its time course if the flag says so.</summary>
    public required Func<ContinuationPoint, bool, BranchPoint> Describe { get; init; }

    /// <summary>Makes the adaptation for one direction of travel.</summary>
    public required Func<Adaptation> NewAdaptation { get; init; }

    /// <summary>Makes the end rules for one direction of travel, given its start and the branch so far. Earlier ones are asked first.</summary>
    public required Func<ContinuationPoint, TracedBranch, EndRule[]> NewEndRules { get; init; }

    public Detector[] Detectors { get; init; } = [];

    /// <summary>Every so many points keeps its time course.</summary>
    public int OrbitEvery { get; init; } = 1;

    /// <summary>See <see cref="Stepper.CornerStep"/>.</summary>
    public double CornerStep { get; init; } = Stepper.RoughCorner;

    /// <summary>Follows the branch both ways from a point, and leaves it running from low to high parameter.</summary>
    /// <param name="branch">An empty one.</param>
    /// <param name="start">The point.</param>
    /// <param name="firstStep">The length of the first step.</param>
    /// <param name="addsWayBack">May add the second way from another computation, and says whether it has.</param>
    public void FollowBothWays(TracedBranch branch, ContinuationPoint start, double firstStep, Func<bool>? addsWayBack = null)
    {
        branch.Add(branch.Origin = Describe(start, true));
        new Runner(this, branch, start, firstStep).RunToEnd();
        branch.Reverse();
        branch.IsReturning = branch.Vertices.Count > 1;
        if (branch.Start.Reason == EndReason.Closed || branch.Start.Retraces)
            branch.End = branch.Start;
        else if (addsWayBack?.Invoke() != true)
            new Runner(this, branch, start.Reversed(), firstStep).RunToEnd();
        if (branch.End.Reason == EndReason.Closed)
        {
            branch.Vertices.RemoveRange(0, branch.End.LeadIn);
            branch.Start = branch.End;
        }
        if (branch.Vertices[0].Point.Parameters[0] > branch.Vertices[^1].Point.Parameters[0])
            branch.Reverse();
    }

    /// <summary>A start that happens to be a bifurcation would hide it. Returns a point nearby with no mode in its noise, if there is one.</summary>
    public ContinuationPoint StepOffBifurcation(ContinuationPoint start, double firstStep)
    {
        const int Attempts = 3;
        var stepper = new Stepper(Corrector, Problem.Ranges, start, firstStep);
        for (int k = 0; k < Attempts && stepper.Current.Spectrum.HasModeInNoise; k++)
        {
            if (stepper.Advance(double.PositiveInfinity, Problem.Cancellation) is not { AtBoundary: false })
                return start;
        }
        return stepper.Current.Spectrum.HasModeInNoise ? start : stepper.Current;
    }
}
