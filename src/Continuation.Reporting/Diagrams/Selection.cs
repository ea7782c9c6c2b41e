namespace Continuation.Reporting.Diagrams;

/// <summary>The parts of a diagram that a picture's options choose.</summary>
internal sealed class Selection
{
    private readonly PlotOptions options;
    private readonly HashSet<string>? onBranches;

    /// <exception cref="InputException">The diagram lacks a chosen branch or label, or has no stable parts by its nature.</exception>
    public Selection(Diagram diagram, PlotOptions options)
    {
        this.options = options;
        if (options.Branches?.Except(diagram.Branches.Select(branch => branch.Id)).ToArray() is [int id, ..])
        {
            string known = diagram.Branches.Length switch { 0 => "It has none", 1 => "It has only branch 1", var count => $"Its branches are 1 to {count}" };
            throw new InputException($"The diagram has no branch {id}. {known}.");
        }
        if (options.StableOnly && diagram.Ranges.Length > 1)
            throw new InputException("The curves of a plane are bifurcations, which have no stable parts to choose.");

        SpecialPoint Find(string label) => diagram.SpecialPoints.FirstOrDefault(special => Names.Same(special.Label, label))
            ?? throw Names.Unknown("special point", label, [.. diagram.SpecialPoints.Select(special => special.Label)]);
        Points = options.Points is { } labels ? [.. labels.Select(Find).Distinct()] : null;
        if (options.Branches is not null)
        {
            onBranches =
            [
                .. diagram.Branches.Where(Has)
                    .SelectMany(branch => branch.Points.Select(point => point.Label).Append(branch.Start.Label).Append(branch.End.Label))
                    .OfType<string>(),
            ];
        }
    }

    /// <summary>The points that are to be named, if they are given.</summary>
    public SpecialPoint[]? Points { get; }

    /// <summary>Simulated attractors are on no branch, so a choice of branches leaves them out.</summary>
    public bool HasDots => options.Branches is null;

    public bool Has(Branch branch) => options.Branches?.Contains(branch.Id) ?? true;

    public bool Has(SpecialPoint special) => onBranches?.Contains(special.Label) ?? true;
}
