using System.Numerics;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>
/// The stability of an equilibrium. Hopf points need no test function of their own: they are where the count of unstable
/// eigenvalues changes by a complex pair, which a neutral saddle never does.
/// </summary>
/// <param name="Eigenvalues">By falling real part.</param>
/// <param name="Drive">The rate at which the parameter's range moves the scaled state. It shows when the whole Jacobian is rounding.</param>
internal sealed record EquilibriumReading(Complex[] Eigenvalues, double Drive = 0) : Reading(
    Array.ConvertAll(Eigenvalues, value => value.Real),
    [Determinant(Eigenvalues), LeadingDiscriminant(Eigenvalues)],
    Rounding(Eigenvalues, Drive))
{
    public const int DeterminantTest = 0, FocusTest = 1;

    // The absolute accuracy of an eigenvalue, relative to the largest. Near zero they are often multiple, and then far less accurate.
    private const double RoundingOfEigenvalues = 1e-14, RoundingNearZero = 1e-11;

    // A double real eigenvalue is split into a complex pair by rounding, to this part of its size.
    private const double SpuriousImaginaryPart = 1e-6;

    public static bool IsComplex(Complex value) => Math.Abs(value.Imaginary) > SpuriousImaginaryPart * Math.Abs(value.Real);

    public BranchPoint ToPoint(ReadOnlySpan<double> u) =>
        new([.. u[Eigenvalues.Length..]], [.. u[..Eigenvalues.Length]], ClearlyUnstable) { Eigenvalues = [.. Eigenvalues] };

    public override bool LosesMode(Reading later) => LosesMode(Eigenvalues, ((EquilibriumReading)later).Eigenvalues);

    private static double Rounding(Complex[] eigenvalues, double drive)
    {
        double largest = eigenvalues.Max(value => value.Magnitude);
        if (largest < RoundingOfEigenvalues * drive)
            return RoundingOfEigenvalues * drive;
        return largest * (eigenvalues.Count(value => value.Magnitude < RoundingNearZero * largest) > 1 ? RoundingNearZero : RoundingOfEigenvalues);
    }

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
        return SignedLog.Of(IsComplex(leading) ? -4 * leading.Imaginary * leading.Imaginary : (leading.Real - next.Real) * (leading.Real - next.Real));
    }
}
