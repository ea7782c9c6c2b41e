using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>
/// Keeps the steps short enough to resolve the real parts of the eigenvalues. The state may not move at all while a real part swings
/// to and fro, and a step across two of its zeros shows no change.
/// </summary>
internal sealed class GrowthCurvature
{
    // A step may be so long that a real part departs from its tangent by this part of its recent size.
    private const double LargestDeparture = 0.5;

    // From one step to the next, since a collision of eigenvalues is a corner that no step resolves.
    private const double MostShrinkage = 0.5;

    private Step? last;

    public double LongestStep { get; private set; } = double.PositiveInfinity;

    public void Add(Step step)
    {
        (Step? before, last, LongestStep) = (last, step, double.PositiveInfinity);
        if (before is null)
            return;
        double earlier = Length(before), later = Length(step);
        var (first, second, third) = (before.From.Spectrum.Modes, step.From.Spectrum.Modes, step.To.Spectrum.Modes);

        // Only the modes on either side of the boundary can be the next to cross it.
        int unstable = step.To.Spectrum.Unstable, count = Math.Min(first.Length, Math.Min(second.Length, third.Length));
        for (int k = Math.Max(0, unstable - 1); k <= unstable && k < count; k++)
        {
            if (!(first[k].IsClear && second[k].IsClear && third[k].IsClear))
                continue;
            var (a, b, c) = (first[k].Growth, second[k].Growth, third[k].Growth);
            double halfCurvature = Math.Abs(((c - b) / later) - ((b - a) / earlier)) / (earlier + later);
            double size = Math.Max(Math.Abs(a), Math.Max(Math.Abs(b), Math.Abs(c)));
            double resolving = Math.Sqrt(LargestDeparture * size / halfCurvature);
            LongestStep = double.MinNumber(LongestStep, Math.Max(resolving, MostShrinkage * later));
        }
    }

    private static double Length(Step step) => step.Frame.Distance(step.From.U, step.To.U);
}
