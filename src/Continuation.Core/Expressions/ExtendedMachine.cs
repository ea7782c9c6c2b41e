using Continuation.Numerics;

namespace Continuation.Expressions;

/// <summary>
/// Runs a tape with its arithmetic in twice the precision, so that a slow rate survives being added to a fast one. Other functions are
/// rounded as usual: their error is shared by every formula that uses them, and so acts like a change in a parameter's last digit.
/// </summary>
internal static class ExtendedMachine
{
    /// <summary>The tape's results. With jitter, each input and each rounded function is disturbed, which shows what rounding decides.</summary>
    public static DoubleDouble[] Run(Tape tape, ReadOnlySpan<double> parameters, double time, ReadOnlySpan<double> x, Jitter? jitter)
    {
        WorkMeter.Charge(20 * tape.RegisterCount);

        // Whole numbers are exact as written.
        DoubleDouble Rounded(double value) => jitter is null || double.IsInteger(value) ? value : new DoubleDouble(value) + (value * jitter.Next());

        var registers = new DoubleDouble[tape.RegisterCount];
        for (int i = 0; i < tape.VariableCount; i++)
            registers[i] = Rounded(x[i]);
        registers[tape.VariableCount] = time;
        for (int i = 0; i < tape.Leaves.Length; i++)
            registers[tape.SteadyStart + i] = Rounded(tape.Leaves[i].IsConstant ? tape.Leaves[i].Value : parameters[tape.Leaves[i].Index]);

        foreach (Instruction step in tape.Setup.Concat(tape.Body))
        {
            DoubleDouble a = registers[step.A], b = registers[step.B], c = registers[step.C];
            if (step.Op == Op.CoshAndSinh)
                registers[step.C] = Rounded(Math.Sinh(a.High));
            registers[step.Result] = step.Op switch
            {
                Op.Add => a + b,
                Op.Subtract => a - b,
                Op.Multiply => a * b,
                Op.Divide => a / b,
                Op.MultiplyAdd => (a * b) + c,
                Op.MultiplySubtract => (a * b) - c,
                Op.SubtractProduct => c - (a * b),
                Op.Sqrt => DoubleDouble.Sqrt(a),
                Op.StrongZeroProduct => a.High == 0 ? 0 : a * b,
                Op.Abs => a.High < 0 ? -a : a,
                Op.Select => a.High != 0 ? b : c,
                Op.Entry => Rounded(tape.Columns.Entry(a.High, b.High)),
                Op.CoshAndSinh => Rounded(Math.Cosh(a.High)),
                _ => Rounded(ScalarMath.Apply(step.Op, a.High, b.High, c.High)),
            };
        }
        return Array.ConvertAll(tape.Results, register => registers[register]);
    }
}
