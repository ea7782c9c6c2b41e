using Continuation.Cycles.Collocation;
using Continuation.Tracing;

namespace Continuation.Cycles.Floquet;

/// <summary>Keeps the steps and the mesh of a branch of cycles such that its multipliers can be trusted, and ends it where they cannot be.</summary>
internal sealed class CycleAdaptation(CycleSystem system, MeshController mesh) : Adaptation
{
    /// <summary>As a part of the amplitude.</summary>
    public const double FirstStep = 0.02;

    public static readonly Cause PoorMultipliers = new(
        DiagnosticCode.Inexact, Impact.None, "Near {place} the multipliers stay inaccurate on the finest mesh; see each point's multiplier error.");

    public static readonly Cause NoMultipliers = new(
        DiagnosticCode.PrecisionLost,
        Impact.IfOneCrossingAway,
        "Beyond {place} no mesh gives the multipliers, so the cycles' stability would be unknown. They are extremely stiff or slow there.");

    // The most of the range that one step may cover, for a faithful curve through the points.
    private const double LongestParameterStep = 0.05;

    // Long enough for the mesh to be tightened as far as it goes.
    private const int MostUselessSteps = 6;

    // A cycle whose period has a greater relative error at its parameter value is a canard.
    private const double CanardError = 1e-4;

    private readonly SpiralStepLimit spiral = new(system.Field);
    private int steps, uselessSteps;

    public override double LongestStep(ContinuationPoint from)
    {
        double inParameter = LongestParameterStep * system.Problem.Ranges[0].WidthAt(from.U[^1]) / Math.Abs(from.Tangent[^1]);
        return Math.Min(Math.Min(MeshController.LongestStep(from), inParameter), spiral.LongestStep(from));
    }

    public override bool WillRetake(ContinuationPoint to) => MeshDemand.IsDoubtful(to) && mesh.CanTighten(OrbitFrame.Of(to));

    public override Step? Review(Step step, Stepper stepper)
    {
        var frame = (OrbitFrame)step.Frame;
        if (mesh.RetakesWithoutSymmetry(step, stepper))
            return null;
        if (MeshDemand.IsDoubtful(step.To) && mesh.Tighten(OrbitFrame.Of(step.To)))
        {
            stepper.Undo(step);
            mesh.Rebuild(stepper);
            return null;
        }

        // Rounding is measured where a sign changes, and from there until it subsides.
        if (step.Brackets.Count == 0 && !FloquetSpectrum.Of(step.From).IsNoisy)
            return step;
        FloquetSpectrum spectrum = system.WithRounding(step.To, frame);
        bool IsNoisy(ContinuationPoint end) => IsPlanarCanard(end) || system.HasNoisyOrientation(end, frame);
        Bracket Checked(Bracket bracket) => bracket.FlipsDeterminant && (IsNoisy(bracket.Before) || IsNoisy(bracket.After))
            ? bracket with { After = bracket.After with { Orientation = default } }
            : bracket;
        if (!spectrum.IsNoisy)
            return step with { Brackets = [.. step.Brackets.Select(Checked)] };
        stepper.Replace(step.To with { Spectrum = spectrum }, stepper.Previous);
        return step with { To = stepper.Current, Brackets = [] };
    }

    public override Ending? Adapt(Stepper stepper, TracedBranch branch)
    {
        if (!MeshDemand.Apply(stepper.Current, mesh))
            branch.Notes.Add(PoorMultipliers.At(branch.Vertices[^1].Point));
        uselessSteps = FloquetSpectrum.Of(stepper.Current).MeshDefect > FloquetSpectrum.UselessDefect ? uselessSteps + 1 : 0;
        if (uselessSteps > MostUselessSteps)
            return NoMultipliers.End();

        // A small cycle is too like an ellipse to show which symmetry it has, so this is tried again, ever less often.
        if (int.IsPow2(++steps))
            mesh.CheckSymmetryAndRoughness(stepper);
        return mesh.Maintain(stepper);
    }

    public override bool Rescue(Stepper stepper) => mesh.Rescue(stepper, FirstStep);

    /// <summary>In the plane canards are nested, so no other branch crosses theirs, whatever the mesh's errors suggest.</summary>
    private bool IsPlanarCanard(ContinuationPoint point) =>
        system.Problem.Dimension - system.Problem.ReadOuts.Length == 2 && FloquetSpectrum.Of(point).PeriodError > CanardError;
}
