using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Collocation;

/// <summary>One quantity at the four collocation points of four intervals, an interval in each lane.</summary>
[StructLayout(LayoutKind.Sequential)]
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Stages(Lanes a, Lanes b, Lanes c, Lanes d)
{
    public const int Count = 4;

    public readonly Lanes A = a, B = b, C = c, D = d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Stages operator +(in Stages x, in Stages y) => new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Stages operator -(in Stages x, Lanes y) => new(x.A - y, x.B - y, x.C - y, x.D - y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Stages operator *(in Stages x, Lanes y) => new(x.A * y, x.B * y, x.C * y, x.D * y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Stages operator *(in Stages x, in Stages y) => new(x.A * y.A, x.B * y.B, x.C * y.C, x.D * y.D);

    /// <summary>The same four numbers in every lane.</summary>
    public static Stages Of(ReadOnlySpan<double> values) => new(All(values[0]), All(values[1]), All(values[2]), All(values[3]));

    public static Span<Lanes> Flatten(Span<Stages> values) => MemoryMarshal.Cast<Stages, Lanes>(values);

    public double[] FirstLane() => [A[0], B[0], C[0], D[0]];

    /// <summary>This + x · factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Stages Plus(in Stages x, Lanes factor) => new(MulAdd(x.A, factor, A), MulAdd(x.B, factor, B), MulAdd(x.C, factor, C), MulAdd(x.D, factor, D));

    /// <summary>This + x · factors, point by point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Stages Plus(in Stages x, in Stages factors) =>
        new(MulAdd(x.A, factors.A, A), MulAdd(x.B, factors.B, B), MulAdd(x.C, factors.C, C), MulAdd(x.D, factors.D, D));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Dot(in Stages x) => MulAdd(A, x.A, B * x.B) + MulAdd(C, x.C, D * x.D);

    /// <summary>With lanes and collocation points exchanged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Stages Transposed()
    {
        if (!Avx.IsSupported)
        {
            return new(Vector256.Create(A[0], B[0], C[0], D[0]), Vector256.Create(A[1], B[1], C[1], D[1]),
                Vector256.Create(A[2], B[2], C[2], D[2]), Vector256.Create(A[3], B[3], C[3], D[3]));
        }
        Lanes p = Avx.UnpackLow(A, B), q = Avx.UnpackHigh(A, B), r = Avx.UnpackLow(C, D), s = Avx.UnpackHigh(C, D);
        return new(Avx.Permute2x128(p, r, 0x20), Avx.Permute2x128(q, s, 0x20), Avx.Permute2x128(p, r, 0x31), Avx.Permute2x128(q, s, 0x31));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Max() => Vector256.MaxNative(Vector256.MaxNative(A, B), Vector256.MaxNative(C, D));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes MaxAbs() => Vector256.MaxNative(Max(), -Min());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Min() => Vector256.MinNative(Vector256.MinNative(A, B), Vector256.MinNative(C, D));
}
