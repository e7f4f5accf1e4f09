using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace L1L2Fast.Kernels;

/// <summary>
/// Level-1 operations for the solvers' own short vectors, which are padded with zeros to whole registers.
/// With no tails and no argument checks they cost a few nanoseconds at the length of one column.
/// </summary>
internal static unsafe class Padded
{
    public static double Dot(double* x, double* y, int length)
    {
        AssertPaddingAddsNothing(x, y, length);
        var kernel = new DotKernel { X = x, Y = y, Length = Simd.Pad(length) };
        Simd.Run(ref kernel);
        return kernel.Result;
    }

    /// <summary>The same inside a kernel, for a padded length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot<T>(double* x, double* y, nint length)
        where T : struct, ILanes<T>
    {
        T even = default, odd = default;
        nint i = 0;
        for (; i + (2 * T.Count) <= length; i += 2 * T.Count)
        {
            even = T.MultiplyAdd(T.Load(x + i), T.Load(y + i), even);
            odd = T.MultiplyAdd(T.Load(x + i + T.Count), T.Load(y + i + T.Count), odd);
        }

        if (i < length)
        {
            even = T.MultiplyAdd(T.Load(x + i), T.Load(y + i), even);
        }

        return T.Sum(even + odd);
    }

    /// <summary>‖x‖₂, for entries whose squares stay in range.</summary>
    public static double Norm(double* x, int length) => Math.Sqrt(Dot(x, x, length));

    /// <summary>‖x − y‖₂.</summary>
    public static double Distance(double* x, double* y, int length) => Math.Sqrt(SquaredDistance(x, y, length));

    public static double SquaredDistance(double* x, double* y, int length)
    {
        AssertZeroPadding(x, length);
        AssertZeroPadding(y, length);
        var kernel = new DistanceKernel { X = x, Y = y, Length = Simd.Pad(length) };
        Simd.Run(ref kernel);
        return kernel.Squares;
    }

    /// <summary>y += factor·x.</summary>
    public static void AddScaled(double factor, double* x, double* y, int length) => Combine(factor, x, 1, y, y, length);

    /// <summary>destination = factor·x.</summary>
    public static void Scale(double factor, double* x, double* destination, int length) => Combine(factor, x, 0, x, destination, length);

    /// <summary>destination = a·x + b·y. The destination may be x or y.</summary>
    public static void Combine(double a, double* x, double b, double* y, double* destination, int length)
    {
        var kernel = new CombineKernel { A = a, X = x, B = b, Y = y, Destination = destination, Length = Simd.Pad(length) };
        Simd.Run(ref kernel);
    }

    /// <summary>destination = x·y, entry by entry. The destination may be x or y.</summary>
    public static void Multiply(double* x, double* y, double* destination, int length)
    {
        var kernel = new MultiplyKernel { X = x, Y = y, Destination = destination, Length = Simd.Pad(length) };
        Simd.Run(ref kernel);
    }

    /// <summary>(x, y) = (cos·x + sin·y, cos·y − sin·x).</summary>
    public static void Rotate(double cos, double sin, double* x, double* y, int length)
    {
        var kernel = new RotateKernel { Cos = cos, Sin = sin, X = x, Y = y, Length = Simd.Pad(length) };
        Simd.Run(ref kernel);
    }

    /// <summary>The first index of the largest entry. Here the padding must not exceed it.</summary>
    public static int IndexOfMax(double* x, int length)
    {
        var kernel = new IndexOfMaxKernel { X = x, Length = Simd.Pad(length) };
        Simd.Run(ref kernel);
        Debug.Assert(kernel.Result < length, "The largest entry is in the padding.");
        return kernel.Result;
    }

