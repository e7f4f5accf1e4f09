using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L1L2Fast.Kernels;

/// <summary>Thirty-two fixed-point numbers in an AVX-512 register.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Shorts512(Vector512<short> value) : IShorts<Shorts512>
{
    public readonly Vector512<short> Value = value;

    public static int Count => Vector512<short>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Shorts512 Broadcast(short value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Shorts512 Load(short* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Shorts512 value, short* destination) => value.Value.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Shorts512 operator +(Shorts512 left, Shorts512 right) =>
        new(Avx512BW.AddSaturate(left.Value, right.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Shorts512 operator *(Shorts512 left, Shorts512 right) =>
        new(Avx512BW.MultiplyHighRoundScale(left.Value, right.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Shorts512 MultiplyAdd(Shorts512 left, Shorts512 right, Shorts512 addend) =>
        new((left * right).Value + addend.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Shorts512 AddWideProducts(Shorts512 left, Shorts512 right, Shorts512 sums) =>
        new((Avx512BW.MultiplyAddAdjacent(left.Value, right.Value) + sums.Value.AsInt32()).AsInt16());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> WideSums(Shorts512 first, Shorts512 second, Shorts512 third, Shorts512 fourth)
    {
        Vector512<long> low = Interleave(first, second).AsInt64(), high = Interleave(third, fourth).AsInt64();
        Vector512<int> all = Avx512F.UnpackLow(low, high).AsInt32() + Avx512F.UnpackHigh(low, high).AsInt32();
        Vector256<int> half = all.GetLower() + all.GetUpper();
        return half.GetLower() + half.GetUpper();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<int> Interleave(Shorts512 even, Shorts512 odd) =>
            Avx512F.UnpackLow(even.Value.AsInt32(), odd.Value.AsInt32())
                + Avx512F.UnpackHigh(even.Value.AsInt32(), odd.Value.AsInt32());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Shorts512 Clamp(Shorts512 value, Shorts512 lowest, Shorts512 highest) =>
        new(Vector512.Min(Vector512.Max(value.Value, lowest.Value), highest.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Mark(Shorts512 value, Shorts512 threshold, byte* bits, nint first) =>
        *(uint*)(bits + (first >> 3)) =
            (uint)Vector512.GreaterThan(Vector512.Abs(value.Value), threshold.Value).ExtractMostSignificantBits();
}
