using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Continuation.Numerics;

namespace Continuation.Expressions;

/// <summary>
/// Runs a tape at many points. A register is a block of four vectors, so that one dispatch serves sixteen points and the
/// processor has four independent chains to overlap. It owns its registers, so it belongs to one thread.
/// </summary>
internal sealed unsafe class BatchMachine
{
    private const int Block = 4;
    private const int CacheLine = 64;

    private readonly Tape tape;
    private readonly double[] steady;

    // Pinned, so that the registers can start on a cache line.
    private readonly Lanes[] storage;
    private long preparedVersion = -1;

    public BatchMachine(Tape tape)
    {
        this.tape = tape;
        steady = new double[tape.SteadyEnd];
        storage = GC.AllocateArray<Lanes>((tape.RegisterCount + 1) * Block, pinned: true);
    }

    /// <summary>Runs the tape on <paramref name="count"/> vectors a variable. Results fill <paramref name="first"/>, then <paramref name="rest"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ParameterValues parameters, double time, ReadOnlySpan<Lanes> x, Span<Lanes> first, Span<Lanes> rest, int count,
        ReadOnlySpan<Lanes> direction = default)
    {
        WorkMeter.Charge((long)count * tape.Cost / 2);
        if (count == 0)
            return;
        int n = tape.VariableCount, split = first.Length / count;
        int directions = tape.SteadyStart - n - 1;
        fixed (Lanes* along = direction[..(directions * count)])
        fixed (Lanes* start = &MemoryMarshal.GetArrayDataReference(storage), input = x[..(n * count)])
        fixed (Lanes* head = first, tail = rest[..((tape.Results.Length - split) * count)])
        {
            var r = (Lanes*)(((nint)start + CacheLine - 1) & -CacheLine);
            if (preparedVersion != parameters.Version)
                Prepare(parameters, r);
            Fill(r + (n * Block), time);
            for (int done = 0; done < count; done += Block)
            {
                int width = Math.Min(Block, count - done);
                for (int i = 0; i < n; i++)
                    Copy(input + (i * count) + done, r + (i * Block), width);
                for (int i = 0; i < directions; i++)
                    Copy(along + (i * count) + done, r + ((n + 1 + i) * Block), width);
                Execute(tape.Body, r, width, tape.Columns);
                int[] sources = tape.Results;
                for (int i = 0; i < sources.Length; i++)
                    Copy(r + (sources[i] * Block), (i < split ? head + (i * count) : tail + ((i - split) * count)) + done, width);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fill(Lanes* register, double value) => register[0] = register[1] = register[2] = register[3] = Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(Lanes* from, Lanes* to, int width)
    {
        if (width == Block)
        {
            (to[0], to[1], to[2], to[3]) = (from[0], from[1], from[2], from[3]);
            return;
        }

        for (int k = 0; k < width; k++)
            to[k] = from[k];
    }

    // Arithmetic always does the whole block: that is quicker than a loop, and the surplus is never read.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Execute(Instruction[] code, Lanes* r, int width, Columns columns)
    {
        foreach (ref readonly Instruction step in code.AsSpan())
        {
            Lanes* y = r + ((nuint)(uint)step.Result * Block), a = r + ((nuint)(uint)step.A * Block);
            Lanes* b = r + ((nuint)(uint)step.B * Block), c = r + ((nuint)(uint)step.C * Block);
            switch (step.Op)
            {
                case Op.Add:
                    (y[0], y[1], y[2], y[3]) = (a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]);
                    break;
                case Op.Subtract:
                    (y[0], y[1], y[2], y[3]) = (a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]);
                    break;
                case Op.Multiply:
                    (y[0], y[1], y[2], y[3]) = (a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]);
                    break;
                case Op.Divide:
                    (y[0], y[1], y[2], y[3]) = (a[0] / b[0], a[1] / b[1], a[2] / b[2], a[3] / b[3]);
                    break;
                case Op.MultiplyAdd:
                    (y[0], y[1], y[2], y[3]) = (Fma(a[0], b[0], c[0]), Fma(a[1], b[1], c[1]), Fma(a[2], b[2], c[2]), Fma(a[3], b[3], c[3]));
                    break;
                case Op.MultiplySubtract:
                    (y[0], y[1], y[2], y[3]) = (Fma(a[0], b[0], -c[0]), Fma(a[1], b[1], -c[1]), Fma(a[2], b[2], -c[2]), Fma(a[3], b[3], -c[3]));
                    break;
                case Op.SubtractProduct:
                    (y[0], y[1], y[2], y[3]) = (Fma(-a[0], b[0], c[0]), Fma(-a[1], b[1], c[1]), Fma(-a[2], b[2], c[2]), Fma(-a[3], b[3], c[3]));
                    break;
                case Op.CoshAndSinh or Op.Exp or Op.Tanh or Op.Cosh or Op.Sinh or Op.Bernoulli:
                    Exponential(step.Op, y, a, c, width);
                    break;
                case Op.Entry:
                    Entries(columns, y, a, b[0][0], width);
                    break;
                default:
                    Function(step.Op, y, a, b, c, width);
                    break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Fma(Lanes a, Lanes b, Lanes c) => Vector256.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exponential(Op op, Lanes* y, Lanes* a, Lanes* second, int width)
    {
        switch (op)
        {
            case Op.Exp:
                for (int k = 0; k < width; k++)
                    y[k] = LaneMath.Exp(a[k]);
                break;
            case Op.Tanh:
                for (int k = 0; k < width; k++)
                    y[k] = LaneMath.Tanh(a[k]);
                break;
            case Op.Bernoulli:
                for (int k = 0; k < width; k++)
                    y[k] = BernoulliFunction.Value(a[k]);
                break;
            default:
                for (int k = 0; k < width; k++)
                {
                    Lanes cosh = LaneMath.Cosh(a[k], out Lanes sinh);
                    y[k] = op == Op.Sinh ? sinh : cosh;
                    if (op == Op.CoshAndSinh)
                        second[k] = sinh;
                }

                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Function(Op op, Lanes* y, Lanes* a, Lanes* b, Lanes* c, int width)
    {
        for (int k = 0; k < width; k++)
        {
            Lanes x = a[k];
            y[k] = op switch
            {
                Op.BernoulliSlope => BernoulliFunction.Slope(x, b[k]),
                Op.Saturate => Vector256.ConditionalSelect(
                    Vector256.GreaterThan(Vector256.Abs(x), Vector256.Create(ScalarMath.SaturationLimit)),
                    Vector256.CopySign(Vector256.Create(ScalarMath.SaturationLimit), x),
                    x),
                Op.StrongZeroProduct => Vector256.AndNot(x * b[k], Vector256.Equals(x, Lanes.Zero)),
                Op.Select => Vector256.ConditionalSelect(Vector256.Equals(x, Lanes.Zero), c[k], b[k]),
                Op.Less => Vector256.LessThan(x, b[k]) & Lanes.One,
                Op.LessOrEqual => Vector256.LessThanOrEqual(x, b[k]) & Lanes.One,
                Op.Abs => Vector256.Abs(x),
                Op.Sqrt => Vector256.Sqrt(x),
                Op.Sin => Vector256.Sin(x),
                Op.Cos => Vector256.Cos(x),
                Op.Log => Vector256.Log(x),
                Op.Power => LaneMath.Power(x, b[k]),
                _ => LaneMath.EachLane(op, x, b[k], c[k]),
            };
        }
    }

    private static void Entries(Columns columns, Lanes* y, Lanes* places, double column, int width)
    {
        for (int i = 0; i < width * Lanes.Count; i++)
            ((double*)y)[i] = columns.Entry(((double*)places)[i], column);
    }

    private void Prepare(ParameterValues parameters, Lanes* r)
    {
        tape.Prepare(parameters.Values, steady);
        for (int i = tape.SteadyStart; i < steady.Length; i++)
            Fill(r + (i * Block), steady[i]);
        preparedVersion = parameters.Version;
    }
}
