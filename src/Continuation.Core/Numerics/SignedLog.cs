namespace Continuation.Numerics;

/// <summary>A number as its sign and the logarithm of its size: determinants overflow anything else. The default means "undefined".</summary>
internal readonly record struct SignedLog(int Sign, double Log)
{
    // The logarithm given to an exact zero, which counts as positive.
    private const double LogOfZero = -745;

    public static SignedLog One => new(1, 0);

    public static SignedLog Of(double value) =>
        double.IsNaN(value) ? default : new(value < 0 ? -1 : 1, Math.Max(Math.Log(Math.Abs(value)), LogOfZero));

    public static SignedLog operator *(SignedLog a, SignedLog b) => new(a.Sign * b.Sign, a.Log + b.Log);

    public static SignedLog operator -(SignedLog a) => new(-a.Sign, a.Log);

    /// <summary>Whether both are defined and their signs differ.</summary>
    public bool Opposes(SignedLog other) => Sign * other.Sign < 0;

    /// <summary>The value divided by exp(logUnit).</summary>
    public double InUnitsOf(double logUnit) => Sign * Math.Exp(Log - logUnit);

    /// <summary>Where the line through (0, a) and (1, b) is zero.</summary>
    public static double ZeroBetween(SignedLog a, SignedLog b) => 1 / (1 - (a.Sign * b.InUnitsOf(a.Log)));
}
