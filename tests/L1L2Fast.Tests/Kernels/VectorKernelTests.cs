using L1L2Fast.Kernels;

namespace L1L2Fast.Tests.Kernels;

public sealed unsafe class VectorKernelTests
{
    private readonly Random random = new(1);

    [Fact]
    public void Norms_match_plain_sums_at_every_length_and_alignment()
    {
        double[] values = Draw(200);
        for (int length = 1; length <= 140; length++)
        {
            double[] copy = values.AsSpan(length % 8, length).ToArray();
            var x = values.AsSpan(length % 8, length);
            double l1 = copy.Sum(Math.Abs), l2 = Math.Sqrt(copy.Sum(v => v * v));
            AssertClose(l1, Norms.L1(x));
            AssertClose(l2, Norms.L2(x));
            AssertClose(l1 / l2, Norms.Ratio(x));
            Assert.Equal((Norms.L1(copy), Norms.L2(copy)), Norms.Both(x));
        }
    }

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e-160)]
    [InlineData(1e-141)]
    [InlineData(1e153)]
    [InlineData(1e300)]
    public void Norms_neither_overflow_nor_underflow(double scale)
    {
        double[] x = Draw(1001), scaled = [.. x.Select(v => v * scale)];
        AssertClose(Norms.L1(x) * scale, Norms.Both(scaled).L1);
        AssertClose(Norms.L2(x) * scale, Norms.Both(scaled).L2);
        AssertClose(Norms.L2(x) * scale, Norms.L2(scaled));
        AssertClose(Norms.Ratio(x), Norms.Ratio(scaled));
    }

    [Theory]
    [InlineData(double.MaxValue)]
    [InlineData(double.Epsilon)]
    public void The_ratio_holds_at_the_ends_of_the_range(double value) => Assert.Equal(2, Norms.Ratio([value, -value, 0, value, value]));

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public void The_zero_vector_has_zero_norms_and_ratio(int length)
    {
        Assert.Equal((0, 0), Norms.Both(new double[length]));
        Assert.Equal(0, Norms.Ratio(new double[length]));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void A_non_finite_entry_shows_wherever_it_lies(double value)
    {
        for (int place = 0; place < 43; place++)
        {
            double[] x = Draw(43);
            x[place] = value;
            Assert.Equal((Math.Abs(value), Math.Abs(value)), Norms.Both(x));
            Assert.Equal(double.NaN, Norms.Ratio(x));
            Shrinkage.Apply(x, 0.5, x);
            Assert.Equal(value, x[place]);
        }
    }

    [Fact]
    public void Shrink_matches_its_formula_and_writes_nothing_else()
    {
        for (int length = 0; length <= 70; length++)
        {
            for (int offset = 0; offset < 8; offset++)
            {
                double[] x = Draw(length), actual = Draw(90), expected = [.. actual];
                x.Select(v => Math.Sign(v) * Math.Max(Math.Abs(v) - 0.4, 0)).ToArray().CopyTo(expected, offset);
                Shrinkage.Apply(x, 0.4, actual.AsSpan(offset));
                Assert.Equal(expected, actual);
            }
        }
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(1, 1)]
    [InlineData(3, 70)]
    [InlineData(8, 8)]
    [InlineData(70, 3)]
    [InlineData(133, 21)]
    [InlineData(64, 100)]
    [InlineData(300, 140)]
    public void Transposition_moves_every_entry_and_writes_nothing_else(int rows, int columns)
    {
        double[] source = Draw((rows + 1) * columns), actual = Draw((columns + 2) * rows), expected = [.. actual];
        for (int k = 0; k < rows * columns; k++)
        {
            var (column, row) = Math.DivRem(k, rows);
            expected[(row * (columns + 2)) + column] = source[(column * (rows + 1)) + row];
        }

        fixed (double* from = source, to = actual)
        {
            Transposition.Copy(new MatrixView(from, rows, columns, rows + 1), new MatrixView(to, columns, rows, columns + 2));
        }

        Assert.Equal(expected, actual);
    }

    private static void AssertClose(double expected, double actual) => Assert.Equal(expected, actual, 1e-14 * expected);

    private double[] Draw(int length) => [.. Enumerable.Range(0, length).Select(_ => (2 * random.NextDouble()) - 1)];
}
