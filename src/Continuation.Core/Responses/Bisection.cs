namespace Continuation.Responses;

internal static class Bisection
{
    /// <summary>Halves an interval so many times, about the place where a condition that holds at its lower end stops holding.</summary>
    public static (double Low, double High) Narrow(double low, double high, int halvings, Func<double, bool> isBefore)
    {
        for (int k = 0; k < halvings; k++)
        {
            double middle = (low + high) / 2;
            (low, high) = isBefore(middle) ? (middle, high) : (low, middle);
        }

        return (low, high);
    }
}
