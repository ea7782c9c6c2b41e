using System.Collections.Immutable;
using Continuation.Formulations;
using Continuation.Reporting.Sweeps;

namespace Continuation.Reporting;

/// <summary>How far a sweep has come.</summary>
/// <param name="Done">The rows that are finished, those of earlier runs included.</param>
/// <param name="Total">The rows of the shard.</param>
/// <param name="Points">The points on the branches of this run's diagrams.</param>
public readonly record struct SweepProgress(int Done, int Total, int Points);

/// <summary>A one-parameter diagram for each row of a table or grid of values.</summary>
public sealed record Sweep
{
    private Sweep(Model model, ParameterRange range, ParameterSets sets) => (Model, Range, Sets) = (model, range, sets);

    /// <summary>How much of each diagram to compute. Its threads are those of the whole sweep.</summary>
    public DiagramOptions Options { get; init; } = new();

    /// <summary>Whether each row's whole diagram is saved too. False unless set.</summary>
    public bool KeepDiagrams { get; init; }

    /// <summary>What is doubtful about how the table was read, if anything.</summary>
    public ImmutableArray<string> Warnings { get; private init; } = [];

    internal Model Model { get; }

    internal ParameterRange Range { get; }

    internal ParameterSets Sets { get; }

    /// <summary>A sweep over every combination of some values; those of the last axis change fastest.</summary>
    /// <exception cref="InputException">The model has no diagram, a name is unknown or repeated, or there are too many rows.</exception>
    public static Sweep OverGrid(Model model, ParameterRange range, params IReadOnlyList<SweepAxis> axes)
    {
        ArgumentNullException.ThrowIfNull(axes);
        range = Checked(model, range);
        return new(model, range, ParameterGrid.Of(axes, model, range.Name));
    }

    /// <summary>A sweep over the rows of a CSV table. A fault in one row makes that row invalid, and costs no other.</summary>
    /// <param name="model">The model.</param>
    /// <param name="range">The parameter that each diagram varies.</param>
    /// <param name="path">The table, whose columns are named for parameters, or for variables to set their initial values.</param>
    /// <param name="labels">Columns to copy to the results as text, although they hold numbers.</param>
    /// <param name="decimalMark">'.' or ',', where the table's numbers leave that in doubt.</param>
    /// <exception cref="InputException">The model has no diagram, or the table as a whole cannot be used.</exception>
    public static Sweep OverTable(Model model, ParameterRange range, string path, IReadOnlyList<string>? labels = null, char? decimalMark = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (decimalMark is not (null or '.' or ','))
            throw new InputException($"The decimal mark must be a point or a comma, not {Names.Quote($"{decimalMark}")}.");
        range = Checked(model, range);
        List<string> warnings = [];
        ParameterSets sets = ParameterTable.Load(path, new(model, range.Name, [.. labels ?? []]), decimalMark, warnings.Add);
        return new(model, range, sets) { Warnings = [.. warnings] };
    }

    /// <summary>Computes the rows that a folder lacks, and saves each as it is done. Any number of processes may share the folder.</summary>
    /// <param name="folder">The folder to start the sweep in, or to resume it in.</param>
    /// <param name="shard">The rows to compute; all unless given.</param>
    /// <param name="progress">Told once before the work, and then of each finished row, possibly from several threads.</param>
    /// <param name="cancellation">Stops the work. The rows that are not finished stay pending.</param>
    /// <exception cref="InputException">The folder holds another sweep, or cannot be written to.</exception>
    public SweepFolder Run(string folder, Shard? shard = null, IProgress<SweepProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(folder);
        var store = SweepFolder.Claim(folder, Manifest.Of(this));
        new SweepRunner(this, store, shard ?? Shard.Whole, progress).Run(cancellation);
        return store;
    }

    private static ParameterRange Checked(Model model, ParameterRange range)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(range);
        model = new Formulation(model, [range]).Original;
        return new(model.Parameters[model.ParameterIndex(range.Name)], range.Low, range.High);
    }
}
