using System.Runtime.CompilerServices;

namespace L1L2Fast.Kernels;

/// <summary>Copies some padded columns of a matrix side by side. A call for each would cost more than its copy.</summary>
internal unsafe struct ColumnGather : IKernel
{
    public MatrixView Source, Target;
    public int* Columns;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Run<T>()
        where T : struct, ILanes<T>
    {
        nint rows = Simd.Pad(Target.Rows);
        for (int place = 0; place < Target.Columns; place++)
        {
            double* from = Source.ColumnPointer(Columns[place]), to = Target.ColumnPointer(place);
            for (nint i = 0; i < rows; i += T.Count)
            {
                T.Store(T.Load(from + i), to + i);
            }
        }
    }
}
