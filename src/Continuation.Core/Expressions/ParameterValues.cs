namespace Continuation.Expressions;

/// <summary>The parameters that several machines share. Each recomputes its steady values only when they have changed.</summary>
internal sealed class ParameterValues(ReadOnlySpan<double> initial)
{
    private readonly double[] values = initial.ToArray();

    public ReadOnlySpan<double> Values => values;

    public long Version { get; private set; }

    public void Set(int index, double value)
    {
        if (values[index] == value)
            return;
        values[index] = value;
        Version++;
    }
}
