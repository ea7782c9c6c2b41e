namespace Continuation.Reporting.Sweeps;

/// <summary>Every combination of some parameters' values; the last parameter changes fastest.</summary>
internal static class ParameterGrid
{
    public static ParameterSets Of(IReadOnlyList<SweepAxis> axes, Model model, string varied)
    {
        axes = [.. axes];
        string[] names = [.. axes.Select(axis => TableHeader.Spelling(model, axis.Name))];
        if (names.Length == 0)
            throw new InputException("The grid of a sweep needs at least one axis.");
        if (names.Contains(varied))
            throw new InputException($"{varied} is varied within each diagram, so it cannot be on the grid too.");
        if (names.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new InputException($"The grid names {twice.Key} twice.");
        double count = axes.Aggregate(1.0, (product, axis) => product * axis.Values.Length);
        if (count > ParameterSets.MostRows)
            throw new InputException($"The grid has more than the limit of {ParameterSets.MostRows} rows.");
        return new([], names, Enumerable.Range(0, (int)count).Select(Row));

        ParameterSet Row(int index)
        {
            double[] values = new double[axes.Count];
            for (int k = axes.Count - 1, rest = index; k >= 0; rest /= axes[k--].Values.Length)
                values[k] = axes[k].Values[rest % axes[k].Values.Length];
            return new(index + 1, [], values);
        }
    }
}
