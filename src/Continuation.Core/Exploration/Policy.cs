using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>
/// How much work each part of a search may take. The amounts are seconds' worth on the <see cref="WorkMeter"/>.
/// </summary>
internal sealed record Policy
{
    // Up to so many variables the allowances are fixed. Beyond, they grow about as the cost of a step does.
    private const double LargeModel = 50;

    // A plane has a dozen slices, which need only cross each curve once between them.
    private const double SliceShare = 0.15;

    private static readonly Dictionary<Stage, double> Seconds = new()
    {
        [Stage.RootSearch] = 2,
        [Stage.Cycles] = 20,
        [Stage.Surroundings] = 0.06,
        [Stage.Checks] = 6,
        [Stage.Rest] = 0.1,
        [Stage.Coexistence] = 1.5,
        [Stage.Details] = 2,
        [Stage.Slivers] = 1,
        [Stage.Sampling] = 0.8,
        [Stage.Unstable] = 0.6,
        [Stage.Columns] = 20,
        [Stage.CycleCurves] = 10,
        [Stage.IssuingCurves] = 4,
        [Stage.Loops] = 4,
    };

    private readonly double factor, unstableFactor;

    public Policy(DiagramOptions options, int dimension)
    {
        (factor, unstableFactor, Resolution) = options.Effort switch
        {
            DiagramEffort.Quick => (0.25, 1, 0.08),
            DiagramEffort.Thorough => (5, 4, 0.01),
            _ => (1.0, 1.0, 0.04),
        };
        factor *= Math.Max(1, Math.Pow(dimension / LargeModel, 1.5));
        Doublings = options.Doublings;
    }

    /// <summary>
    /// No stretch of a complete diagram that is wider than this part of the range lacks a stable branch or a named
    /// attractor.
    /// </summary>
    public double Resolution { get; }

    /// <summary>What lies at the edges of a window narrower than this part of the range comes after all windows.</summary>
    public double NarrowWindow => Resolution / 4;

    /// <summary>A cycle in a gap narrower than this part of the range is listed, but not followed.</summary>
    public double Microscopic => Resolution / 100;

    /// <summary>
    /// Whether this is one of the many lines through a plane. They share the search between them, so each gets a light one.
    /// </summary>
    public bool IsSlice { get; init; }

    /// <summary>For one branch of cycles, in each direction.</summary>
    public long Branch => Work(6);

    /// <summary>For one curve of orbits in a plane, in each direction.</summary>
    public long Curve => Work(2);

    /// <summary>For one simulation.</summary>
    public long Run => Work(0.7);

    /// <summary>The same where cycles are not sought.</summary>
    public long RunToRest => Work(0.03);

    /// <summary>After so much work without a stable cycle, a branch from a Hopf point is set aside.</summary>
    public long HopfPatience => Work(0.4);

    /// <summary>The same for any other branch. It doubles each time that the branch is taken up again.</summary>
    public long Patience => Work(0.015);

    /// <summary>Sampling goes on even without success while all simulations together have cost less than this.</summary>
    public long IdleSampling => Work(0.002);

    private int Doublings { get; }

    public long Allowance(Stage stage) => !Seconds.TryGetValue(stage, out double seconds) ? long.MaxValue
        : stage == Stage.Cycles ? Work(seconds) << Math.Max(0, Doublings - 2)
        : stage == Stage.Unstable ? Work(seconds * unstableFactor)
        : Work(seconds);

    /// <summary>The problem with the limits that its branches must keep.</summary>
    public Problem Limited(Problem problem) =>
        problem with { WorkPerBranch = problem.Ranges.Length == 1 ? Branch : Curve, LocatesRoughly = IsSlice };

    private long Work(double seconds) => (long)(seconds * factor * (IsSlice ? SliceShare : 1) * WorkMeter.Second);
}
