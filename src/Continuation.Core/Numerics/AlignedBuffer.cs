using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Continuation.Numerics;

/// <summary>Scratch space that starts on a cache line. In an ordinary array every other vector straddles two, and loads cost double.</summary>
internal sealed class AlignedBuffer<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    private byte[] storage = [];
    private int offset, length;

    public AlignedBuffer(int length = 0) => Reserve(length);

    public Span<T> Span => MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(storage), offset)), length);

    /// <summary>Makes it at least this long, leaving room to grow. The contents are not kept.</summary>
    public unsafe void Reserve(int needed)
    {
        if (needed <= length)
            return;
        length = Math.Max(needed, length * 3 / 2);
        storage = GC.AllocateUninitializedArray<byte>(checked((length * sizeof(T)) + CacheLine), pinned: true);
        offset = (int)(-(nint)Unsafe.AsPointer(ref storage[0]) & (CacheLine - 1));
    }
}
