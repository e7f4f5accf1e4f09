namespace L1L2Fast.Convex;

/// <summary>
/// Where rows depend on others, any columns that nearly span the range leave only the noise outside it.
/// So reaching σ proves nothing, and a support must stand out on the independent rows alone.
/// </summary>
internal readonly struct RepeatedRows(ScaledProblem problem, IConvexSolver solver)
{
    /// <summary>Whether there are such rows, and enough spare columns to fit by chance.</summary>
    public bool AllowChanceFits => solver.Rank < problem.Rows && 4L * solver.Rank < 3L * problem.Columns;

    public double IndependentShare => (double)solver.Rank / problem.Rows;
}
