namespace Continuation.Models;

/// <summary>The logarithm of a magnitude, as a constant plus a sparse combination of unknown logarithms.</summary>
/// <param name="Constant">The part that is known.</param>
/// <param name="Unknowns">In increasing order.</param>
/// <param name="Coefficients">One for each of the unknowns.</param>
internal sealed record LogSize(double Constant, int[] Unknowns, double[] Coefficients)
{
    // Coefficients are small powers and their means; what is left below this is rounding.
    private const double Cancelled = 1e-12;

    public static LogSize OfOne { get; } = new(0, [], []);

    /// <summary>The size of a number, or null if it is zero or not finite and so says nothing about size.</summary>
    public static LogSize? Of(double value) => double.IsNormal(value) ? new(Math.Log(Math.Abs(value)), [], []) : null;

    public static LogSize Unknown(int index) => new(0, [index], [1]);

    /// <summary>This plus a multiple of another.</summary>
    public LogSize Plus(double factor, LogSize other)
    {
        double constant = Constant + (factor * other.Constant);
        if (other.Unknowns.Length == 0)
            return this with { Constant = constant };
        int[] unknowns = new int[Unknowns.Length + other.Unknowns.Length];
        double[] coefficients = new double[unknowns.Length];
        int count = 0;
        for (int i = 0, j = 0; i < Unknowns.Length || j < other.Unknowns.Length;)
        {
            int mine = i < Unknowns.Length ? Unknowns[i] : int.MaxValue, theirs = j < other.Unknowns.Length ? other.Unknowns[j] : int.MaxValue;
            unknowns[count] = Math.Min(mine, theirs);
            coefficients[count] = (mine <= theirs ? Coefficients[i++] : 0) + (theirs <= mine ? factor * other.Coefficients[j++] : 0);
            if (Math.Abs(coefficients[count]) > Cancelled)
                count++;
        }

        Array.Resize(ref unknowns, count);
        Array.Resize(ref coefficients, count);
        return new(constant, unknowns, coefficients);
    }

    public double At(double[] unknowns)
    {
        double sum = Constant;
        for (int i = 0; i < Unknowns.Length; i++)
            sum += Coefficients[i] * unknowns[Unknowns[i]];
        return sum;
    }
}
