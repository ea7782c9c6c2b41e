using Continuation.Curves;
using Continuation.Tracing;
using static Continuation.BranchKind;

namespace Continuation.Diagrams;

/// <summary>Which curves pass through each kind of point of codimension 2, or end there.</summary>
internal static class IssuingCurves
{
    public static IEnumerable<CurveSeed> OfEquilibria(Bifurcation bifurcation, Problem problem)
    {
        if (bifurcation.Kind is SpecialKind.BT or SpecialKind.ZH or SpecialKind.CP or SpecialKind.SNL
            && new FoldSystem(problem).Unfolds([.. bifurcation.Point.State, .. bifurcation.Point.Parameters]))
        {
            yield return SeedAt(bifurcation, FoldCurve);
        }
        foreach (double frequency in Frequencies(bifurcation))
            yield return SeedAt(bifurcation, HopfCurve, frequency);
    }

    /// <summary>The folds of doubled cycles that issue from a generalised doubling are among them if so many doublings are followed.</summary>
    public static IEnumerable<CurveSeed> OfOrbits(Bifurcation bifurcation, int doublings) => (bifurcation.Kind, Frequencies(bifurcation)) switch
    {
        (SpecialKind.BT or SpecialKind.SNL or SpecialKind.NSS or SpecialKind.SSF, _) => [SeedAt(bifurcation, BranchKind.HomoclinicCurve)],
        (SpecialKind.ZH, [var only]) => [SeedAt(bifurcation, TorusCurve, only)],
        (SpecialKind.HH, [var first, var second]) => [SeedAt(bifurcation, TorusCurve, first, second), SeedAt(bifurcation, TorusCurve, second, first)],
        (SpecialKind.GH or SpecialKind.CPC, _) => [SeedAt(bifurcation, CycleFoldCurve)],
        (SpecialKind.CH or SpecialKind.R3 or SpecialKind.R4, _) => [SeedAt(bifurcation, TorusCurve)],
        (SpecialKind.R1 or SpecialKind.LPNS, _) => [SeedAt(bifurcation, CycleFoldCurve), SeedAt(bifurcation, TorusCurve)],
        (SpecialKind.R2 or SpecialKind.PDNS, _) => [SeedAt(bifurcation, PeriodDoublingCurve), SeedAt(bifurcation, TorusCurve)],
        (SpecialKind.LPPD, _) => [SeedAt(bifurcation, CycleFoldCurve), SeedAt(bifurcation, PeriodDoublingCurve)],
        (SpecialKind.GPD, _) when doublings == 0 => [SeedAt(bifurcation, PeriodDoublingCurve)],
        (SpecialKind.GPD, _) => [SeedAt(bifurcation, PeriodDoublingCurve), DoubledFoldsAt(bifurcation)],
        _ => [],
    };

    /// <summary>The folds of a map are those of its fixed points and of its periodic points alike.</summary>
    public static IEnumerable<CurveSeed> OfMap(Bifurcation bifurcation) =>
        OfOrbits(bifurcation, 0).Select(seed => seed.Kind == CycleFoldCurve ? SeedAt(bifurcation, FoldCurve) : seed);

    private static CurveSeed SeedAt(Bifurcation bifurcation, BranchKind kind, double frequency = 0, double second = 0) =>
        new(kind, bifurcation, [.. bifurcation.Point.Parameters]) { Frequency = frequency, SecondFrequency = second };

    private static CurveSeed DoubledFoldsAt(Bifurcation bifurcation) => new(CycleFoldCurve, bifurcation, [.. bifurcation.Point.Parameters]) { Doublings = 1 };

    /// <summary>The frequencies of the Hopf curves that pass through a point, or end there.</summary>
    private static double[] Frequencies(Bifurcation bifurcation) => bifurcation.Kind switch
    {
        SpecialKind.BT => [0],
        SpecialKind.ZH or SpecialKind.GH => [Math.Tau / bifurcation.Special.Period!.Value],
        SpecialKind.HH =>
        [
            .. bifurcation.Point.Eigenvalues.Where(value => value.Imaginary > 0).OrderBy(value => Math.Abs(value.Real / value.Imaginary)).Take(2)
                .Select(value => value.Imaginary),
        ],
        _ => [],
    };
}
