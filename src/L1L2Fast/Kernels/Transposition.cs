using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L1L2Fast.Kernels;

/// <summary>Copies a matrix into its transpose.</summary>
internal static unsafe class Transposition
{
    // The short columns of one band stay in the cache and the TLB until it is done. Stores bear fewer than loads.
    private const int StoredBand = 32, LoadedBand = 256;

    // Columns up to this far apart are near enough to be stored in long bands too.
    private const int ShortStride = 128;

    /// <summary>destination = sourceᵀ. The two must not overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(MatrixView source, MatrixView destination)
    {
        int rows = Avx.IsSupported ? source.Rows & -4 : 0, columns = source.Columns & -4;
        nint sourceStride = source.Stride, targetStride = destination.Stride;

        // Lines a large stride apart share few cache sets, so the inner loop runs along the matrix with the larger one.
        bool alongSource = sourceStride >= targetStride;
        int length = alongSource ? rows : columns, width = alongSource ? columns : rows, bandLength = alongSource && targetStride > ShortStride ? StoredBand : LoadedBand;
        (nint fromStep, nint toStep) = alongSource ? (4, 4 * targetStride) : (4 * sourceStride, (nint)4);
        (nint fromSide, nint toSide) = alongSource ? (4 * sourceStride, (nint)4) : (4, 4 * targetStride);
        for (int band = 0; band < length; band += bandLength)
        {
            int steps = Math.Min(bandLength, length - band) / 4;
            for (int side = 0; side < width; side += 8)
            {
                bool wholeLine = side + 8 <= width;
                double* from = source.Data + (band / 4 * fromStep) + (side / 4 * fromSide), to = destination.Data + (band / 4 * toStep) + (side / 4 * toSide);
                int step = 0;
                for (; Vector512.IsHardwareAccelerated && wholeLine && step + 2 <= steps; step += 2)
                {
                    FourRows(from, sourceStride, to, targetStride);
                    FourRows(from + 4, sourceStride, to + (4 * targetStride), targetStride);
                    from += 2 * fromStep;
                    to += 2 * toStep;
                }

                for (; step < steps; step++, from += fromStep, to += toStep)
                {
                    FourByFour(from, sourceStride, to, targetStride);
                    if (wholeLine)
                    {
                        FourByFour(from + fromSide, sourceStride, to + toSide, targetStride);
                    }
                }
            }
        }

        if (rows < source.Rows)
        {
            CopyEntries(source.Block(rows, 0, source.Rows - rows, columns), destination.ColumnPointer(rows), targetStride);
        }

        if (columns < source.Columns)
        {
            CopyEntries(source.Slice(columns, source.Columns - columns), destination.Data + columns, targetStride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyEntries(MatrixView source, double* target, nint targetStride)
    {
        for (int band = 0; band < source.Rows; band += StoredBand)
        {
            int end = Math.Min(band + StoredBand, source.Rows);
            for (int column = 0; column < source.Columns; column++)
            {
                double* from = source.ColumnPointer(column);
                for (int row = band; row < end; row++)
                {
                    target[(row * targetStride) + column] = from[row];
                }
            }
        }
    }

    /// <summary>Four rows of eight columns, each of which becomes a whole cache line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FourRows(double* from, nint fromStride, double* to, nint toStride)
    {
        Vector512<double> c0 = Halves(from, 4 * fromStride), c1 = Halves(from + fromStride, 4 * fromStride);
        Vector512<double> c2 = Halves(from + (2 * fromStride), 4 * fromStride);
        Vector512<double> c3 = Halves(from + (3 * fromStride), 4 * fromStride);
        Vector512<double> even = Avx512F.UnpackLow(c0, c1), odd = Avx512F.UnpackHigh(c0, c1);
        Vector512<double> laterEven = Avx512F.UnpackLow(c2, c3), laterOdd = Avx512F.UnpackHigh(c2, c3);
        Vector512<long> low = Vector512.Create(0, 1, 8, 9, 4, 5, 12, 13L), high = Vector512.Create(2, 3, 10, 11, 6, 7, 14, 15L);
        Avx512F.PermuteVar8x64x2(even, low, laterEven).Store(to);
        Avx512F.PermuteVar8x64x2(odd, low, laterOdd).Store(to + toStride);
        Avx512F.PermuteVar8x64x2(even, high, laterEven).Store(to + (2 * toStride));
        Avx512F.PermuteVar8x64x2(odd, high, laterOdd).Store(to + (3 * toStride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Halves(double* first, nint gap) =>
        Vector512.Create(Vector256.Load(first), Vector256.Load(first + gap));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FourByFour(double* from, nint fromStride, double* to, nint toStride)
    {
        TwoRows(from, fromStride, to, toStride);
        TwoRows(from + 2, fromStride, to + (2 * toStride), toStride);
    }

    // Loading by halves does the exchange between 128-bit lanes, which as a shuffle is the slow one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TwoRows(double* from, nint fromStride, double* to, nint toStride)
    {
        var even = Vector256.Create(Vector128.Load(from), Vector128.Load(from + (2 * fromStride)));
        var odd = Vector256.Create(Vector128.Load(from + fromStride), Vector128.Load(from + (3 * fromStride)));
        Avx.UnpackLow(even, odd).Store(to);
        Avx.UnpackHigh(even, odd).Store(to + toStride);
    }
}
