using L1L2Fast.Studies;
using L1L2Fast.Tests.Fixtures;

namespace L1L2Fast.Tests.Methods;

/// <summary>Problems whose optimum hangs on the rounding in b. The planted signal is feasible, so it bounds the objective.</summary>
public sealed class IllConditionedTests
{
    private const int Rows = 64;
    private const int Columns = 512;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_bounded_blur_gets_an_objective_no_worse_than_the_signal_has(bool nonnegative)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            double width = 8 + (16 * random.NextDouble());
            double[] a = [.. Enumerable.Range(0, Rows * Columns).Select(k => Math.Exp(-Math.Pow(((8 * (k / Columns)) - (k % Columns)) / width, 2) / 2))];
            double[] signal = Spikes(random, Columns, Columns);
            double[] Bounds(int side) => [.. signal.Select(value => value + (side * random.Next(2) * random.NextDouble()))];
            AssertNoWorse(a, signal, nonnegative ? new L1Options { Nonnegative = true } : new L1Options { Lower = Bounds(-1), Upper = Bounds(1) });
        }
    }

    [Fact]
    public void Bounds_that_leave_only_dependent_columns_are_solved()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            double[] a = Problem.Generate(new ProblemOptions { Oversampling = 20 }, (ulong)seed).A.ToArray();
            double[] upper = [.. Enumerable.Range(0, 1024).Select(j => j < 300 ? double.PositiveInfinity : 0)];
            AssertNoWorse(a, Spikes(new Random(seed), 1024, 300), new L1Options { Lower = Dense.Scale(upper, -1), Upper = upper });
        }
    }

    [Fact]
    public void A_cost_that_is_almost_flat_within_the_bounds_is_minimised()
    {
        // For x ≥ 0 the cost is the sum of x, which the low frequencies of this matrix all but fix.
        double[] a = Problem.Generate(new ProblemOptions { Oversampling = 20, Sparsity = 2 }, 87).A.ToArray(), signal = new double[1024];
        var random = new Random(87);
        for (int count = 0; count < 24; count++)
        {
            signal[random.Next(1024)] = 1;
        }

        AssertNoWorse(a, signal, new L1Options { Nonnegative = true, Upper = new[] { 1.0 }, LinearProgramSolver = LinearProgramSolver.InteriorPoint });
    }

    [Fact]
    public void A_noisy_step_along_a_nearly_null_vector_keeps_the_point_before_it()
    {
        var shape = new ProblemOptions { Columns = Columns, Oversampling = 20, Sparsity = 12, Separation = 1, RelativeNoise = 1e-3 };
        SolveResult[] results = [.. Enumerable.Range(0, 40).Select(seed => Problem.Generate(shape, (ulong)seed)).Select(p => Solve.Once(p, new A1Options { Noise = p.NoiseNorm }).Result)];
        Assert.All(results, result => Assert.True(result.IsUsable, result.ToString()));
        Assert.Contains(results, result => result.Status == SolveStatus.UnboundedStep);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void The_noisy_search_finds_both_of_two_columns_that_agree_to_seven_digits(int seed)
    {
        const int Size = 60;
        var random = new Random(seed);
        double[] drawn = Dense.Gaussians(random, Size * Size), truth = new double[Size];
        double[] a = [.. drawn.Select((value, k) => k % 2 == 0 ? value : drawn[k - 1] + (1e-7 * value))];
        (truth[4], truth[5], truth[21], truth[38]) = (1, 2, -1.5, 0.7);
        Measured problem = Measured.Observe(random, a, truth, 1e-10);
        (double[] x, SolveResult result) = problem.Solve(new SearchOptions { Noise = problem.Noise });

        Assert.Equal((SolveStatus.Converged, 4, SolveWarnings.None), (result.Status, result.Nonzeros, result.Warnings));
        Assert.InRange(problem.ErrorOf(x), 0, 1e-2);
    }

    private static double[] Spikes(Random random, int length, int window)
    {
        double[] x = new double[length];
        for (int count = random.Next(2, 11); count > 0; count--)
        {
            x[random.Next(window)] = Math.Abs(Dense.Gaussian(random));
        }

        return x;
    }

    private static void AssertNoWorse(double[] a, double[] signal, L1Options options)
    {
        SolveResult result = Solve.Once(a, Dense.Multiply(a, signal), options).Result;
        Assert.Equal((SolveStatus.Converged, true), (result.Status, result.IsUsable));
        Assert.InRange(result.L1Norm, 0, Dense.L1(signal) * (1 + 1e-7));
    }
}
