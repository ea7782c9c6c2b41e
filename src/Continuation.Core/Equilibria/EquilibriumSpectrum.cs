using System.Numerics;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>
/// The stability of an equilibrium. Hopf points need no test function of their own: they are where the count of unstable
/// eigenvalues changes by a complex pair, which a neutral saddle never does.
/// </summary>
/// <param name="Eigenvalues">By falling real part.</param>
/// <param name="Modes">Their real parts, with error bounds.</param>
internal sealed record EquilibriumSpectrum(Complex[] Eigenvalues, Mode[] Modes)
    : Spectrum(Modes, [Determinant(Eigenvalues), LeadingDiscriminant(Eigenvalues)])
{
    public const int DeterminantTest = 0, FocusTest = 1;

    // A double real eigenvalue is split into a complex pair by rounding, to this part of its size.
    private const double SpuriousImaginaryPart = 1e-6;

    /// <summary>The number of variables. A large model has more than its spectrum has eigenvalues.</summary>
    public int Dimension { get; private init; } = Eigenvalues.Length;

    /// <summary>A part of the spectrum that holds all unstable eigenvalues, with det(-A).</summary>
    public static EquilibriumSpectrum Leading(Complex[] eigenvalues, Mode[] modes, int dimension, SignedLog determinant) =>
        new(eigenvalues, modes)
        {
            Dimension = dimension,
            Tests = [determinant, eigenvalues[0].Real > 0 ? default : LeadingDiscriminant(eigenvalues)],
        };

    public static EquilibriumSpectrum Of(ContinuationPoint point) => (EquilibriumSpectrum)point.Spectrum;

    public static BranchPoint Describe(ContinuationPoint point) => Of(point).ToPoint(point.U);

    public static bool IsComplex(Complex value) => Math.Abs(value.Imaginary) > SpuriousImaginaryPart * Math.Abs(value.Real);

    /// <summary>The result for a vector of the state and then the parameters.</summary>
    public BranchPoint ToPoint(ReadOnlySpan<double> u) =>
        Mode.WithStability(new([.. u[Dimension..]], [.. u[..Dimension]], 0) { Eigenvalues = [.. Eigenvalues] }, Modes);

    public Complex Nearest(Complex value) => Eigenvalues.MinBy(other => (other - value).Magnitude);

    public override bool LosesMode(Spectrum later) => LosesMode(Eigenvalues, ((EquilibriumSpectrum)later).Eigenvalues);

    private static SignedLog Determinant(Complex[] eigenvalues)
    {
        SignedLog product = SignedLog.One;
        foreach (Complex value in eigenvalues)
            product *= SignedLog.Of(value.Imaginary == 0 ? -value.Real : value.Magnitude);
        return product;
    }

    /// <summary>Positive at a node and negative at a focus, going by the eigenvalues nearest the imaginary axis. Undefined at a saddle.</summary>
    private static SignedLog LeadingDiscriminant(Complex[] eigenvalues)
    {
        if (eigenvalues.Length < 2 || (eigenvalues[0].Real > 0 && eigenvalues[^1].Real <= 0))
            return default;
        var (leading, next) = eigenvalues[0].Real > 0 ? (eigenvalues[^1], eigenvalues[^2]) : (eigenvalues[0], eigenvalues[1]);
        double gap = leading.Real - next.Real;
        return SignedLog.Of(IsComplex(leading) ? -4 * leading.Imaginary * leading.Imaginary : gap * gap);
    }
}
