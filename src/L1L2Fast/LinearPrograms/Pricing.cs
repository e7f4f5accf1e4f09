using System.Runtime.CompilerServices;
using L1L2Fast.Blas;
using L1L2Fast.Convex;
using L1L2Fast.Kernels;

namespace L1L2Fast.LinearPrograms;

/// <summary>
/// Finds the entries that gain by leaving their breakpoints: those whose aⱼᵀy lies outside their two slopes.
/// One pass over A picks a working set, and the algorithms take many steps within it before the next pass.
/// </summary>
internal sealed unsafe class Pricing
{
    private readonly Model model;
    private readonly Point point;
    private readonly IDenseAlgebra algebra;
    private readonly Budget budget;
    private readonly double* scores;
    private readonly double* panelStorage;
    private readonly double* panelPrices;
    private bool ignoresCosts;
    private double leastSlack;

    public Pricing(Arena arena, Model model, Point point, IDenseAlgebra algebra, Budget budget, int maxRows)
    {
        (this.model, this.point, this.algebra, this.budget) = (model, point, algebra, budget);
        int n = model.Columns;
        Capacity = Math.Clamp(model.Rank / 4, 64, 256) / TableauUpdate.Block * TableauUpdate.Block;
        Prices = arena.Allocate<double>(n);
        SlopeUp = arena.Allocate<double>(n);
        SlopeDown = arena.Allocate<double>(n);
        scores = arena.Allocate<double>(n);
        Candidates = arena.Allocate<int>(Capacity);
        panelPrices = arena.Allocate<double>(Capacity);
        panelStorage = arena.Matrix(maxRows, Math.Min(Capacity, n), clear: false).Data;
    }

    /// <summary>Which of the best columns of each run make up the working set.</summary>
    public enum Choice
    {
        BestOfEachRun,
        OnlyGaining,
        Narrowing,
    }

    /// <summary>The share of an entry's own costs below which its gain does not count.</summary>
    public double CostTolerance { get; set; }

    /// <summary>Aᵀy from the last pass.</summary>
    public double* Prices { get; }

    /// <summary>The price above which an entry gains by rising; +∞ when it is active or cannot rise.</summary>
    public double* SlopeUp { get; }

    public double* SlopeDown { get; }

    /// <summary>The largest working set.</summary>
    public int Capacity { get; }

    public int* Candidates { get; }

    public int Count { get; private set; }

    /// <summary>The mean score of the working set at the last pass, which the columns outside it rarely exceed.</summary>
    public double MeanScore { get; private set; }

    /// <summary>The columns of the working set, side by side.</summary>
    public MatrixView Panel => new(panelStorage, model.Rows, Count, Simd.Pad(model.Rows));

    /// <summary>Takes every entry's slopes from the model. Without costs, any move that the bounds allow gains if it lowers the residual.</summary>
    public void Reset(bool ignoreCosts = false)
    {
        ignoresCosts = ignoreCosts;
        leastSlack = ignoreCosts ? 0 : Tolerances.Pivot.PriceRounding * Padded.Norm(model.Weights, model.Columns) / Math.Sqrt(model.Columns);
        var kernel = new SlopeKernel { Owner = this, First = 0, Length = Simd.Pad(model.Columns) };
        Simd.Run(ref kernel);
        for (int slot = 0; slot < point.Count; slot++)
        {
            Exclude(point.Active[slot]);
        }
    }

    public void Exclude(int j) => (SlopeUp[j], SlopeDown[j]) = (double.PositiveInfinity, double.NegativeInfinity);

    /// <summary>Prices an entry again, now that it rests on a breakpoint.</summary>
    public void Include(int j) => new SlopeKernel { Owner = this, First = j, Length = 1 }.Run<LanesScalar>();

    /// <summary>Prices every column. Returns the best score, which is positive when an entry gains; the working set is then new.</summary>
    public double PriceAll(double* y, Choice choice = Choice.BestOfEachRun)
    {
        int n = model.Columns;
        algebra.MultiplyTransposed(model.Atoms.Matrix, new(y, model.Rows), new(Prices, n));
        budget.Work += (long)(model.Rows + 32) * n;
        var kernel = new ScoreKernel { Owner = this, Rounding = Tolerances.Pivot.PriceRounding * Padded.Norm(y, model.Rows) };
        Simd.Run(ref kernel);
        if (kernel.Best > 0)
        {
            double leastScore = choice == Choice.OnlyGaining ? 0 : double.NegativeInfinity;
            var chooser = new ChoiceKernel { Owner = this, LeastScore = leastScore };
            Simd.Run(ref chooser);
            Load(new ReadOnlySpan<int>(Candidates, choice == Choice.Narrowing ? Narrow() : Count));
        }

        return kernel.Best;
    }

    /// <summary>The best entry of the working set and the direction in which it gains, with its score.</summary>
    public (int Column, int Direction, double Score) BestCandidate(double* y)
    {
        algebra.MultiplyTransposed(Panel, new(y, model.Rows), new(panelPrices, Count));
        budget.Work += (long)(model.Rows + 64) * (Count + (4 * point.Count));
        var kernel = new CandidateKernel { Owner = this, Rounding = Tolerances.Pivot.PriceRounding * Padded.Norm(y, model.Rows) };
        Simd.Run(ref kernel);
        int j = Candidates[kernel.Best];
        return (j, panelPrices[kernel.Best] > SlopeUp[j] ? 1 : -1, scores[kernel.Best]);
    }

