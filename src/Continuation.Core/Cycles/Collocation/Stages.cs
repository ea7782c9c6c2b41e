using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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
    public static Stages operator +(in Stages x, Lanes y) => new(x.A + y, x.B + y, x.C + y, x.D + y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Stages operator -(in Stages x, in Stages y) => new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Stages operator -(in Stages x, Lanes y) => new(x.A - y, x.B - y, x.C - y, x.D - y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Stages operator *(in Stages x, Lanes y) => new(x.A * y, x.B * y, x.C * y, x.D * y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Stages operator *(in Stages x, in Stages y) => new(x.A * y.A, x.B * y.B, x.C * y.C, x.D * y.D);

    /// <summary>The same four numbers in every lane.</summary>
    public static Stages Of(ReadOnlySpan<double> values) => new(All(values[0]), All(values[1]), All(values[2]), All(values[3]));

    public static Span<Lanes> Flatten(Span<Stages> values) => MemoryMarshal.Cast<Stages, Lanes>(values);

    /// <summary>This + x · factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Stages Plus(in Stages x, Lanes factor) => new(MulAdd(x.A, factor, A), MulAdd(x.B, factor, B), MulAdd(x.C, factor, C), MulAdd(x.D, factor, D));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Dot(in Stages x) => MulAdd(A, x.A, B * x.B) + MulAdd(C, x.C, D * x.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Max() => Vector256.MaxNative(Vector256.MaxNative(A, B), Vector256.MaxNative(C, D));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Min() => Vector256.MinNative(Vector256.MinNative(A, B), Vector256.MinNative(C, D));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes MaxAbs() => Vector256.MaxNative(Max(), -Min());
}
