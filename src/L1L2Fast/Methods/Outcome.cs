namespace L1L2Fast.Methods;

/// <summary>How a method ended. Its answer is the current iterate.</summary>
internal readonly record struct Outcome(SolveStatus Status, int Iterations)
{
    /// <summary>Whether it ended before any method could run, with no point to offer.</summary>
    public bool LacksPoint { get; init; }

    /// <summary>What the method itself saw.</summary>
    public SolveWarnings Warnings { get; init; }

    public bool WasGuarded => (Warnings & SolveWarnings.Guarded) != 0;

    /// <summary>Whether x could be a fit by chance, should A have a lower rank than the solver took it to have.</summary>
    public bool DependsOnRank { get; init; }
}
