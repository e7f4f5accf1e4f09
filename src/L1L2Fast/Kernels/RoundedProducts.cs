using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L1L2Fast.Kernels;

/// <summary>
/// The products of one vector with many columns, all rounded to 16 bits at the length <see cref="Unit"/>. No sum can
/// then overflow, so every width gives the same bits.
/// </summary>
internal unsafe struct RoundedProducts
{
    public const double Unit = short.MaxValue;

    /// <summary>The columns are taken so many at a time, so their list must be padded with zeros.</summary>
    public const int Group = 4;

    public short* Columns, Factors;

    /// <summary>Products[j] is the sum times Scale·Norms[j].</summary>
    public double* Norms, Products;
    public double Scale;

    /// <summary>The length of a column, from <see cref="Pad"/>.</summary>
    public int Stride;
    public int Count;

    public static int Pad(int rows) => (rows + 31) & -32;

    /// <summary>Rounds a vector of a given norm to the length <see cref="Unit"/>, and pads it with zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Round(double* source, int length, double norm, short* target)
    {
        // Adding this leaves the nearest integer in the lowest bits.
        const double Rounder = 3L << 51;
        double factor = norm > 0 ? Unit / norm : 0;
        int i = 0, w = Vector<double>.Count;
        for (; Vector512.IsHardwareAccelerated && i + 8 <= length; i += 8)
        {
            Vector512<double> rounded = (Vector512.Load(source + i) * factor) + Vector512.Create(Rounder);
            Avx512F.ConvertToVector128Int16(rounded.AsInt64()).Store(target + i);
        }

        for (; Vector.IsHardwareAccelerated && i + (4 * w) <= length; i += 4 * w)
        {
            Vector<int> low = Vector.Narrow(Bits(source + i, factor), Bits(source + i + w, factor));
            Vector<int> high = Vector.Narrow(Bits(source + i + (2 * w), factor), Bits(source + i + (3 * w), factor));
            Vector.Narrow(low, high).Store(target + i);
        }

        for (; i < Pad(length); i++)
        {
            target[i] = i < length ? (short)BitConverter.DoubleToInt64Bits((source[i] * factor) + Rounder) : default;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector<long> Bits(double* entries, double factor) =>
            ((Vector.Load(entries) * factor) + new Vector<double>(Rounder)).As<double, long>();
    }

    // Inlined, the test of the CPU would make the runtime discard the ready-to-run code of every caller.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Run()
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Run<Shorts512>();
        }
        else if (ShortsVector.IsSupported)
        {
            Run<ShortsVector>();
        }
        else
        {
            Run<ShortsScalar>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Run<T>()
        where T : unmanaged, IShorts<T>
    {
        short* factors = Factors, column = Columns;
        double* norms = Norms, products = Products;
        var scale = Vector256.Create(Scale);
        nint stride = Stride;
        for (nint j = 0, count = Count; j < count; j += Group, column += Group * stride)
        {
            short* second = column + stride, third = second + stride, fourth = third + stride;
            T s0 = default, s1 = default, s2 = default, s3 = default;
            for (nint i = 0; i < stride; i += T.Count)
            {
                T factor = T.Load(factors + i);
                s0 = T.AddWideProducts(factor, T.Load(column + i), s0);
                s1 = T.AddWideProducts(factor, T.Load(second + i), s1);
                s2 = T.AddWideProducts(factor, T.Load(third + i), s2);
                s3 = T.AddWideProducts(factor, T.Load(fourth + i), s3);
            }

            Vector128<int> totals = T.WideSums(s0, s1, s2, s3);
            Vector256<double> exact = Avx.IsSupported
                ? Avx.ConvertToVector256Double(totals)
                : Vector256.Create((double)totals[0], totals[1], totals[2], totals[3]);
            (scale * Vector256.Load(norms + j) * exact).Store(products + j);
        }
    }
}
