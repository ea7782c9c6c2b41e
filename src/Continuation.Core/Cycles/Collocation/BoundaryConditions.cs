namespace Continuation.Cycles.Collocation;

/// <summary>As many conditions on the two ends of an orbit as the model has variables. Ends and results are in scaled variables.</summary>
internal abstract class BoundaryConditions
{
    /// <summary>Whether the orbit's duration is given, and not an unknown.</summary>
    public abstract bool FixesDuration { get; }

    /// <summary>Writes NaN if the conditions are not defined here.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> start, ReadOnlySpan<double> end, ReadOnlySpan<double> parameters, Span<double> residual);

    /// <summary>One condition's derivatives, at the point last evaluated. The spans start as zeros; parameters are in units of their ranges.</summary>
    public abstract void Differentiate(int condition, Span<double> byStart, Span<double> byEnd, Span<double> byParameters);
}

/// <summary>The orbit closes.</summary>
internal sealed class Periodicity : BoundaryConditions
{
    public override bool FixesDuration => false;

    public override void Evaluate(ReadOnlySpan<double> start, ReadOnlySpan<double> end, ReadOnlySpan<double> parameters, Span<double> residual)
    {
        for (int i = 0; i < start.Length; i++)
            residual[i] = start[i] - end[i];
    }

    public override void Differentiate(int condition, Span<double> byStart, Span<double> byEnd, Span<double> byParameters) =>
        (byStart[condition], byEnd[condition]) = (1, -1);
}
