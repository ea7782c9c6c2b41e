using Continuation.Expressions;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>What the detectors of smooth bifurcations of equilibria share: the length of a bracket, and the check that a test has a true zero in it.</summary>
internal abstract class EquilibriumDetector(EquilibriumSystem system) : Detector
{
    /// <summary>Interpolation in a bracket this short is exact to rounding.</summary>
    public const double UsualBracket = 1e-6;

    public static readonly Cause NoZero = new(
        DiagnosticCode.PointNotLocated,
        Impact.IfNotUnstable,
        "Near {place} a test function changes sign without passing through zero, as at a singularity or through rounding. No bifurcation is listed there.");

    public static readonly Cause Cancels = new(
        DiagnosticCode.PointNotLocated,
        Impact.None,
        "Near {place} the model's formulas cancel, as coth(x) - 1/x does near 0, "
        + "and rounding decides the sign of an eigenvalue. "
        + "No bifurcation is listed there.");

    // Any Jacobian has smaller errors than this part of its size, and the eigenvalues' own bounds allow for those.
    private const double UsualRounding = 1e-12;

    // A bracket must also be this short relative to the step, and to the parameter itself.
    private const double RelativeBracket = 3e-5;

    // Ten times the corrector's tolerance.
    private const double ShortestBracket = 1e-10;

    protected EquilibriumSystem System => system;

    public sealed override bool Watches(Bracket bracket) => Changes(bracket) && !system.HasSwitchBetween(bracket.Before.U, bracket.After.U);

    public override double Resolution(Bracket bracket, double stepLength)
    {
        double parameter = Math.Abs(bracket.Before.U[^1]) / ParameterScale(bracket);
        return Math.Clamp(RelativeBracket * Math.Min(stepLength, parameter), ShortestBracket, UsualBracket);
    }

    public sealed override IEnumerable<IFinding> Confirm(Bracket bracket, Step step) =>
        IsCancellation(bracket.Before) || IsCancellation(bracket.After)
            ? [Cancels.At(EquilibriumSpectrum.Describe(bracket.Before))]
            : ConfirmZero(bracket, step);

    protected abstract IEnumerable<IFinding> ConfirmZero(Bracket bracket, Step step);

    protected static double ParameterScale(Bracket bracket) => ((DenseFrame)bracket.Frame).Scales[^1];

    /// <summary>The note for a change of sign that is no bifurcation, at the more stable end of the bracket.</summary>
    protected static Note Unconfirmed(Bracket bracket)
    {
        ContinuationPoint side = bracket.CountChange > 0 ? bracket.Before : bracket.After;
        return NoZero.At(EquilibriumSpectrum.Describe(side));
    }

    /// <summary>Whether the detector's own test changes sign.</summary>
    protected abstract bool Changes(Bracket bracket);

    /// <summary>
    /// The zero of a test, with the error of its parameter: what is left of the test there and the eigenvalues' error bounds, each over
    /// the test's slope, and the errors of the corrector and of interpolation. Null if the test is no smaller there than at the ends.
    /// </summary>
    protected (double[] U, EquilibriumSpectrum Spectrum, double Error)? Locate(Bracket bracket, Step step, TestFunction test)
    {
        // The bounds that kept the bracket wide are cautious, so signs within it still give the best estimate.
        Bracket? inner = null;
        if (bracket.Length > Resolution(bracket, step.Length))
        {
            var scanner = new BracketScanner(new(system), (piece, _) => Resolution(piece, step.Length), test);
            inner = scanner.Scan(bracket.Before, bracket.After, bracket.Frame)?.FirstOrDefault();
        }
        double[] u = OntoRange((inner ?? bracket).Zero(test), bracket);
        if (system.Examine(u, bracket.Frame) is not { } spectrum)
            return null;
        SignedLog before = test(bracket.Before), after = test(bracket.After);
        SignedLog atZero = test(bracket.Before with { U = u, Spectrum = spectrum });
        if (!spectrum.HasModeInNoise && !(atZero.Log < Math.Min(before.Log, after.Log)))
            return null;

        double unit = Math.Max(before.Log, after.Log);
        double residual = Math.Abs(atZero.InUnitsOf(unit) / (after.InUnitsOf(unit) - before.InUnitsOf(unit)));
        var (first, second) = (NearestToAxis(bracket.Before), NearestToAxis(bracket.After));
        double noise = (first.Error + second.Error) / (Math.Abs(first.Growth) + Math.Abs(second.Growth));
        double length = bracket.Length, width = Math.Abs(bracket.After.U[^1] - bracket.Before.U[^1]);
        double position = Corrector.FineTolerance + Math.Max(bracket.Before.Error, bracket.After.Error) + (length * length);
        return (u, spectrum, ((residual + noise) * width) + (position * ParameterScale(bracket)));
    }

    /// <summary>A point that is outside the range by less than the corrector's tolerance is on its edge.</summary>
    protected double[] OntoRange(double[] u, Bracket bracket)
    {
        double inside = Math.Clamp(u[^1], system.Problem.Ranges[0].Low, system.Problem.Ranges[0].High);
        return Math.Abs(inside - u[^1]) < Corrector.StepTolerance * ParameterScale(bracket) ? [.. u[..^1], inside] : u;
    }

    /// <summary>Whether the Jacobian has lost so many digits that its errors exceed the smallest real part.</summary>
    private bool IsCancellation(ContinuationPoint point)
    {
        int n = system.Field.Dimension;
        double[] scales = ((DenseFrame)point.Frame).Scales;
        system.Field.SetFree(point.U.AsSpan(n));
        Rounded rounded = system.Field.LinearizeWithErrors(point.U.AsSpan(0, n));
        double size = 0, noise = 0;
        foreach (var (entry, (row, column)) in system.Field.Pattern.Index())
        {
            size = Math.Max(size, Math.Abs(rounded.Values[n + entry]) * scales[column] / scales[row]);
            noise = Math.Max(noise, row == column ? rounded.Errors[n + entry] : 0);
        }
        return noise > UsualRounding * size && noise > Math.Abs(NearestToAxis(point).Growth);
    }

    private static Mode NearestToAxis(ContinuationPoint point) => point.Spectrum.Modes.MinBy(mode => Math.Abs(mode.Growth));
}
