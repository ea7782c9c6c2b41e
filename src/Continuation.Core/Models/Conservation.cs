using System.Globalization;
using System.Text;

namespace Continuation.Models;

/// <summary>
/// Finds a linear conservation law, c · f(x) = 0 for all x, which makes every equilibrium singular. Such a c annihilates
/// f and every column of the Jacobian wherever they are sampled, so Gram-Schmidt on the sampled rows reveals it.
/// </summary>
internal static class Conservation
{
    private const int Samples = 6;
    private const int MostAttempts = 60;

    // A row that keeps less than this share of its length has lost the rest to rounding alone.
    private const double Dependent = 1e-13;

    // Below this share of the largest term, a coefficient is rounding noise.
    private const double Negligible = 1e-9;

    public static string? Find(Model model)
    {
        VectorField field = model.Field();
        double[] scales = field.NaturalScales();
        int n = field.Dimension;

        // One regular Jacobian rules a law out, and is the common case.
        var random = new Random(1);
        var rows = Enumerable.Range(0, n).Select(_ => new List<double>()).ToArray();
        double[]? law = null;
        for (int attempt = 0, taken = 0; attempt < MostAttempts && taken < Samples; attempt++)
        {
            if (!Sample(field, scales, random, signed: attempt % 2 == 1, rows))
                continue;
            if ((taken++ == 0 || taken == Samples) && (law = Dependence(rows)) is null)
                return null;
            if (taken == Samples)
                return Describe(law!, model);
        }

        return null;
    }

    private static bool Sample(VectorField field, double[] scales, Random random, bool signed, List<double>[] rows)
    {
        int n = scales.Length;
        double[] x = Array.ConvertAll(scales, scale => scale * (signed ? (4 * random.NextDouble()) - 2 : random.NextDouble()));
        double[] f = new double[n], jacobian = new double[n * n];
        field.Time = random.NextDouble();
        field.Linearize(x, f, jacobian);
        if (!Array.TrueForAll(f, double.IsFinite) || !Array.TrueForAll(jacobian, double.IsFinite))
            return false;
        for (int i = 0; i < n; i++)
        {
            rows[i].Add(f[i]);
            for (int j = 0; j < n; j++)
                rows[i].Add(jacobian[(i * n) + j] * scales[j]);
        }

        return true;
    }

    // The combination of rows that first comes to nothing, or null if they are independent.
    private static double[]? Dependence(List<double>[] samples)
    {
        int n = samples.Length;
        double[][] rows = Array.ConvertAll(samples, sample => sample.ToArray());
        double[] lengths = Equilibrate(rows);
        double[][] combinations = new double[n][];
        for (int i = 0; i < n; i++)
        {
            double[] row = rows[i], combination = combinations[i] = new double[n];
            combination[i] = 1;
            for (int k = 0; k < i; k++)
            {
                double overlap = Dot(row, rows[k]);
                AddMultiple(row, -overlap, rows[k]);
                AddMultiple(combination, -overlap, combinations[k]);
            }

            double left = Math.Sqrt(Dot(row, row)), largest = combination.Max(Math.Abs);
            if (left <= Dependent * largest)
                return [.. combination.Select((c, k) => Math.Abs(c) < Negligible * largest ? 0 : c / lengths[k])];
            Scale(row, 1 / left);
            Scale(combination, 1 / left);
        }

        return null;
    }

    // Scales columns, then rows, to unit size, so that neither one huge sample nor a slow equation hides the rest.
    private static double[] Equilibrate(double[][] rows)
    {
        double[] lengths = Array.ConvertAll(rows, Normalize);
        for (int j = 0; j < rows[0].Length; j++)
        {
            double largest = 0;
            foreach (double[] row in rows)
                largest = Math.Max(largest, Math.Abs(row[j]));

            // A column that is tiny in every row may be all rounding error, and is not magnified beyond that.
            foreach (double[] row in rows)
                row[j] /= Math.Max(largest, 0.01);
        }

        for (int i = 0; i < rows.Length; i++)
            lengths[i] *= Normalize(rows[i]);
        return lengths;
    }

    private static double Normalize(double[] row)
    {
        double largest = row.Max(Math.Abs);
        if (!double.IsNormal(largest))
            return 1;
        Scale(row, 1 / largest);
        return largest;
    }

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    private static void Scale(double[] a, double factor)
    {
        for (int i = 0; i < a.Length; i++)
            a[i] *= factor;
    }

    private static void AddMultiple(double[] a, double factor, double[] b)
    {
        for (int i = 0; factor != 0 && i < a.Length; i++)
            a[i] += factor * b[i];
    }

    private static string Describe(double[] law, Model model)
    {
        double unit = Math.CopySign(law.Where(c => c != 0).Min(Math.Abs), Array.Find(law, c => c != 0));
        var text = new StringBuilder();
        for (int i = 0; i < law.Length; i++)
        {
            if (law[i] == 0)
                continue;
            string size = Math.Abs(law[i] / unit).ToString("G6", CultureInfo.InvariantCulture);
            text.Append(text.Length == 0 ? "" : law[i] / unit > 0 ? " + " : " - ").Append(size == "1" ? "" : size + "*").Append(model.Variables[i]);
        }

        return text.ToString();
    }
}
