using System.Numerics;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>Hopf points: the real part of a complex pair passes through zero.</summary>
internal sealed class HopfDetector(EquilibriumSystem system) : EquilibriumDetector(system)
{
    public static readonly Cause Multiple = new(
        DiagnosticCode.BranchNotFollowed,
        Impact.IfNotUnstable,
        "Several pairs of eigenvalues cross together at {place}, as with a symmetry; more cycles are born here than are followed.");

    public static readonly Cause Degenerate = Cause.Remark("Degenerate: the first Lyapunov coefficient does not decide whether it is sub- or supercritical.");

    // Critical eigenvalues whose frequencies agree to this are one multiple eigenvalue.
    private const double SameFrequency = 1e-5;

    protected override IEnumerable<IFinding> ConfirmZero(Bracket bracket, Step step)
    {
        var crossing = new EigenvalueCrossing(bracket);
        for (List<Complex> left = [.. crossing.Pairs]; left is [var pair, ..];)
        {
            int multiplicity = left.RemoveAll(other => Math.Abs(other.Imaginary - pair.Imaginary) <= SameFrequency * pair.Imaginary);
            SignedLog RealPart(ContinuationPoint point) => SignedLog.Of(EquilibriumSpectrum.Of(point).Nearest(pair).Real);
            if (Locate(bracket, step, RealPart) is not var (u, spectrum, error))
            {
                yield return Unconfirmed(bracket);
            }
            else if (System.Problem.Contains(u))
            {
                var special = new SpecialPoint(SpecialKind.HB, crossing.ToPoint(u, spectrum), error);
                yield return WithNormalForm(special, u, bracket, spectrum.Nearest(pair).Imaginary, multiplicity, crossing.Zeros > 0);
            }
        }
    }

    protected override bool Changes(Bracket bracket) => bracket.CountChange != 0 || bracket.ExchangesModes;

    private HopfPoint WithNormalForm(
        SpecialPoint special, double[] u, Bracket bracket, double frequency, int multiplicity, bool isSingular)
    {
        bool isMultiple = multiplicity > 1;
        double[] scales = System.FrameAt(u).Scales[..^1];
        System.Field.SetFree(u.AsSpan(^1));
        var form = HopfNormalForm.At(System.Field, u.AsSpan(..^1), scales, frequency);
        if (isMultiple || isSingular)
            form = form with { FirstLyapunov = double.NaN };
        special = special with { Period = Math.Tau / frequency, FirstLyapunov = double.IsFinite(form.FirstLyapunov) ? form.FirstLyapunov : null };
        bool hasWaves = multiplicity == 2 && !isSingular && System.Field.Sparsity.Parts.Length == 1;
        return new(special, u, bracket.Before.Tangent, form)
        {
            Remarks = isMultiple ? [Multiple] : form.FirstLyapunov is 0 or double.NaN ? [Degenerate] : [],
            Waves = hasWaves ? DoubleHopfMode.Waves(System.Field, u.AsSpan(..^1), scales, frequency) : [],
        };
    }
}
