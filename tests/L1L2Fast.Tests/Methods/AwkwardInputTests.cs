using L1L2Fast.Studies;
using L1L2Fast.Tests.Fixtures;

namespace L1L2Fast.Tests.Methods;

/// <summary>The kinds of problem that break sparse solvers, with every method.</summary>
public sealed class AwkwardInputTests
{
    private static readonly double[] RedundantRow = [1, 0, 2, 0, 1, 0, 1, 1, 3, 0, 1, 1, 3, 3, 1];

    public static TheoryData<string> Methods => Solve.MethodNames;

    [Theory]
    [MemberData(nameof(Methods))]
    public void Small_systems_have_their_known_solutions(string method)
    {
        void Check(double[] a, double[] b, params double[] expected)
        {
            (double[] x, SolveResult result) = Solve.Once(a, b, Solve.Method(method));
            Assert.True(result.IsUsable, result.ToString());
            Assert.All(expected.Zip(x), pair => Assert.Equal(pair.First, pair.Second, 1e-12 * Math.Abs(pair.First)));
        }

        Check(RedundantRow, [0, 0, 0], 0, 0, 0, 0, 0);
        Check([0, 0, 0, 0], [0, 0], 0, 0);
        Check([0, 3, 0, 0, 0, 0, 0, -3], [6, 6], 0, 2, 0, -2);
        Check([1, -4, 2], [8], 0, -2, 0);
        Check([1, 2, 3], [2, 4, 6], 2);
        Check([2, 1, 1, 3], [4, 7], 1, 2);
        Check([1, 0, 0, 1, 1, 1, 0, 0], [3, -1, 2, 0], 3, -1);
        Check([1e-5, 0, 0, 1e5], [1, 1], 1e5, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_redundant_row_is_solved_when_consistent_and_reported_when_not(string method)
    {
        (double[] x, SolveResult result) = Solve.Once(RedundantRow, [2, 3, 5], Solve.Method(method));
        Assert.True(result.IsUsable);
        Assert.InRange(Dense.RelativeError(Dense.Multiply(RedundantRow, x), [2, 3, 5]), 0, 1e-10);
        Assert.InRange(result.L1Norm, (5.0 / 3) - 1e-12, method == "l1" ? (5.0 / 3) + 1e-12 : double.MaxValue);

        result = Solve.Once(RedundantRow, [2, 3, 6], Solve.Method(method)).Result;
        Assert.Equal((SolveStatus.Infeasible, false, false), (result.Status, result.IsUsable, result.IsCertified));
        Assert.Equal(1 / Math.Sqrt(3), result.Residual, 1e-12);
        Assert.Equal(SolveStatus.Infeasible, Solve.Once([0, 0], [1], Solve.Method(method)).Result.Status);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_answer_does_not_depend_on_the_scale_of_the_data(string method)
    {
        Problem problem = Solve.Small(sparsity: 8, seed: 1, range: 2);
        double[] a = problem.A.ToArray(), b = problem.B.ToArray(), expected = Solve.Once(a, b, Solve.Method(method)).X;
        void Check(Func<int, double> rowScale, double signalScale)
        {
            double[] scaledA = [.. a.Select((value, k) => value * rowScale(k / problem.Columns))], scaledB = [.. b.Select((value, i) => value * rowScale(i) * signalScale)];
            (double[] x, SolveResult result) = Solve.Once(scaledA, scaledB, Solve.Method(method));
            Assert.True(result.IsUsable);
            Assert.InRange(Dense.RelativeError(Dense.Scale(x, 1 / signalScale), expected), 0, 1e-9);
        }

        foreach (double factor in new[] { 1e-250, 1e-12, 1e-9, 1e12, 1e250 })
        {
            Check(_ => 1, factor);
            Check(_ => factor, 1 / factor);
        }

        Check(i => Math.Pow(10, (i % 7) - 3), 1);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_kind_of_matrix_gets_a_feasible_answer_or_the_least_residual(string method)
    {
        for (int seed = 0; seed < 20 * Enum.GetValues<AwkwardProblem.Kinds>().Length; seed++)
        {
            SolveOptions options = Solve.Method(method) switch
            {
                SearchOptions search => search with { Effort = 0.005 },
                AdmmOptions admm => admm with { MaxIterations = 500 },
                A2Options a2 => a2 with { MaxIterations = 10, MaxInnerIterations = 200 },
                var other => other,
            };
            var problem = new AwkwardProblem(seed, constrained: options is ConstrainedOptions);
            (double[] x, SolveResult result) = Solve.Once(problem.A, problem.B, problem.Constrain(options));
            Assert.Null(Judge.Feasibility(problem, x, result) is { } fault ? $"Seed {seed}, {problem}: {fault}" : null);
        }
    }

    [Fact]
    public void A_solution_beyond_the_range_of_doubles_is_a_failure() =>
        Assert.Equal(SolveStatus.NumericalFailure, Solve.Once([1e-200, 0], [1e200]).Result.Status);

    // 30 columns leave padding in a register of any width but the narrowest.
    [Fact]
    public void A_splitting_step_that_overflows_does_not_spoil_later_solves()
    {
        Measured problem = Measured.Gaussian(seed: 0, rows: 10, columns: 30, sparsity: 6, level: 0);
        using var matrix = SensingMatrix.FromRowMajor(problem.A, 10, 30, Backend.Managed);
        using var solver = new SparseSolver(matrix);
        double[] x = new double[30];
        SolveOptions[] spoilers = [new AdmmOptions { Rho1 = 1e-300 }, new A2Options { Rho = 1.7e308, MaxInnerIterations = 20 }];
        foreach (SolveOptions spoiler in spoilers)
        {
            foreach (SolveOptions later in (SolveOptions[])[new AdmmOptions { MaxIterations = 300 }, new A2Options { MaxIterations = 3 }])
            {
                solver.Solve(problem.B, x, spoiler);
                SolveResult result = solver.Solve(problem.B, x, later);
                Assert.Equal(problem.Solve(later).Result, result);
                Assert.Equal(problem.Solve(later).X, x);
            }
        }
    }
}
