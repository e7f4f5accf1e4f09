namespace L1L2Fast.Kernels;

/// <summary>
/// The SplitMix64 generator of Steele, Lea and Flood. Unlike <see cref="Random"/>, its draws are fixed for every
/// platform and release. It is a mutable struct: keep it in a field that is not read-only, and pass it by reference.
/// </summary>
internal struct RandomStream(ulong seed)
{
    private ulong state = seed;

    public ulong NextUInt64()
    {
        ulong z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextUInt64() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform within a spread of 1.</summary>
    public double NextFactor(double spread) => 1 + (spread * ((2 * NextDouble()) - 1));

    /// <summary>Uniform in 0 … bound − 1, for a positive bound. The bias is below 2⁻³³.</summary>
    public int Next(int bound) => (int)Math.BigMul(NextUInt64(), (ulong)bound, out _);
}
