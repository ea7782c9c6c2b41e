using Continuation.Expressions;
using Continuation.Models;

namespace Continuation.Equilibria;

/// <summary>
/// A small Newton step does not prove a root. Far out it is small beside the state whatever the residual, and where every
/// term has underflowed or cancelled there is no residual left. So the rates are held against their rounding errors.
/// </summary>
internal static class RootEvidence
{
    // A residual may be so many times its bound.
    private const double Safety = 64;

    // Or as large as a move by this part of the typical sizes would make it. A variable below this part counts as zero.
    private const double Negligible = 1e-8;

    /// <summary>At the field's present parameters, for the equations that count.</summary>
    public static bool Holds(VectorField field, double[] state, double[] scales, Func<int, bool> counts)
    {
        int n = state.Length;
        Rounded rounded = field.LinearizeWithErrors(state);

        // Beside the singularity of a logarithm, the slope is vast but does not last for such a move.
        Rounded moved = field.LinearizeWithErrors([.. state.Select((x, i) => x + Math.CopySign(Negligible * scales[i], x))]);
        var allowed = new double[n];
        foreach (var (entry, (row, column)) in field.Pattern.Index().Where(entry => entry.Item.Column < n))
        {
            double slope = double.MinNumber(Math.Abs(rounded.Values[n + entry]), Math.Abs(moved.Values[n + entry]));
            allowed[row] += slope * Negligible * scales[column];
        }
        bool IsTooLarge(int i) => counts(i) && Math.Abs(rounded.Values[i]) > allowed[i] + (Safety * rounded.Errors[i]);
        if (rounded.HasLostPhase || Enumerable.Range(0, n).Any(IsTooLarge))
            return false;
        return !rounded.HasSaturated || !HasLostVariable(field, field.LinearizeWithErrors(FlushedToZero(state, scales)));
    }

    /// <summary>The state with its negligible components set to zero.</summary>
    public static double[] FlushedToZero(double[] state, double[] scales) =>
        [.. state.Select((value, i) => Math.Abs(value) < Negligible * scales[i] ? 0 : value)];

    /// <summary>Whether some variable acts on the rates only through what rounding has destroyed.</summary>
    private static bool HasLostVariable(VectorField field, Rounded rounded)
    {
        int n = field.Dimension;
        return Enumerable.Range(0, field.Pattern.Length).Where(entry => field.Pattern[entry].Column < n)
            .GroupBy(entry => field.Pattern[entry].Column, entry => n + entry)
            .Any(column => column.All(k => Math.Abs(rounded.Values[k]) <= rounded.Errors[k])
                && column.Any(k => rounded.Errors[k] > 0));
    }
}
