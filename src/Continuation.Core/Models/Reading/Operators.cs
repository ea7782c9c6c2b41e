using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>The meaning of each operator and built-in function.</summary>
internal static class Operators
{
    public static string[] FunctionNames =>
    [
        "exp", "ln", "log", "log10", "sqrt", "abs", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh",
        "heav", "sign", "flr", "max", "min", "mod", "erf", "erfc", "lgamma", "besselj", "bessely", "besseli", "shift",
    ];

    public static Op Arithmetic(string symbol) => symbol switch
    {
        "+" => Op.Add,
        "-" => Op.Subtract,
        "*" => Op.Multiply,
        "/" => Op.Divide,
        _ => Op.Power,
    };

    public static Node Apply(string symbol, Node a, Node b) => symbol switch
    {
        "<" => a.Apply(Op.Less, b),
        ">" => b.Apply(Op.Less, a),
        "<=" => a.Apply(Op.LessOrEqual, b),
        ">=" => b.Apply(Op.LessOrEqual, a),
        "==" => a.Apply(Op.Equal, b),
        "!=" => a.Apply(Op.Equal, b).Apply(Op.Not),
        "&" => Truth(a).Apply(Op.And, Truth(b)),
        "|" => Truth(a).Apply(Op.Or, Truth(b)),
        _ => a.Apply(Arithmetic(symbol), b),
    };

    /// <summary>A built-in function, by its name in lower case; null if none has that name and number of arguments.</summary>
    public static Node? Call(string name, Node[] arguments) => arguments switch
    {
        [var a] => name switch
        {
            "log10" => a.Apply(Op.LogBase, a.Graph.Constant(10)),
            "heav" => a.Graph.Zero.Apply(Op.LessOrEqual, a),
            _ => OfOne(name) is { } op ? a.Apply(op) : null,
        },
        [var a, var b] => OfTwo(name) is { } op ? a.Apply(op, b) : null,
        _ => null,
    };

    /// <summary>The waveforms of inputs: step(t0) is 1 from t0 on, and pulse(t0, t1) from t0 until t1.</summary>
    public static Node? Waveform(string name, Node[] arguments) => (name, arguments) switch
    {
        ("step", [var on]) => on.Apply(Op.LessOrEqual, on.Graph.Time),
        ("pulse", [var on, var off]) => on.Apply(Op.LessOrEqual, on.Graph.Time).Apply(Op.And, on.Graph.Time.Apply(Op.Less, off)),
        _ => null,
    };

    public static int ArgumentCount(string name) => OfTwo(name) is not null || name is "shift" or "pulse" ? 2 : 1;

    /// <summary>The feature that a function of XPPAUT belongs to, if that is not part of an ordinary differential equation.</summary>
    public static string? ForeignFeature(string name) => name switch
    {
        "ran" or "normal" or "poisson" => $"Noise ({name}) is",
        "delay" or "del_shft" => $"Delays ({name}) outside the model's file are",
        "hom_bcs" => "Boundary conditions (hom_bcs) are",
        _ => null,
    };

    private static Node Truth(Node a) => Switching.IsLogical(a) ? a : a.Apply(Op.Not).Apply(Op.Not);

    private static Op? OfOne(string name) => name switch
    {
        "exp" => Op.Exp,
        "ln" or "log" => Op.Log,
        "sqrt" => Op.Sqrt,
        "abs" => Op.Abs,
        "sin" => Op.Sin,
        "cos" => Op.Cos,
        "tan" => Op.Tan,
        "asin" => Op.Asin,
        "acos" => Op.Acos,
        "atan" => Op.Atan,
        "sinh" => Op.Sinh,
        "cosh" => Op.Cosh,
        "tanh" => Op.Tanh,
        "sign" => Op.Sign,
        "flr" => Op.Floor,
        "erf" => Op.Erf,
        "erfc" => Op.Erfc,
        "lgamma" => Op.LogGamma,
        _ => null,
    };

    private static Op? OfTwo(string name) => name switch
    {
        "atan2" => Op.Atan2,
        "max" => Op.Max,
        "min" => Op.Min,
        "mod" => Op.Mod,
        "besselj" => Op.BesselJ,
        "bessely" => Op.BesselY,
        "besseli" => Op.BesselI,
        _ => null,
    };
}
