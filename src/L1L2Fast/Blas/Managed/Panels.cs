using System.Runtime.CompilerServices;
using L1L2Fast.Kernels;

namespace L1L2Fast.Blas.Managed;

/// <summary>
/// A matrix packed for <see cref="Tile{T}"/>: panels of one register's rows, each stored column after column, with the
/// last one padded by zeros. Both factors of a product have this layout, so a Gram product packs its matrix only once.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Panels<T>(double* data, int depth)
    where T : struct, ILanes<T>
{
    /// <summary>The distance between panels. One spare cache line keeps them out of each other's cache sets.</summary>
    public nint Stride { get; } = ((nint)Simd.Pad(depth) * T.Count) + Simd.MaxLanes;

    public double* this[int panel] => data + (panel * Stride);

    /// <summary>The panels that hold so many rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Count(int rows) => (rows + T.Count - 1) / T.Count;

    /// <summary>The doubles that a packed matrix takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Size(int rows, int depth) => Count(rows) * (long)new Panels<T>(null, depth).Stride;

    /// <summary>The panels from <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Panels<T> From(int first) => new(this[first], depth);

    /// <summary>Packs <paramref name="source"/>, with each column times the root of its weight unless the weights are null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pack(MatrixView source, double* weights = null)
    {
        int whole = source.Rows / T.Count, rest = source.Rows % T.Count;
        nint stride = Stride;
        for (int column = 0; column < source.Columns; column++)
        {
            double scale = weights is null ? 1 : Math.Sqrt(weights[column]);
            T factor = T.Broadcast(scale);
            double* from = source.ColumnPointer(column), to = data + (column * T.Count);
            for (int panel = 0; panel < whole; panel++, from += T.Count, to += stride)
            {
                T.Store(T.Load(from) * factor, to);
            }

            if (rest > 0)
            {
                T.Store(default, to);
                for (int row = 0; row < rest; row++)
                {
                    to[row] = from[row] * scale;
                }
            }
        }
    }

    /// <summary>Packs the transpose of <paramref name="source"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PackTransposed(MatrixView source)
    {
        for (int first = 0; first < source.Columns; first += T.Count)
        {
            int width = Math.Min(T.Count, source.Columns - first);
            double* panel = this[first / T.Count];
            if (width < T.Count)
            {
                new Span<double>(panel, source.Rows * T.Count).Clear();
            }

            Transposition.Copy(source.Slice(first, width), new MatrixView(panel, width, source.Rows, T.Count));
        }
    }

    /// <summary>Undoes <see cref="PackTransposed"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void UnpackTransposed(MatrixView target)
    {
        for (int first = 0; first < target.Columns; first += T.Count)
        {
            int width = Math.Min(T.Count, target.Columns - first);
            Transposition.Copy(new MatrixView(this[first / T.Count], width, target.Rows, T.Count), target.Slice(first, width));
        }
    }
}
