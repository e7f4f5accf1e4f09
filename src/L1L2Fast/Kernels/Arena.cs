using System.Runtime.InteropServices;

namespace L1L2Fast.Kernels;

/// <summary>
/// Owns aligned native memory and frees it all at once. As a <see cref="SafeHandle"/> it outlives its disposal
/// for as long as a running call holds a <see cref="Lease"/>.
/// </summary>
internal sealed unsafe class Arena() : SafeHandle(0, ownsHandle: true)
{
    private const int CacheLine = 64;
    private const int SlabBytes = 128 << 10;
    private readonly List<BlockPool.Block> blocks = [];
    private readonly List<Arena> adopted = [];
    private nint slabNext;
    private long slabLeft;
    private volatile bool disposed;
    private CancellationTokenSource? disposal;

    public override bool IsInvalid => false;

    /// <summary>Signalled by a later disposal, for work that no caller waits for.</summary>
    public CancellationToken Disposal => LazyInitializer.EnsureInitialized(ref disposal).Token;

    /// <summary>Zeroed room for <paramref name="count"/> items, padded to whole registers.</summary>
    public T* Allocate<T>(int count)
        where T : unmanaged => (T*)AllocateBytes((long)Simd.Pad(count) * sizeof(T), clear: true);

    /// <summary>A matrix whose columns are aligned and padded to whole registers.</summary>
    public MatrixView Matrix(int rows, int columns, bool clear = true)
    {
        int stride = Simd.Pad(rows);
        return new((double*)AllocateBytes((long)stride * columns * sizeof(double), clear), rows, columns, stride);
    }

    /// <summary>Runs some work in a new arena, which is freed at once if the work throws.</summary>
    public static T Build<T>(Func<Arena, T> work)
    {
        var own = new Arena();
        try
        {
            return work(own);
        }
        catch
        {
            own.Dispose();
            throw;
        }
    }

    /// <summary>The same, and otherwise the new arena is freed with this one at the latest.</summary>
    public T KeepIfFinished<T>(Func<Arena, T> work) => Build(own =>
    {
        T result = work(own);
        lock (blocks)
        {
            adopted.RemoveAll(earlier => earlier.disposed);
            adopted.Add(own);
        }

        return result;
    });

    /// <summary>Keeps the memory alive until the lease is disposed.</summary>
    /// <exception cref="ObjectDisposedException">The arena, and so its <paramref name="owner"/>, is disposed.</exception>
    public Lease Hold(object owner)
    {
        ObjectDisposedException.ThrowIf(disposed, owner);
        bool added = false;
        DangerousAddRef(ref added);
        return new Lease(this);
    }

    protected override void Dispose(bool disposing)
    {
        disposed = true;
        Volatile.Read(ref disposal)?.Cancel();
        base.Dispose(disposing);
    }

    protected override bool ReleaseHandle()
    {
        foreach (BlockPool.Block block in blocks)
        {
            BlockPool.Return(block);
        }

        adopted.ForEach(other => other.Dispose());
        return true;
    }

    private void* AllocateBytes(long size, bool clear)
    {
        // The spare line keeps vectors of equal length out of each other's cache sets.
        long room = (size + (2 * CacheLine) - 1) & -CacheLine;
        nint address;
        lock (blocks)
        {
            if (room > SlabBytes / 4)
            {
                address = Rent(room);
            }
            else
            {
                (address, slabLeft) = room <= slabLeft ? (slabNext, slabLeft) : (Rent(SlabBytes), SlabBytes);
                (slabNext, slabLeft) = (address + (nint)room, slabLeft - room);
            }
        }

        if (clear)
        {
            NativeMemory.Clear((void*)address, (nuint)size);
        }

        return (void*)address;
    }

    private nint Rent(long bytes)
    {
        blocks.Add(BlockPool.Rent(bytes));
        return blocks[^1].Address;
    }

    internal readonly struct Lease(Arena arena) : IDisposable
    {
        public void Dispose() => arena.DangerousRelease();
    }
}
