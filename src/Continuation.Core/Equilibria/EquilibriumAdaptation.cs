using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>The step lengths of a branch of equilibria, and what it does at the edge of the range and at a kink.</summary>
internal sealed class EquilibriumAdaptation(EquilibriumSystem system, Corrector corrector) : Adaptation
{
    /// <summary>Far from its typical size a variable may change by more in a step: there is nothing to draw out there.</summary>
    public const double FarStep = 0.3;

    public const double FirstStep = 4e-3;

    private const double UsualStep = 0.08;

    private const int FewVariables = 16;

    // At least twenty-five points across the range, however straight the branch is.
    private const double LongestParameterStep = 0.04;

    // A pair of eigenvalues this near the imaginary axis, relative to its size, is on it.
    private const double OnEdge = 1e-9;

    // The step over a kink: long beside the shortest step, and invisible in a picture.
    private const double KinkStep = 1e-7;

    private readonly GrowthCurvature growth = new();

    /// <summary>How much longer a step may be because many variables share it. Each then moves no further than in a small model.</summary>
    public static double Spread(ContinuationPoint from)
    {
        double largest = Vectors.ScaledSize(from.Tangent, ((DenseFrame)from.Frame).Scales);
        return Math.Max(1, from.Frame.Norm(from.Tangent) / (Math.Sqrt(FewVariables) * largest));
    }

    public override double LongestStep(ContinuationPoint from)
    {
        double inState = system.Problem.IsFarOut(from.U) ? FarStep : UsualStep * Spread(from);
        double inParameter = LongestParameterStep * system.Problem.Ranges[0].WidthAt(from.U[^1]) / Math.Abs(from.Tangent[^1]);
        return Math.Min(Math.Min(inState, inParameter), growth.LongestStep);
    }

    /// <summary>A Hopf point exactly on the edge of the range shows no change of sign within it. This looks just beyond.</summary>
    public override Step Review(Step step, Stepper stepper)
    {
        growth.Add(step);
        ContinuationPoint edge = step.To;
        ContinuationPoint? Beside(int side) => corrector.Beside(edge.U, step.Frame, edge.Tangent, side * EquilibriumDetector.UsualBracket);
        bool isHidden = step.AtBoundary && (edge.Spectrum.HasModeInNoise || step.From.Spectrum.Unstable == edge.Spectrum.Unstable)
            && EquilibriumSpectrum.Of(edge).Eigenvalues.Any(value => Math.Abs(value.Real) < OnEdge * Math.Abs(value.Imaginary));
        if (!isHidden || Beside(-1) is not { Spectrum.HasModeInNoise: false } before || Beside(1) is not { Spectrum.HasModeInNoise: false } after)
            return step;
        var bracket = new Bracket(before, after, step.Frame);
        return bracket is { CountChange: 2 or -2, FlipsDeterminant: false } ? step with { Brackets = [.. step.Brackets, bracket] } : step;
    }

    /// <summary>At a kink the branch may turn by any angle, even back. Goes on along whichever way leads into the new region.</summary>
    public override Step? StepOver(Stepper stepper)
    {
        ContinuationPoint last = stepper.Current;
        double[] beyond = Vectors.Along(last.U, KinkStep, last.Tangent), direction = new double[beyond.Length];
        if (!system.HasSwitchBetween(last.U, beyond) || !system.Linearize(beyond, last.Frame))
            return null;
        system.Kernel(direction);
        for (int way = 0; way < 2; way++, Vectors.Scale(direction, -1))
        {
            if (corrector.Beside(beyond, last.Frame, direction, 100 * KinkStep) is { } next
                && !system.HasSwitchBetween(beyond, next.U) && last.Frame.Distance(next.U, last.U) < FirstStep)
            {
                stepper.Restart(next, FirstStep);
                return new(last, next, [new(last, next, last.Frame)]);
            }
        }
        return null;
    }
}
