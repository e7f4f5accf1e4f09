using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace L1L2Fast.Kernels;

/// <summary>As many fixed-point numbers as <see cref="Vector{T}"/> holds: 16 with AVX2, 8 with SSSE3 or NEON.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct ShortsVector(Vector<short> value) : IShorts<ShortsVector>
{
    public readonly Vector<short> Value = value;

    public static int Count => Vector<short>.Count;

    public static bool IsSupported =>
        Count == 16 ? Avx2.IsSupported : Count == 8 && (Ssse3.IsSupported || AdvSimd.IsSupported);

    private Vector<int> Wide => Value.As<short, int>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsVector Broadcast(short value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsVector Load(short* source) => new(Vector.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(ShortsVector value, short* destination) => value.Value.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsVector operator +(ShortsVector left, ShortsVector right) =>
        new(Vector.AddSaturate(left.Value, right.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsVector operator *(ShortsVector left, ShortsVector right) => new(
        Count == 16 ? Avx2.MultiplyHighRoundScale(left.Value.AsVector256(), right.Value.AsVector256()).AsVector()
        : Ssse3.IsSupported ? Ssse3.MultiplyHighRoundScale(left.Value.AsVector128(), right.Value.AsVector128()).AsVector()
        : AdvSimd.MultiplyRoundedDoublingSaturateHigh(left.Value.AsVector128(), right.Value.AsVector128()).AsVector());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsVector MultiplyAdd(ShortsVector left, ShortsVector right, ShortsVector addend) =>
        new((left * right).Value + addend.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsVector AddWideProducts(ShortsVector left, ShortsVector right, ShortsVector sums)
    {
        Vector<int> products = Count == 16
            ? Avx2.MultiplyAddAdjacent(left.Value.AsVector256(), right.Value.AsVector256()).AsVector()
            : (Vector.WidenLower(left.Value) * Vector.WidenLower(right.Value))
                + (Vector.WidenUpper(left.Value) * Vector.WidenUpper(right.Value));
        return new((products + sums.Wide).As<int, short>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> WideSums(ShortsVector first, ShortsVector second, ShortsVector third, ShortsVector fourth)
    {
        if (Count != 16)
        {
            return Vector128.Create(Vector.Sum(first.Wide), Vector.Sum(second.Wide), Vector.Sum(third.Wide), Vector.Sum(fourth.Wide));
        }

        Vector256<int> all = Avx2.HorizontalAdd(
            Avx2.HorizontalAdd(first.Wide.AsVector256(), second.Wide.AsVector256()),
            Avx2.HorizontalAdd(third.Wide.AsVector256(), fourth.Wide.AsVector256()));
        return all.GetLower() + all.GetUpper();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ShortsVector Clamp(ShortsVector value, ShortsVector lowest, ShortsVector highest) =>
        new(Vector.Min(Vector.Max(value.Value, lowest.Value), highest.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Mark(ShortsVector value, ShortsVector threshold, byte* bits, nint first)
    {
        Vector<short> isAbove = Vector.GreaterThan(Vector.Abs(value.Value), threshold.Value);
        if (Count == 16)
        {
            *(ushort*)(bits + (first >> 3)) = (ushort)isAbove.AsVector256().ExtractMostSignificantBits();
        }
        else
        {
            bits[first >> 3] = (byte)isAbove.AsVector128().ExtractMostSignificantBits();
        }
    }
}
