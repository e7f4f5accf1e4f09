namespace L1L2Fast.Methods;

/// <summary>How a method ended. Its answer is the current iterate.</summary>
internal readonly record struct Outcome(SolveStatus Status, int Iterations)
{
    /// <summary>Whether it ended before any method could run, with no point to offer.</summary>
    public bool LacksPoint { get; init; }

    /// <summary>What the method itself saw.</summary>
    public SolveWarnings Warnings { get; init; }

    public bool WasGuarded => (Warnings & SolveWarnings.Guarded) != 0;

    /// <summary>Whether it stopped at its starting point, and must run again on a solver that knows the rank.</summary>
    public bool NeedsRank { get; init; }
}
