using Continuation.Numerics;

namespace Continuation.Expressions;

/// <summary>A tape's results, each with a bound on its rounding error.</summary>
/// <param name="Values">The results.</param>
/// <param name="Errors">The bounds, to first order.</param>
/// <param name="HasSaturated">Whether a sigmoid or an exponential was so far out that it no longer varies.</param>
/// <param name="HasLostPhase">Whether a periodic function had an argument too large to tell its phase.</param>
internal sealed record Rounded(double[] Values, double[] Errors, bool HasSaturated, bool HasLostPhase);

/// <summary>
/// Runs a tape with a running error bound.
/// Each variable is taken to be rounded. Parameters, and what follows from them alone, count as exact.
/// </summary>
internal static class RoundingMachine
{
    private const double Roundoff = 1.2e-16;

    // A phase that is less sure than this is of no use.
    private const double PhaseError = 1e-6;

    public static Rounded Run(Tape tape, ReadOnlySpan<double> parameters, double time, ReadOnlySpan<double> x)
    {
        WorkMeter.Charge(4 * tape.Cost);
        double[] values = new double[tape.RegisterCount], errors = new double[tape.RegisterCount];
        tape.Prepare(parameters, values);
        for (int i = 0; i < tape.VariableCount; i++)
            (values[i], errors[i]) = (x[i], Roundoff * Math.Abs(x[i]));
        values[tape.VariableCount] = time;

        bool hasSaturated = false, hasLostPhase = false;
        foreach (Instruction step in tape.Body)
        {
            var (a, b, c) = (Operand(step.A), Operand(step.B), Operand(step.C));
            ScalarMachine.Execute([step], values, tape.Columns);
            double result = values[step.Result];
            if (step.Op == Op.CoshAndSinh)
                errors[step.C] = (result * a.Error) + (Roundoff * Math.Abs(values[step.C]));
            errors[step.Result] = Propagated(step.Op, a, b, c, result) + (Roundoff * Math.Abs(result));
            hasSaturated |= IsSaturated(step.Op, a.Value, result);
            hasLostPhase |= step.Op is Op.Sin or Op.Cos or Op.Tan && a.Error > PhaseError;
        }
        return new([.. tape.Results.Select(k => values[k])], [.. tape.Results.Select(k => errors[k])], hasSaturated, hasLostPhase);

        Bounded Operand(int register) => new(values[register], errors[register]);
    }

    private static bool IsSaturated(Op op, double argument, double result) => op switch
    {
        Op.Saturate => result != argument,
        Op.Exp => !double.IsNormal(result),
        Op.Tanh or Op.Erf => Math.Abs(result) == 1,
        _ => false,
    };

    /// <summary>The error that the operands' errors cause in the result.</summary>
    private static double Propagated(Op op, Bounded a, Bounded b, Bounded c, double result)
    {
        double OfProduct() => (Math.Abs(a.Value) * b.Error) + (Math.Abs(b.Value) * a.Error) + (a.Error * b.Error);
        double Moved(double first, double second) =>
            double.MaxNumber(0, Math.Abs(ScalarMath.Apply(op, first, second, c.Value) - result));
        return op switch
        {
            Op.Add or Op.Subtract or Op.RoundedDifference => a.Error + b.Error,
            Op.Multiply => OfProduct(),
            Op.StrongZeroProduct => a.Value == 0 ? 0 : OfProduct(),
            Op.MultiplyAdd or Op.MultiplySubtract or Op.SubtractProduct =>
                OfProduct() + (Roundoff * Math.Abs(a.Value * b.Value)) + c.Error,
            Op.Divide => (a.Error + (Math.Abs(result) * b.Error)) / Math.Abs(b.Value),
            Op.CoshAndSinh => result * a.Error,
            Op.Select => a.Value != 0 ? b.Error : c.Error,

            // The exponential of a saturated argument has no correct digit.
            Op.Saturate => result == a.Value ? a.Error : 1,
            Op.Exp => (result * (Math.Exp(a.Error) - 1)) + double.Epsilon,
            Op.Mod => a.Error,

            // Which side of a jump a value lies on is not a matter of accuracy.
            Op.Sign or Op.Floor or Op.Less or Op.LessOrEqual or Op.Equal or Op.Not or Op.And or Op.Or => 0,
            Op.Entry or Op.Segment => 0,
            _ => Moved(a.Value + (2 * a.Error), b.Value) + (b.Error > 0 ? Moved(a.Value, b.Value + (2 * b.Error)) : 0),
        };
    }

    private readonly record struct Bounded(double Value, double Error);
}
