namespace Continuation.Expressions;

/// <summary>What a node of the graph, or an instruction of a tape, computes from its operands a, b and c.</summary>
internal enum Op
{
    Add,
    Subtract,
    Multiply,
    Divide,

    // Only tapes hold these four.
    MultiplyAdd,
    MultiplySubtract,
    SubtractProduct,
    CoshAndSinh,

    Exp,
    Tanh,
    Cosh,
    Sinh,
    Log,
    Sqrt,
    Power,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Erf,
    Erfc,
    LogGamma,

    // The order is a and the argument b.
    Polygamma,
    BesselJ,
    BesselY,
    BesselI,

    /// <summary>a / (exp(a) - 1), continued through a = 0.</summary>
    Bernoulli,

    /// <summary>The first derivative of <see cref="Bernoulli"/> at a, given its value b.</summary>
    BernoulliSlope,

    /// <summary>The derivative of order a, two or more, of <see cref="Bernoulli"/> at b.</summary>
    BernoulliDerivative,

    /// <summary>The derivative of order a of sin(b) / b, continued through b = 0.</summary>
    Sinc,

    /// <summary>The entry nearest to the place a in the graph's column number b.</summary>
    Entry,

    /// <summary>The floor of a, kept between 0 and the constant b: the interval of a table that a lies in.</summary>
    Segment,

    /// <summary>a, limited to where its exponential is far from overflow.</summary>
    Saturate,

    /// <summary>a b, but zero whenever a is, even if b is not finite.</summary>
    StrongZeroProduct,

    /// <summary>a - b, but zero if they differ by rounding only.</summary>
    RoundedDifference,

    Abs,
    Sign,
    Floor,
    Mod,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    Not,
    And,
    Or,

    /// <summary>b if a is not zero, else c.</summary>
    Select,

    Constant,
    Parameter,
    Variable,
    Time,

    /// <summary>A component of the direction in which Taylor coefficients are taken.</summary>
    Direction,

    /// <summary>Stands for something that cannot be computed, such as noise. It never reaches a tape.</summary>
    Unavailable,

    // An operation's number orders operands, and so decides rounding. New ones go last, to leave results as they are.

    /// <summary>The logarithm of a to the base b.</summary>
    LogBase,

    /// <summary>The root of a of degree b. It is negative for a negative a and an odd b.</summary>
    Root,

    /// <summary>The magnitude of the gamma function at a + 1.</summary>
    Factorial,

    Asinh,
    Acosh,
    Atanh,

    /// <summary>a as it was a time b ago. On a tape it is a itself, which is right only at rest.</summary>
    Delay,
}
