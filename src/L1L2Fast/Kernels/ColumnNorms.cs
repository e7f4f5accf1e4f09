using System.Runtime.CompilerServices;

namespace L1L2Fast.Kernels;

/// <summary>The length of each padded column, for entries whose squares stay in range.</summary>
internal unsafe struct ColumnNorms : IKernel
{
    public MatrixView Matrix;
    public double* Norms;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Run<T>()
        where T : struct, ILanes<T>
    {
        nint rows = Simd.Pad(Matrix.Rows);
        for (int j = 0; j < Matrix.Columns; j++)
        {
            double* column = Matrix.ColumnPointer(j);
            Norms[j] = Math.Sqrt(Padded.Dot<T>(column, column, rows));
        }
    }
}
