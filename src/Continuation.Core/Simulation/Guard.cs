namespace Continuation.Simulation;

/// <summary>
/// Watches a formula that takes whole values, such as a comparison, and finds the first instant at which it changes.
/// A stretch is passed only if its bounds show that the value stays, and is halved otherwise; so a pulse that comes and
/// goes within one step is found, however short it is.
/// </summary>
internal sealed class Guard(Enclosure formula)
{
    // Locating one change takes about a hundred interval evaluations. Far more means that they overestimate, as they do
    // for x - y when x follows y.
    private const int MostBounds = 1000;

    // Halving ends at adjacent numbers; at t = 0, where those are far denser, after this many times.
    private const int MostHalvings = 80;

    private int boundsLeft;

    public double Value { get; private set; }

    /// <summary>Whether some stretch had to be judged by its end alone.</summary>
    public bool Doubtful { get; private set; }

    /// <summary>Takes the value at a time as the current one, and returns whether it is new.</summary>
    public bool Refresh(double time)
    {
        (double old, Value) = (Value, formula.At(time));
        return !old.Equals(Value);
    }

    /// <summary>The first time after <paramref name="from"/>, up to <paramref name="to"/>, with another value.</summary>
    public double? FirstChange(double from, double to)
    {
        boundsLeft = MostBounds;
        return Search(from, to, 0);
    }

    private double? Search(double from, double to, int depth)
    {
        Doubtful |= --boundsLeft < 0;
        if (formula.Over(boundsLeft < 0 ? to : from, to) == Bounds.Point(Value))
            return null;
        double middle = from + ((to - from) / 2);
        if (middle <= from || middle >= to || (depth >= MostHalvings && from <= 0 && to >= 0))
            return formula.At(to).Equals(Value) ? null : to;
        return Search(from, middle, depth + 1) ?? Search(middle, to, depth + 1);
    }
}
