namespace Continuation.Reporting.Sweeps;

/// <summary>The rows of a sweep. They are produced anew at each enumeration, so that none need be kept.</summary>
/// <param name="Labels">The columns of text, which are only copied to the results.</param>
/// <param name="Columns">The columns of numbers, spelt as in the model.</param>
/// <param name="Rows">The rows, numbered from 1.</param>
internal sealed record ParameterSets(string[] Labels, string[] Columns, IEnumerable<ParameterSet> Rows)
{
    public const int MostRows = 1_000_000;

    /// <summary>
    /// Taken on loading: for a long table it takes seconds, and even a cancelled run needs it to claim its folder.
    /// </summary>
    public (int Count, string Digest) Identity { get; } = Identify(Rows);

    /// <summary>A model with the values of a row: of parameters, or initial ones of variables.</summary>
    public static Model Apply(Model model, IEnumerable<string> names, IEnumerable<double> values)
    {
        foreach (var (name, value) in names.Zip(values))
            model = model.Find(model.Variables, name) >= 0 ? model.WithInitial(name, value) : model.WithParameter(name, value);
        return model;
    }

    private static (int Count, string Digest) Identify(IEnumerable<ParameterSet> rows)
    {
        int count = 0;
        string digest = Manifest.Digest(rows.SelectMany(Cells));
        return (count, digest);

        string[] Cells(ParameterSet set)
        {
            count++;
            return [.. set.Labels, .. set.Values.Select(Manifest.Number), set.Problem ?? ""];
        }
    }
}

/// <summary>One row. If it has a problem it cannot be computed, and the values that could not be read are NaN.</summary>
internal sealed record ParameterSet(int Number, string[] Labels, double[] Values, string? Problem = null);
