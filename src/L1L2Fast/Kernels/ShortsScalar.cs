using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace L1L2Fast.Kernels;

/// <summary>One fixed-point number, for a CPU without SIMD.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct ShortsScalar(int value) : IShorts<ShortsScalar>
{
    public readonly int Value = value;

    public static int Count => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsScalar Broadcast(short value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsScalar Load(short* source) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(ShortsScalar value, short* destination) => *destination = (short)value.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsScalar operator +(ShortsScalar left, ShortsScalar right) =>
        Clamp(new(left.Value + right.Value), new(short.MinValue), new(short.MaxValue));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsScalar operator *(ShortsScalar left, ShortsScalar right) =>
        new(((left.Value * right.Value) + (1 << 14)) >> 15);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsScalar MultiplyAdd(ShortsScalar left, ShortsScalar right, ShortsScalar addend) =>
        new((short)((left * right).Value + addend.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsScalar AddWideProducts(ShortsScalar left, ShortsScalar right, ShortsScalar sums) =>
        new((left.Value * right.Value) + sums.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> WideSums(ShortsScalar first, ShortsScalar second, ShortsScalar third, ShortsScalar fourth) =>
        Vector128.Create(first.Value, second.Value, third.Value, fourth.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsScalar Clamp(ShortsScalar value, ShortsScalar lowest, ShortsScalar highest) =>
        new(Math.Min(Math.Max(value.Value, lowest.Value), highest.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Mark(ShortsScalar value, ShortsScalar threshold, byte* bits, nint first)
    {
        int place = (int)first & 7;
        int isAbove = Math.Abs(value.Value) > threshold.Value ? 1 : 0;
        bits[first >> 3] = (byte)((bits[first >> 3] & ~(1 << place)) | (isAbove << place));
    }
}
