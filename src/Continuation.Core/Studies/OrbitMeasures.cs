namespace Continuation.Studies;

/// <summary>What is read off the samples of an orbit.</summary>
internal static class OrbitMeasures
{
    // An orbit closes if each variable returns to within this part of its swing.
    private const double Closed = 1e-3;

    public static double[] StateAt(this Orbit orbit, int sample) => [.. orbit.Values.Select(values => values[sample])];

    /// <summary>A variable's maximum less its minimum.</summary>
    public static double Swing(this Orbit orbit, int variable) => orbit.Values[variable].Max() - orbit.Values[variable].Min();

    public static bool Closes(this Orbit orbit) =>
        orbit.Values.Index().All(series => Math.Abs(series.Item[^1] - series.Item[0]) <= Closed * orbit.Swing(series.Index));
}