    /// <summary>The same inside a kernel, for a length of whole registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int IndexOfMax<T>(double* x, nint length)
        where T : struct, ILanes<T>
    {
        T largest = T.Load(x);
        for (nint i = T.Count; i < length; i += T.Count)
        {
            largest = T.Max(largest, T.Load(x + i));
        }

        // The place is random, so a branch on each register would be mispredicted. A word of them is tested at once.
        largest = T.Broadcast(T.Largest(largest));
        for (nint first = 0; first < length; first += 64)
        {
            ulong different = 0;
            int count = (int)Math.Min(64, length - first);
            for (int i = 0; i < count; i += T.Count)
            {
                different |= (ulong)T.DifferentLanes(T.Load(x + first + i), largest) << i;
            }

            if ((int)ulong.TrailingZeroCount(~different) is var place && place < count)
            {
                return (int)first + place;
            }
        }

        return 0;
    }

    public static void Copy(double* source, double* destination, int length) =>
        Unsafe.CopyBlock(destination, source, (uint)Simd.Pad(length) * sizeof(double));

    public static void Fill(double* x, double value, int length) => new Span<double>(x, Simd.Pad(length)).Fill(value);

    public static void Clear(double* x, int length) => new Span<double>(x, Simd.Pad(length)).Clear();

    [Conditional("DEBUG")]
    public static void AssertZeroPadding(double* x, int length) => AssertPaddingAddsNothing(x, x, length);

    // A NaN is let pass: it spreads to the padding from a vector that is already lost, which later checks refuse.
    [Conditional("DEBUG")]
    private static void AssertPaddingAddsNothing(double* x, double* y, int length)
    {
        for (int i = length; i < Simd.Pad(length); i++)
        {
            Debug.Assert(!(Math.Abs(x[i] * y[i]) > 0), "The padding is not zero.");
        }
    }

    private struct DotKernel : IKernel
    {
        public double* X, Y;
        public int Length;
        public double Result;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>()
            where T : struct, ILanes<T> => Result = Dot<T>(X, Y, Length);
    }

    private struct DistanceKernel : IKernel
    {
        public double* X, Y;
        public int Length;
        public double Squares;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            T squares = default;
            for (nint i = 0; i < Length; i += T.Count)
            {
                T difference = T.Load(X + i) - T.Load(Y + i);
                squares = T.MultiplyAdd(difference, difference, squares);
            }

            Squares = T.Sum(squares);
        }
    }

    private struct CombineKernel : IKernel
    {
        public double A, B;
        public double* X, Y, Destination;
        public int Length;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public readonly void Run<T>()
            where T : struct, ILanes<T>
        {
            double* x = X, y = Y, destination = Destination;
            T a = T.Broadcast(A), b = T.Broadcast(B);
            for (nint i = 0, length = Length; i < length; i += T.Count)
            {
                T.Store(T.MultiplyAdd(a, T.Load(x + i), b * T.Load(y + i)), destination + i);
            }
        }
    }

    private struct MultiplyKernel : IKernel
    {
        public double* X, Y, Destination;
        public int Length;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public readonly void Run<T>()
            where T : struct, ILanes<T>
        {
            for (nint i = 0; i < Length; i += T.Count)
            {
                T.Store(T.Load(X + i) * T.Load(Y + i), Destination + i);
            }
        }
    }

    private struct RotateKernel : IKernel
    {
        public double Cos, Sin;
        public double* X, Y;
        public int Length;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public readonly void Run<T>()
            where T : struct, ILanes<T>
        {
            double* x = X, y = Y;
            T cos = T.Broadcast(Cos), sin = T.Broadcast(Sin), minusSin = T.Broadcast(-Sin);
            for (nint i = 0, length = Length; i < length; i += T.Count)
            {
                T first = T.Load(x + i), second = T.Load(y + i);
                T.Store(T.MultiplyAdd(cos, first, sin * second), x + i);
                T.Store(T.MultiplyAdd(minusSin, first, cos * second), y + i);
            }
        }
    }

    private struct IndexOfMaxKernel : IKernel
    {
        public double* X;
        public int Length, Result;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>()
            where T : struct, ILanes<T> => Result = IndexOfMax<T>(X, Length);
    }
}
