using Continuation.Curves;
using Continuation.Tracing;
using static Continuation.BranchKind;

namespace Continuation.Diagrams;

/// <summary>Which curves pass through each kind of point of codimension 2, or end there.</summary>
internal static class IssuingCurves
{
    public static IEnumerable<CurveSeed> OfEquilibria(Bifurcation mark, Problem problem)
    {
        if (mark.Kind is SpecialKind.BT or SpecialKind.ZH or SpecialKind.CP or SpecialKind.SNL
            && new FoldSystem(problem).Unfolds([.. mark.Point.State, .. mark.Point.Parameters]))
        {
            yield return SeedAt(mark, FoldCurve);
        }
        foreach (double frequency in Frequencies(mark))
            yield return SeedAt(mark, HopfCurve, frequency);
    }

    /// <summary>The folds of doubled cycles that issue from a generalised doubling are among them if so many doublings are followed.</summary>
    public static IEnumerable<CurveSeed> OfOrbits(Bifurcation mark, int doublings) => (mark.Kind, Frequencies(mark)) switch
    {
        (SpecialKind.BT or SpecialKind.SNL or SpecialKind.NSS or SpecialKind.SSF, _) => [SeedAt(mark, BranchKind.HomoclinicCurve)],
        (SpecialKind.ZH, [var only]) => [SeedAt(mark, TorusCurve, only)],
        (SpecialKind.HH, [var first, var second]) => [SeedAt(mark, TorusCurve, first, second), SeedAt(mark, TorusCurve, second, first)],
        (SpecialKind.GH or SpecialKind.CPC, _) => [SeedAt(mark, CycleFoldCurve)],
        (SpecialKind.CH or SpecialKind.R3 or SpecialKind.R4, _) => [SeedAt(mark, TorusCurve)],
        (SpecialKind.R1 or SpecialKind.LPNS, _) => [SeedAt(mark, CycleFoldCurve), SeedAt(mark, TorusCurve)],
        (SpecialKind.R2 or SpecialKind.PDNS, _) => [SeedAt(mark, PeriodDoublingCurve), SeedAt(mark, TorusCurve)],
        (SpecialKind.LPPD, _) => [SeedAt(mark, CycleFoldCurve), SeedAt(mark, PeriodDoublingCurve)],
        (SpecialKind.GPD, _) when doublings == 0 => [SeedAt(mark, PeriodDoublingCurve)],
        (SpecialKind.GPD, _) => [SeedAt(mark, PeriodDoublingCurve), new(CycleFoldCurve, mark, [.. mark.Point.Parameters]) { Doublings = 1 }],
        _ => [],
    };

    /// <summary>The folds of a map are those of its fixed points and of its periodic points alike.</summary>
    public static IEnumerable<CurveSeed> OfMap(Bifurcation mark) =>
        OfOrbits(mark, 0).Select(seed => seed.Kind == CycleFoldCurve ? SeedAt(mark, FoldCurve) : seed);

    private static CurveSeed SeedAt(Bifurcation mark, BranchKind kind, double frequency = 0, double second = 0) =>
        new(kind, mark, [.. mark.Point.Parameters]) { Frequency = frequency, SecondFrequency = second };

    /// <summary>Those of the Hopf curves that pass through a point, or end there.</summary>
    private static double[] Frequencies(Bifurcation mark) => mark.Kind switch
    {
        SpecialKind.BT => [0],
        SpecialKind.ZH or SpecialKind.GH => [Math.Tau / mark.Special.Period!.Value],
        SpecialKind.HH =>
        [
            .. mark.Point.Eigenvalues.Where(value => value.Imaginary > 0).OrderBy(value => Math.Abs(value.Real / value.Imaginary)).Take(2)
                .Select(value => value.Imaginary),
        ],
        _ => [],
    };
}
