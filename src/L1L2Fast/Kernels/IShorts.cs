using System.Runtime.Intrinsics;

namespace L1L2Fast.Kernels;

/// <summary>
/// A SIMD register of 16-bit fixed-point numbers, in which 32,768 stands for 1. Every width gives the same bits.
/// </summary>
internal unsafe interface IShorts<TSelf>
    where TSelf : struct, IShorts<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf Broadcast(short value);

    static abstract TSelf Load(short* source);

    static abstract void Store(TSelf value, short* destination);

    /// <summary>The sum, held within range.</summary>
    static abstract TSelf operator +(TSelf left, TSelf right);

    /// <summary>The rounded product. The factors must not both be −1.</summary>
    static abstract TSelf operator *(TSelf left, TSelf right);

    /// <summary>left·right + addend. It wraps round, which is quicker, and harmless to a sum that ends in range.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    /// <summary>Adds the exact products of the lanes, as integers, to a register that holds 32-bit sums.</summary>
    static abstract TSelf AddWideProducts(TSelf left, TSelf right, TSelf sums);

    /// <summary>The totals of four such registers.</summary>
    static abstract Vector128<int> WideSums(TSelf first, TSelf second, TSelf third, TSelf fourth);

    static abstract TSelf Clamp(TSelf value, TSelf lowest, TSelf highest);

    /// <summary>Writes one bit a lane, from bit <paramref name="first"/> on: whether |value| > threshold.</summary>
    static abstract void Mark(TSelf value, TSelf threshold, byte* bits, nint first);
}
