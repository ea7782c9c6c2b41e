using Continuation.Equilibria;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// What the detectors on a curve of folds or Hopf points share. A sign may also change at a pole, at a kink of the model,
/// or in the rounding of a test that is zero all along, so a point counts only if its test passes smoothly through zero.
/// </summary>
internal abstract class CurveDetector(Corrector corrector) : Detector
{
    public static readonly Cause NoSpectrum = new(
        DiagnosticCode.PointNotLocated,
        Impact.None,
        "Near {place} there seems to be a {detail} point, but its eigenvalues could not be computed, so it is not listed.");

    // A test is looked at again so many brackets away.
    private const double ProbeBrackets = 30;

    // With a simple zero it has grown there by far more than this.
    private const double LeastGrowth = 3;

    private readonly ExtendedSystem system = (ExtendedSystem)corrector.System;

    protected bool OnHopfCurve => system is HopfSystem;

    public override double Resolution(Bracket bracket, double stepLength) => EquilibriumDetector.UsualBracket;

    /// <summary>Whether a function keeps its sign and grows on either side of a test's zero.</summary>
    protected bool Vanishes(Bracket bracket, TestFunction test, TestFunction function)
    {
        double[] zero = bracket.Zero(test);
        double reach = ProbeBrackets * Math.Max(EquilibriumDetector.UsualBracket, bracket.Length);
        double least = Math.Max(function(bracket.Before).Log, function(bracket.After).Log) + Math.Log(LeastGrowth);
        bool Grows(ContinuationPoint near, double offset) => corrector.Beside(zero, bracket.Frame, bracket.Before.Tangent, offset) is { } far
            && function(far).Sign == function(near).Sign && function(far).Log > least;
        return Grows(bracket.Before, -reach) && Grows(bracket.After, reach);
    }

    protected IEnumerable<IFinding> Report(SpecialKind kind, Bracket bracket, TestFunction test)
    {
        double[] u = bracket.Zero(test);
        if (!system.Problem.Contains(u))
            return [];
        if (system.Examine(u, bracket.Frame) is not { } spectrum)
            return [NoSpectrum.At(new([.. u[^2..]], [], 0), kind)];
        BranchPoint point = spectrum.ToPoint(u, Math.Abs(bracket.CountChange)) with
        {
            UnstableDimension = bracket.CrossingMode,
            FirstLyapunov = kind == SpecialKind.GH ? 0 : null,
        };
        double? frequency = kind is SpecialKind.GH or SpecialKind.ZH
            ? spectrum.Form?.Frequency ?? Math.Abs(spectrum.Others[bracket.CrossingMode].Imaginary)
            : null;
        double error = Corrector.FineTolerance + Math.Max(bracket.Before.Error, bracket.After.Error) + (bracket.Length * bracket.Length);
        var special = new SpecialPoint(kind, point, system.Problem.Ranges[0].Width * error) { Period = Math.Tau / frequency };
        double[] tangent = bracket.Before.Tangent;
        return [kind == SpecialKind.GH && spectrum.Form is { } form ? new HopfPoint(special, u, tangent, form) : new Bifurcation(special, u, tangent)];
    }
}

/// <summary>Cusps and generalised Hopf points: the leading coefficient of the normal form vanishes.</summary>
internal sealed class CoefficientDetector(Corrector corrector) : CurveDetector(corrector)
{
    public override bool Watches(Bracket bracket) => bracket.Flips(CurveSpectrum.CoefficientTest);

    /// <summary>Where the curve meets another, as under a symmetry, or an eigenvalue crosses, the coefficient turns for that reason.</summary>
    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step)
    {
        TestFunction test = Bracket.ByTest(CurveSpectrum.CoefficientTest);
        bool hasOtherReason = bracket.FlipsDeterminant || (OnHopfCurve && bracket.CountChange != 0) || Vanishes(bracket, test, Bracket.ByOrientation);
        return !hasOtherReason && Vanishes(bracket, test, test) ? Report(OnHopfCurve ? SpecialKind.GH : SpecialKind.CP, bracket, test) : [];
    }
}

/// <summary>Bogdanov-Takens points: a double zero eigenvalue. On a Hopf curve the test is an unknown of the system, and its zero needs no proof.</summary>
internal sealed class BogdanovTakensDetector(Corrector corrector) : CurveDetector(corrector)
{
    public override bool Watches(Bracket bracket) => bracket.Flips(CurveSpectrum.DoubleZeroTest);

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step)
    {
        TestFunction test = Bracket.ByTest(CurveSpectrum.DoubleZeroTest);
        return OnHopfCurve || Vanishes(bracket, test, test) ? Report(SpecialKind.BT, bracket, test) : [];
    }
}

/// <summary>Zero-Hopf and double Hopf points: one more mode reaches the imaginary axis.</summary>
internal sealed class SecondModeDetector(Corrector corrector) : CurveDetector(corrector)
{
    public override bool Watches(Bracket bracket) => bracket.CountChange != 0 && !bracket.Flips(CurveSpectrum.DoubleZeroTest)
        && bracket.CrossingMode < Math.Min(bracket.Before.Spectrum.Modes.Length, bracket.After.Spectrum.Modes.Length);

    public override IEnumerable<IFinding> Confirm(Bracket bracket, Step step)
    {
        var before = CurveSpectrum.Of(bracket.Before).Others[bracket.CrossingMode];
        var after = CurveSpectrum.Of(bracket.After).Others[bracket.CrossingMode];
        bool isPair = Math.Abs(before.Imaginary) > 2 * Math.Abs(after.Real - before.Real);
        TestFunction test = Bracket.ByMode(bracket.CrossingMode);
        SpecialKind kind = isPair && OnHopfCurve ? SpecialKind.HH : SpecialKind.ZH;
        return (isPair || OnHopfCurve) && Vanishes(bracket, test, test) ? Report(kind, bracket, test) : [];
    }
}
