namespace L1L2Fast.Kernels;

/// <summary>A vector in an arena: aligned, and padded with zeros to whole registers. Safe code sees it as a span.</summary>
internal readonly unsafe struct NativeVector(Arena arena, int length)
{
    public double* Data { get; } = arena.Allocate<double>(length);

    public int Length => length;

    public Span<double> Span => new(Data, length);

    public ref double this[int index] => ref Span[index];

    public static implicit operator Span<double>(NativeVector vector) => vector.Span;

    public static implicit operator ReadOnlySpan<double>(NativeVector vector) => vector.Span;

    public void CopyFrom(ReadOnlySpan<double> source) => source.CopyTo(Span);

    /// <summary>It clears the padding too, where a kernel that overflowed may have left a NaN.</summary>
    public void Clear() => Padded.Clear(Data, length);
}
