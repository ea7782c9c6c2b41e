namespace Continuation.Equilibria;

/// <summary>How a solution lies outside the physical domain.</summary>
/// <param name="Quantity">A variable, or a remainder in words.</param>
/// <param name="Clause">Such as "x is negative" or "h is above 1".</param>
/// <param name="IsNegative">Whether the quantity is negative there.</param>
internal sealed record DomainViolation(string Quantity, string Clause, bool IsNegative)
{
    public static DomainViolation Negative(string quantity) => new(quantity, $"{quantity} is negative", true);
}
