namespace Continuation.Numerics;

/// <summary>
/// The one measure of work. Each kernel charges an estimate of its operations, weighted so that one takes about a
/// nanosecond. Unlike time, the count is the same on every run. Each thread has its own, and only differences of readings
/// mean anything.
/// </summary>
internal static class WorkMeter
{
    /// <summary>About a second's work.</summary>
    public const long Second = 1_000_000_000;

    [ThreadStatic]
    private static long reading;

    public static long Reading => reading;

    public static void Charge(long operations) => reading += operations;

    /// <summary>
    /// Does something without charging this thread, and returns the cost. Whoever uses the result charges that, on any
    /// thread.
    /// </summary>
    public static long Uncharged(Action work)
    {
        long before = reading;
        work();
        (long cost, reading) = (reading - before, before);
        return cost;
    }
}
