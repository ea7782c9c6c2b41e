namespace Continuation.Tracing;

/// <summary>An accepted step.</summary>
/// <param name="From">Where it began.</param>
/// <param name="To">Where it ended.</param>
/// <param name="Brackets">What lies between, in order.</param>
/// <param name="AtBoundary">Whether it ended on the edge of a parameter's range.</param>
internal sealed record Step(ContinuationPoint From, ContinuationPoint To, IReadOnlyList<Bracket> Brackets, bool AtBoundary = false)
{
    public Frame Frame => From.Frame;

    public double Length { get; } = From.Frame.Distance(From.U, To.U);

    /// <summary>The part of the step that lies before a bracket.</summary>
    public double FractionAt(Bracket bracket) => Frame.Distance(From.U, bracket.Before.U) / Length;
}
