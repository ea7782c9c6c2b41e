using Continuation.Cycles.Collocation;
using Continuation.Cycles.Ends;
using Continuation.Ends;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>What the definitions of curves of cycles and of homoclinic orbits share.</summary>
internal static class OrbitCurve
{
    /// <summary>Every so many points keeps its time course.</summary>
    public const int OrbitEvery = 8;

    /// <summary>The amplitudes to try for the first orbit beside a point of codimension 2.</summary>
    public static readonly double[] SmallAmplitudes = [0.03, 0.008, 0.1, 0.002];

    // Several times what the longest curves tried need.
    private const int MostSteps = 600;

    // A curve of doubled cycles gets this fraction of the usual budget of work.
    private const int DoubledShare = 3;

    /// <summary>The rules that are asked last. The test says whether an orbit's growing duration is spent at an equilibrium on its way.</summary>
    public static EndRule[] LastRules(
        CollocationSystem system, CurveSeed seed, TracedBranch curve, Func<OrbitFrame, bool> passesEquilibrium) =>
    [
        new StationaryParameters(passesEquilibrium, MostSteps),
        OrbitBudgets.OfSize(system.Problem),
        new Obstacle(system.Problem, system),
        Budget.OfSteps(MostSteps),
        OrbitBudgets.OfWork(curve, system.Problem.WorkPerBranch / (seed.Doublings == 0 ? 1 : DoubledShare)),
    ];

    /// <summary>Corrects a rough orbit toward the nearest point of the curve, on meshes made for it, until none finer is asked for.</summary>
    public static ContinuationPoint? Correct(
        Corrector corrector, MeshController mesh, OrbitFrame? frame, Func<ContinuationPoint, bool>? refines = null)
    {
        const int LeastPasses = 2, MostPasses = 9;
        ContinuationPoint? point = null;
        for (int pass = 0; pass < MostPasses && (pass < LeastPasses || refines?.Invoke(point!) == true); pass++)
        {
            if (frame is null || mesh.IsOverBudget(frame))
                return null;
            if (corrector.System.FrameAt(frame.Orbit.Resample(mesh.MeshFor(frame)), frame) is not OrbitFrame guess)
                return null;
            point = corrector.Correct(guess.U, guess, null, Corrector.StepTolerance, lenient: true);
            if (point is null)
                return null;
            frame = OrbitFrame.Of(point);
        }
        return point;
    }

    /// <summary>Corrects an orbit from a normal form at its own amplitude. The centre is the same orbit shrunk to a point.</summary>
    public static OrbitFrame? Grow(Corrector corrector, OrbitFrame? guess, double[] centre)
    {
        if (guess is null)
            return null;
        Solution? grown = corrector.Solve(guess.U, guess, Vectors.Difference(guess.U, centre), Corrector.StepTolerance, lenient: true);
        return grown is not null && guess.Problem.Contains(grown.U) ? (OrbitFrame?)corrector.System.FrameAt(grown.U, guess) : null;
    }

    public static CurveStart From(BranchDefinition definition, ContinuationPoint? start) =>
        new(definition, start, start is null ? 0 : OrbitCurveAdaptation.FirstStep * OrbitFrame.Of(start).Amplitude);
}
