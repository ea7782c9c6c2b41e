using System.Runtime.CompilerServices;
using Continuation.Numerics;

namespace Continuation.Expressions;

/// <summary>Runs a tape at one point. It owns its registers, so it belongs to one thread.</summary>
internal sealed class ScalarMachine(Tape tape)
{
    private readonly double[] registers = new double[tape.RegisterCount];
    private long preparedVersion = -1;

    /// <summary>Where the direction goes, for a tape that has one.</summary>
    public Span<double> Direction => registers.AsSpan((tape.VariableCount + 1)..tape.SteadyStart);

    /// <summary>A result of the last run.</summary>
    public double this[int result] => registers[tape.Results[result]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void Execute(ReadOnlySpan<Instruction> code, Span<double> registers, Columns columns)
    {
        fixed (double* r = registers)
        {
            foreach (ref readonly Instruction step in code)
            {
                double a = r[(uint)step.A], b = r[(uint)step.B];
                double value = step.Op switch
                {
                    Op.Add => a + b,
                    Op.Subtract => a - b,
                    Op.Multiply => a * b,
                    Op.Divide => a / b,
                    Op.MultiplyAdd => double.MultiplyAddEstimate(a, b, r[(uint)step.C]),
                    Op.MultiplySubtract => double.MultiplyAddEstimate(a, b, -r[(uint)step.C]),
                    Op.SubtractProduct => double.MultiplyAddEstimate(-a, b, r[(uint)step.C]),
                    Op.CoshAndSinh => ScalarMath.CoshAndSinh(a, out r[(uint)step.C]),
                    Op.Exp => Math.Exp(a),
                    Op.Tanh => ScalarMath.Tanh(a),
                    Op.Cosh => ScalarMath.Cosh(a),
                    Op.Saturate when Math.Abs(a) <= ScalarMath.SaturationLimit => a,
                    Op.Bernoulli => BernoulliFunction.Value(a),
                    Op.Entry => columns.Entry(a, b),
                    _ => ScalarMath.Apply(step.Op, a, b, r[(uint)step.C]),
                };
                r[(uint)step.Result] = value;
            }
        }
    }

    /// <summary>Runs the tape and copies out as many of its first results as fit.</summary>
    public void Run(ParameterValues parameters, double time, ReadOnlySpan<double> x, Span<double> results)
    {
        WorkMeter.Charge(tape.Cost);
        double[] r = registers;
        if (preparedVersion != parameters.Version)
        {
            tape.Prepare(parameters.Values, r);
            preparedVersion = parameters.Version;
        }

        int n = tape.VariableCount;
        for (int i = 0; i < n; i++)
            r[i] = x[i];
        r[n] = time;
        Execute(tape.Body, r, tape.Columns);
        int[] sources = tape.Results;
        for (int i = 0; i < results.Length; i++)
            results[i] = r[sources[i]];
    }
}
