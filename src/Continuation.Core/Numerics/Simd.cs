using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Continuation.Numerics;

/// <summary>Short names for the lane operations that the kernels are written in.</summary>
internal static class Simd
{
    public const int Width = 4;

    /// <summary>a·b + c, fused where the processor can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes MulAdd(Lanes a, Lanes b, Lanes c) => Vector256.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes All(double value) => Vector256.Create(value);

    /// <summary>target += source · factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<Lanes> target, ReadOnlySpan<Lanes> source, Lanes factor)
    {
        source = source[..target.Length];
        for (int i = 0; i < target.Length; i++)
            target[i] = MulAdd(source[i], factor, target[i]);
    }

    /// <summary>One lane, read from memory. For an index that is not constant this is far quicker than the indexer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Lane(in Lanes value, int lane) => Unsafe.Add(ref Unsafe.As<Lanes, double>(ref Unsafe.AsRef(in value)), lane & (Width - 1));

    public static double Largest(Lanes value) => Math.Max(Math.Max(value[0], value[1]), Math.Max(value[2], value[3]));

    /// <summary>Lane l takes the value of lane l + 1, and the last that of the first.</summary>
    public static Lanes FromNext(Lanes value) => Vector256.Shuffle(value, Vector256.Create(1L, 2, 3, 0));

    /// <summary>Lanes 0 and 1 change places with lanes 2 and 3.</summary>
    public static Lanes SwapHalves(Lanes value) => Vector256.Shuffle(value, Vector256.Create(2L, 3, 0, 1));

    /// <summary>Whether an odd number of lanes is negative.</summary>
    public static bool OddSigns(Lanes value) => (uint.PopCount(value.ExtractMostSignificantBits()) & 1) == 1;

    public static Span<double> Scalars(Span<Lanes> values) => MemoryMarshal.Cast<Lanes, double>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter(Lanes value, double[] target, int first, int stride) =>
        (target[first], target[first + stride], target[first + (2 * stride)], target[first + (3 * stride)]) = (value[0], value[1], value[2], value[3]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Gather(ReadOnlySpan<double> source, int first, int stride) =>
        Vector256.Create(source[first], source[first + stride], source[first + (2 * stride)], source[first + (3 * stride)]);

    /// <summary>Replaces a buffer that is too short, leaving room to grow. The contents are not kept.</summary>
    public static void Reserve<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
            buffer = GC.AllocateUninitializedArray<T>(buffer.Length == 0 ? length : Math.Max(length, buffer.Length * 3 / 2));
    }
}
