using System.Globalization;

namespace L1L2Fast.IO.Text;

/// <summary>How coarsely some numbers were rounded before they were saved, as their digits show.</summary>
internal sealed class Precision
{
    private const int SampleSize = 2048;

    // Fewer digits, or fewer different values, are more likely exact: counts, signs, halves. More digits are within the solver's tolerance.
    private const int FewestDigits = 3;
    private const int MostDigits = 11;
    private const int FewestValues = 5;
    private const int FewestDigitsOfFewValues = 5;

    private readonly int digits;
    private readonly int lastPlace;
    private readonly bool isSingle;

    private Precision(int digits, int lastPlace, bool isSingle, bool isFixed)
    {
        (this.digits, this.lastPlace, this.isSingle) = (digits, lastPlace, isSingle);
        Description = isSingle ? "single precision" : isFixed ? $"{-lastPlace} decimal places" : $"{digits} significant digits";
    }

    public string Description { get; }

    /// <summary>Null for numbers that have all their digits, or that look exact.</summary>
    public static Precision? Detect(ReadOnlySpan<double> values) =>
        values is [var first, ..] && HasAllDigits(Math.Abs(first)) ? null : DetectInSample(values);

    // One number usually settles it, which spares compiling the rest.
    private static bool HasAllDigits(double value) => (float)value != value && Shortest(value).Digits > MostDigits;

    private static Precision? DetectInSample(ReadOnlySpan<double> values)
    {
        (int digits, int lastPlace, bool isSingle, bool printsAsSingle, bool isWhole) = (0, int.MaxValue, true, true, true);
        List<(int Digits, int LastPlace)> seen = [];
        HashSet<double> magnitudes = [];
        for (int i = 0; i < values.Length; i += (values.Length / SampleSize) | 1)
        {
            double value = Math.Abs(values[i]);
            if (value == 0 || !magnitudes.Add(value))
            {
                continue;
            }

            seen.Add(Shortest(value));
            (digits, lastPlace) = (Math.Max(digits, seen[^1].Digits), Math.Min(lastPlace, seen[^1].LastPlace));
            isWhole &= double.IsInteger(value) && value < 1e5;
            isSingle &= (float)value == value;
            printsAsSingle &= double.Parse(((float)value).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == value;
            if (digits > MostDigits && !isSingle)
            {
                return null;
            }
        }

        if (isWhole || digits < FewestDigits || (magnitudes.Count < FewestValues && digits < FewestDigitsOfFewValues))
        {
            return null;
        }

        bool isFixed = lastPlace < 0 && seen.Count(number => number.LastPlace == lastPlace) > seen.Count(number => number.Digits == digits);
        return new Precision(digits, lastPlace, (isSingle && digits > MostDigits) || (printsAsSingle && digits >= 8), isFixed);
    }

    /// <summary>The gap between the values that could have been saved, near this one.</summary>
    public double Step(double value)
    {
        float single = Math.Abs((float)value);
        return value == 0 ? 0
            : isSingle ? MathF.BitIncrement(single) - single
            : Math.Pow(10, Math.Max(lastPlace, Math.Floor(Math.Log10(Math.Abs(value))) - digits + 1));
    }

    /// <summary>The significant digits of the shortest decimal that gives a value, and the power of ten of the last.</summary>
    private static (int Digits, int LastPlace) Shortest(double value)
    {
        string[] parts = value.ToString(CultureInfo.InvariantCulture).Split('E');
        int exponent = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;
        int point = parts[0].IndexOf('.', StringComparison.Ordinal);
        string figures = parts[0].Replace(".", "", StringComparison.Ordinal).TrimEnd('0');
        return (figures.TrimStart('0').Length, exponent + (point < 0 ? parts[0].Length : point) - figures.Length);
    }
}
