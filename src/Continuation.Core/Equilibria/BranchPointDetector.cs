using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>
/// Branch points: the Jacobian bordered by the tangent is singular, or several eigenvalues pass through zero together.
/// Its determinant also changes sign when a step jumps the gap of an imperfect bifurcation, which Moore's system tells apart.
/// </summary>
internal sealed class BranchPointDetector(EquilibriumSystem system) : EquilibriumDetector(system)
{
    public static readonly Cause Multiple = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.IfNotUnstable,
        "Several eigenvalues pass through zero together at {place}, as with a symmetry; not every branch that meets here may be found.");

    /// <summary>On the branch that bifurcates from a pitchfork, the eigenvalue is the square of the distance, and soon lost in rounding.</summary>
    public const double PitchforkBracket = 3e-5;

    // Branches that miss each other by less cannot be followed through the gap.
    private const double NarrowestGap = 1e-7;

    public override double Resolution(Bracket bracket, double stepLength) =>
        !bracket.FlipsDeterminant ? base.Resolution(bracket, stepLength) : bracket.CountChange == 0 ? PitchforkBracket : UsualBracket;

    public override bool Refutes(Bracket bracket) => bracket.FlipsDeterminant && Solve(bracket) is { Gap: > NarrowestGap };

    protected override IEnumerable<IFinding> ConfirmZero(Bracket bracket, Step step)
    {
        var crossing = new EigenvalueCrossing(bracket);
        if (!bracket.FlipsDeterminant && crossing.Zeros <= 1)
            yield break;
        var simple = crossing.Zeros <= 1 ? Simple(bracket) : null;
        if ((simple ?? Degenerate(bracket, step)) is not var (u, spectrum, error))
        {
            yield return Unconfirmed(bracket);
        }
        else if (System.Problem.Contains(u))
        {
            var special = new SpecialPoint(SpecialKind.BP, crossing.ToPoint(u, spectrum), error);
            yield return new Bifurcation(special, u, bracket.Before.Tangent) { Remarks = crossing.Zeros > 1 ? [Multiple] : [] };
        }
    }

    protected override bool Changes(Bracket bracket) => bracket.FlipsDeterminant || Math.Abs(bracket.CountChange) > 1;

    private MooreSystem.Saddle? Solve(Bracket bracket)
    {
        double[] guess = bracket.Zero(Bracket.ByOrientation);
        return MooreSystem.Solve(System.Field, guess, ((DenseFrame)bracket.Frame).Scales) is { } saddle
            && bracket.Frame.Distance(saddle.U, guess) < bracket.Length + saddle.Gap + UsualBracket
            ? saddle
            : null;
    }

    private (double[] U, EquilibriumSpectrum Spectrum, double Error)? Simple(Bracket bracket)
    {
        if (Solve(bracket) is not { } saddle)
            return null;
        double[] u = OntoRange(saddle.U, bracket);
        double error = ParameterScale(bracket) * (Corrector.FineTolerance + saddle.Error + saddle.Gap);
        return System.Examine(u, bracket.Frame) is { } spectrum ? (u, spectrum, error) : null;
    }

    /// <summary>Where Moore's system is singular too, an eigenvalue must at least be small compared with its size at the ends of the step.</summary>
    private (double[] U, EquilibriumSpectrum Spectrum, double Error)? Degenerate(Bracket bracket, Step step)
    {
        const double Vanished = 0.1;
        static double Slowest(Spectrum spectrum) => ((EquilibriumSpectrum)spectrum).Eigenvalues.Min(value => value.Magnitude);
        TestFunction test = bracket.CountChange != 0 ? Bracket.ByMode(bracket.CrossingMode) : Bracket.ByOrientation;
        double[] u = OntoRange(bracket.Zero(test), bracket);
        double atEnds = Math.Max(Slowest(step.From.Spectrum), Slowest(step.To.Spectrum));
        double error = Math.Abs(bracket.After.U[^1] - bracket.Before.U[^1]) + (ParameterScale(bracket) * Corrector.FineTolerance);
        return System.Examine(u, bracket.Frame) is { } spectrum && Slowest(spectrum) < Vanished * atEnds ? (u, spectrum, error) : null;
    }
}
