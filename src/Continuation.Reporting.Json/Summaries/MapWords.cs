using System.Numerics;
using static System.FormattableString;

namespace Continuation.Reporting.Summaries;

/// <summary>How summaries, pictures and files speak of the solutions of a map.</summary>
internal static class MapWords
{
    public static int PeriodOf(Branch branch) => branch.Points is [{ Cycle: { } cycle }, ..] ? (int)cycle.Period : 1;

    public static string Solution(int period) => period == 1 ? "fixed point" : Invariant($"period-{period} orbit");

    /// <summary>What a run of iterates ends in, given its last period if it has one.</summary>
    public static string Ending(Cycle? cycle) => cycle?.Period switch
    {
        null => "none: the run ends neither at a fixed point nor in two like periods",
        1 => "1: the run ends at a fixed point",
        var period => Invariant($"{period}: the run ends on a periodic orbit"),
    };

    /// <summary>The eigenvalues of a fixed point's Jacobian, in the form that the multipliers of periodic points have.</summary>
    public static IEnumerable<Multiplier> InPolarForm(IEnumerable<Complex> eigenvalues) =>
        eigenvalues.Select(value => new Multiplier(Math.Log(Math.Max(value.Magnitude, double.Epsilon)), Math.Atan2(value.Imaginary + 0.0, value.Real)));
}
