namespace Continuation.Numerics;

/// <summary>Random relative errors of several roundings. A result that they move much is decided by rounding, whatever its formula.</summary>
internal sealed class Jitter(ulong seed)
{
    // Sixteen units of roundoff, so that one sample seldom shows less than rounding does.
    private const double Size = 1.8e-15;

    private readonly SeededRandom random = new(seed);

    public double Next() => Size * random.NextSigned();
}
