namespace Continuation.Cli.Sweeping;

/// <summary>Everything that decides the results of a sweep.</summary>
internal sealed record Sweep(Model Model, ParameterRange Range, DiagramOptions Options, ParameterSets Sets, bool KeepDiagrams)
{
    /// <summary>The model with a row's values: of parameters, or initial ones of variables.</summary>
    public Model ModelFor(ParameterSet set) => Sets.Columns.Zip(set.Values).Aggregate(Model, (model, cell) =>
        Models.Names.Find(model.Variables, cell.First) >= 0 ? model.WithInitial(cell.First, cell.Second) : model.WithParameter(cell.First, cell.Second));
}

/// <summary>The rows of a sweep. They are produced anew at each enumeration, so that none need be kept.</summary>
/// <param name="Labels">The columns of text, which are only copied to the results.</param>
/// <param name="Columns">The columns of numbers, spelt as in the model.</param>
/// <param name="Rows">The rows, numbered from 1.</param>
internal sealed record ParameterSets(string[] Labels, string[] Columns, IEnumerable<ParameterSet> Rows)
{
    public const int MostRows = 1_000_000;
}

/// <summary>One row. If it has a problem it cannot be computed, and the values that could not be read are NaN.</summary>
internal sealed record ParameterSet(int Number, string[] Labels, double[] Values, string? Problem = null);
