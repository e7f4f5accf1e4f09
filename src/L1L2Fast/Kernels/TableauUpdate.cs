using System.Runtime.CompilerServices;

namespace L1L2Fast.Kernels;

/// <summary>
/// A simplex pivot in one pass over a row-major tableau T: T −= column·pivotRowᵀ, and for each of its columns t
/// the squared edge length 1 + ‖t‖² and, unless the costs are null, the price ⟨costs, t⟩.
/// </summary>
internal unsafe struct TableauUpdate : IKernel
{
    /// <summary>A row's length must be a multiple of this.</summary>
    public const int Block = 4 * Simd.MaxLanes;

    /// <summary>Tᵀ, so that each of its columns is a row of T.</summary>
    public MatrixView Rows;
    public double* Column, PivotRow, Costs, Prices, Lengths;

    public readonly void Run<T>()
        where T : struct, ILanes<T>
    {
        if (Costs is null)
        {
            Run<T, No>();
        }
        else
        {
            Run<T, Yes>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Run<T, TPrices>()
        where T : struct, ILanes<T>
        where TPrices : struct, IFlag
    {
        double* column = Column, costs = Costs;
        nint stride = Rows.Stride, height = Rows.Columns, w = T.Count;
        for (nint k = 0; k < Rows.Rows; k += 4 * w)
        {
            T zero = default, p0 = zero - T.Load(PivotRow + k), p1 = zero - T.Load(PivotRow + k + w);
            T p2 = zero - T.Load(PivotRow + k + (2 * w)), p3 = zero - T.Load(PivotRow + k + (3 * w));
            T z0 = zero, z1 = zero, z2 = zero, z3 = zero, n0 = T.Broadcast(1), n1 = n0, n2 = n0, n3 = n0;
            double* row = Rows.Data + k;
            for (nint i = 0; i < height; i++, row += stride)
            {
                T factor = T.Broadcast(column[i]), cost = TPrices.IsSet ? T.Broadcast(costs[i]) : zero;
                Step<T, TPrices>(row, factor, p0, cost, ref z0, ref n0);
                Step<T, TPrices>(row + w, factor, p1, cost, ref z1, ref n1);
                Step<T, TPrices>(row + (2 * w), factor, p2, cost, ref z2, ref n2);
                Step<T, TPrices>(row + (3 * w), factor, p3, cost, ref z3, ref n3);
            }

            if (TPrices.IsSet)
            {
                Store(Prices + k, z0, z1, z2, z3);
            }

            Store(Lengths + k, n0, n1, n2, n3);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<T, TPrices>(double* entry, T factor, T pivot, T cost, ref T price, ref T length)
        where T : struct, ILanes<T>
        where TPrices : struct, IFlag
    {
        T value = T.MultiplyAdd(factor, pivot, T.Load(entry));
        T.Store(value, entry);
        price = TPrices.IsSet ? T.MultiplyAdd(cost, value, price) : price;
        length = T.MultiplyAdd(value, value, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(double* destination, T first, T second, T third, T fourth)
        where T : struct, ILanes<T>
    {
        T.Store(first, destination);
        T.Store(second, destination + T.Count);
        T.Store(third, destination + (2 * T.Count));
        T.Store(fourth, destination + (3 * T.Count));
    }
}
