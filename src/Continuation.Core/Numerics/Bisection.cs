namespace Continuation.Numerics;

/// <summary>Bisection with a fixed number of steps.</summary>
internal static class Bisection
{
    /// <summary>Narrows an interval, at whose low end a condition holds and at whose high end it does not, to where that changes.</summary>
    public static (double Low, double High) Narrow(double low, double high, int halvings, Func<double, bool> holds)
    {
        for (int k = 0; k < halvings; k++)
        {
            double middle = (low + high) / 2;
            (low, high) = holds(middle) ? (middle, high) : (low, middle);
        }
        return (low, high);
    }
}