    /// <summary>Makes the given columns the working set.</summary>
    public void Load(ReadOnlySpan<int> columns)
    {
        Count = columns.Length;
        columns.CopyTo(new Span<int>(Candidates, Count));
        var kernel = new ColumnGather { Source = model.Atoms.Matrix, Columns = Candidates, Target = Panel };
        Simd.Run(ref kernel);
    }

    /// <summary>Where few candidates gain, keeps one block of the best, which makes every pivot cheaper. Returns the count.</summary>
    private int Narrow()
    {
        int gaining = 0;
        for (int c = 0; c < Count; c++)
        {
            panelPrices[c] = -scores[Candidates[c]];
            gaining += panelPrices[c] < 0 ? 1 : 0;
        }

        if (2 * gaining > TableauUpdate.Block || Count <= TableauUpdate.Block)
        {
            return Count;
        }

        new Span<double>(panelPrices, Count).Sort(new Span<int>(Candidates, Count));
        return TableauUpdate.Block;
    }

    // The best of each run of adjacent columns needs no sort, and neighbours are often too alike to be worth two places.
    private struct ChoiceKernel : IKernel
    {
        public Pricing Owner;
        public double LeastScore;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public readonly void Run<T>()
            where T : struct, ILanes<T>
        {
            int n = Owner.model.Columns, run = (n + Owner.Capacity - 1) / Owner.Capacity, count = 0;
            run = run > Simd.MaxLanes / 2 ? Simd.Pad(run) : run;
            double* scores = Owner.scores;
            double total = 0;
            for (int first = 0; first < n; first += run)
            {
                int length = Math.Min(run, n - first);
                int best = first + (run >= Simd.MaxLanes
                    ? Padded.IndexOfMax<T>(scores + first, Simd.Pad(length))
                    : Padded.IndexOfMax<LanesScalar>(scores + first, length));
                if (scores[best] > LeastScore && double.IsFinite(scores[best]))
                {
                    Owner.Candidates[count++] = best;
                    total += scores[best];
                }
            }

            Owner.MeanScore = total / count;
            Owner.Count = count;
        }
    }

    private struct CandidateKernel : IKernel
    {
        public Pricing Owner;
        public double Rounding;
        public int Best;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            double* prices = Owner.panelPrices, up = Owner.SlopeUp, down = Owner.SlopeDown, scores = Owner.scores;
            double* norms = Owner.model.Atoms.Norms, preference = Owner.model.Atoms.Preference;
            int* candidates = Owner.Candidates;
            int count = Owner.Count, length = Simd.Pad(Math.Max(count, 1));
            for (int c = 0; c < count; c++)
            {
                int j = candidates[c];
                scores[c] = (double.MaxNative(prices[c] - up[j], down[j] - prices[c]) - (Rounding * norms[j])) * preference[j];
            }

            new Span<double>(scores + count, length - count).Fill(double.NegativeInfinity);
            Best = Padded.IndexOfMax<T>(scores, length);
        }
    }

    private struct SlopeKernel : IKernel
    {
        public Pricing Owner;
        public int First, Length;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public readonly void Run<T>()
            where T : struct, ILanes<T>
        {
            Model model = Owner.model;
            T zero = default, infinity = T.Broadcast(double.PositiveInfinity);
            T costs = T.Broadcast(Owner.ignoresCosts ? 0 : 1), tolerance = T.Broadcast(Owner.CostTolerance), leastSlack = T.Broadcast(Owner.leastSlack);
            for (nint j = First; j < First + Length; j += T.Count)
            {
                T x = T.Load(Owner.point.X.Address + j), w = costs * T.Load(model.Weights.Address + j), v = costs * T.Load(model.Reward.Address + j);
                T slack = T.MultiplyAdd(tolerance, w + T.Abs(v), leastSlack), positive = w - v, negative = zero - w - v;
                T up = T.Select(T.GreaterThan(zero, x), negative, positive) + slack;
                T down = T.Select(T.GreaterThan(x, zero), positive, negative) - slack;
                T.Store(T.Select(T.GreaterThan(T.Load(model.Upper.Address + j), x), up, infinity), Owner.SlopeUp + j);
                T.Store(T.Select(T.GreaterThan(x, T.Load(model.Lower.Address + j)), down, zero - infinity), Owner.SlopeDown + j);
            }
        }
    }

    private struct ScoreKernel : IKernel
    {
        public Pricing Owner;
        public double Rounding, Best;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            double* prices = Owner.Prices, up = Owner.SlopeUp, down = Owner.SlopeDown, scores = Owner.scores;
            double* norms = Owner.model.Atoms.Norms, preference = Owner.model.Atoms.Preference;
            T rounding = T.Broadcast(-Rounding), best = T.Broadcast(double.NegativeInfinity);
            for (nint j = 0, length = Simd.Pad(Owner.model.Columns); j < length; j += T.Count)
            {
                T price = T.Load(prices + j), gain = T.Max(price - T.Load(up + j), T.Load(down + j) - price);
                T score = T.MultiplyAdd(rounding, T.Load(norms + j), gain) * T.Load(preference + j);
                T.Store(score, scores + j);
                best = T.Max(best, score);
            }

            Best = T.Largest(best);
        }
    }
}
