namespace Continuation.Tracing;

/// <summary>Checks that the bifurcations found along a branch account for every change of its stability, and notes where that is unknown.</summary>
internal sealed class StabilityLedger(Problem problem, TracedBranch branch)
{
    public static readonly Cause Unexplained = new(
        DiagnosticCode.PointNotLocated,
        Impact.IfNotUnstable,
        "Stability changes near {place}, but no bifurcation could be located there, so the branches born at it may be missing.");

    public static readonly Cause Undecided = new(
        DiagnosticCode.StabilityUndecided,
        Impact.IfNotUnstable,
        "Near {place} the error bound of an eigenvalue or multiplier is too wide to tell its side, so stability is undecided and bifurcations may be missed.");

    public static readonly Cause Neutral = new(
        DiagnosticCode.NeutralMode,
        Impact.IfNotUnstable,
        "Near {place} a mode stays neutral, as at a centre or with a continuous symmetry, so no bifurcations are sought there.");

    private (int Unstable, BranchPoint Point)? expected;
    private int unclearPoints;

    /// <summary>A bracket's change is explained by a bifurcation, or by a note that already casts doubt on stability.</summary>
    public void Account(Bracket bracket, List<IFinding> findings)
    {
        if (expected is var (unstable, point) && findings.Exists(finding => finding is Bifurcation or Note { Cause.Impact: not Impact.None }))
            expected = (unstable + bracket.CountChange, point);
    }

    public void Arrive(ContinuationPoint point, BranchPoint result)
    {
        Spectrum spectrum = point.Spectrum;
        if (spectrum.IsClear && result.Stability != Stability.Undecided)
        {
            if (expected is var (unstable, last) && unstable != spectrum.Unstable)
                branch.Notes.Add(Unexplained.At(result with { UnstableDimension = Math.Min(result.UnstableDimension, last.UnstableDimension) }));
            (expected, unclearPoints) = ((spectrum.Unstable, result), 0);
            return;
        }

        // One point may lie on a bifurcation by chance. Far out, where a branch runs off, rates vanish and nothing is to be seen.
        unclearPoints++;
        if ((unclearPoints == 1 && result.Stability != Stability.Undecided) || (problem.Plain ?? problem).IsFarOut(result.State.AsSpan()))
            return;
        bool isNeutral = result.Stability != Stability.Undecided && Array.TrueForAll(spectrum.Modes, mode => mode.IsClear || mode.IsNeutral);
        branch.Notes.Add((isNeutral ? Neutral : spectrum.WhyUndecided ?? Undecided).At(result));
    }
}
