using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Maps;

/// <summary>
/// What the detectors of a map's smooth bifurcations share. The zero of a test function is interpolated in a short bracket, and is
/// reported only if it solves the equations and has a multiplier at the right place on the unit circle.
/// </summary>
internal abstract class MultiplierDetector(PeriodicPointSystem system) : Detector
{
    // A bracket must be short beside the step too, which follows the shrinking scale of a cascade.
    private const double RelativeBracket = 1e-4;

    // Ten times the corrector's tolerance.
    private const double ShortestBracket = 1e-10;

    // The logarithm of the critical multiplier is at most this far from where it should be.
    private const double OnCircle = 1e-3;

    protected PeriodicPointSystem System => system;

    /// <summary>A vector with a smaller defect solves the equations. Branches that miss each other by its root pass for ones that cross.</summary>
    protected double LargestDefect => Math.Max(1e-9, system.Accuracy);

    public sealed override bool Watches(Bracket bracket) => Changes(bracket) && !system.HasSwitchBetween(bracket.Before.U, bracket.After.U);

    public override double Resolution(Bracket bracket, double stepLength) =>
        Math.Clamp(RelativeBracket * stepLength, ShortestBracket, EquilibriumDetector.UsualBracket);

    /// <summary>Whether the detector's own test changes sign.</summary>
    protected abstract bool Changes(Bracket bracket);

    /// <summary>The bifurcation at the zero of a test, with a multiplier at an argument of the unit circle; or a note that there is none.</summary>
    protected IEnumerable<IFinding> Locate(Bracket bracket, TestFunction test, SpecialKind kind, double argument)
    {
        double[] u = bracket.Zero(test);
        if (system.Examine(u, bracket.Frame) is not { } spectrum || !(spectrum.DistanceFrom(argument) < OnCircle)
            || !(system.Defect(u, bracket.Frame) < LargestDefect))
        {
            return system.Posed.SteepCrossing(system, bracket, kind) is { } steep
                ? [steep]
                : [EquilibriumDetector.NoZero.At(system.Describe(bracket.LessUnstableEnd))];
        }

        int critical = kind == SpecialKind.NS ? 2 : 1;
        BranchPoint point = system.Describe(u, spectrum, critical);
        bool hasCriticality = kind is SpecialKind.PD or SpecialKind.NS && spectrum.Multipliers.Count(m => Math.Abs(m.LogModulus) < OnCircle) == critical;
        var special = new SpecialPoint(kind, point, Error(bracket, spectrum, argument))
        {
            Period = point.Cycle?.Period,
            Criticality = hasCriticality
                ? system.CriticalityAt(u, bracket.Before.Tangent, Math.Abs(spectrum.Multipliers.MinBy(m => Math.Abs(m.LogModulus)).Argument))
                : null,
        };
        return system.Posed.Problem.Contains(u) ? [new Bifurcation(special, u, bracket.Before.Tangent)] : [];
    }

    /// <summary>
    /// The error of the parameter: what the critical multiplier lacks of the circle and its error bounds, over its slope, and the errors of
    /// the corrector and of interpolation. A multiplier that only touches the circle has no slope, and then the whole bracket counts.
    /// </summary>
    private double Error(Bracket bracket, FloquetSpectrum spectrum, double argument)
    {
        Mode Critical(Spectrum of) =>
            of.Modes[((FloquetSpectrum)of).Multipliers.Index().MinBy(entry => MultiplierBounds.Distance(entry.Item, new(0, argument))).Index];

        var (before, after) = (Critical(bracket.Before.Spectrum), Critical(bracket.After.Spectrum));
        double share = double.MinNumber(1, (Math.Abs(Critical(spectrum).Growth) + before.Error + after.Error) / Math.Abs(after.Growth - before.Growth));
        double bend = bracket.Frame.Norm(Vectors.Difference(bracket.After.Tangent, bracket.Before.Tangent));
        double position = system.Accuracy + Math.Max(bracket.Before.Error, bracket.After.Error) + (bracket.Length * (bracket.Length + bend));
        return (share * Math.Abs(bracket.After.U[^1] - bracket.Before.U[^1])) + (position * ((DenseFrame)bracket.Frame).Scales[^1]);
    }
}
