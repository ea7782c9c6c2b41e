using System.Collections.Immutable;

namespace Continuation;

/// <summary>A bifurcation diagram: every branch found in a range of one or two parameters.</summary>
public sealed record Diagram
{
    internal Diagram(Model model, ImmutableArray<ParameterRange> ranges, DiagramOptions options) =>
        (Model, Ranges, Options) = (model, ranges, options);

    /// <summary>The model, with the settings it was computed with.</summary>
    public Model Model { get; }

    /// <summary>The one or two varied parameters, spelt as in the model.</summary>
    public ImmutableArray<ParameterRange> Ranges { get; }

    /// <summary>The options it was computed with. The number of threads is not kept.</summary>
    public DiagramOptions Options { get; }

    /// <summary>The branches, in order of their ids.</summary>
    public ImmutableArray<Branch> Branches { get; internal init; } = [];

    /// <summary>The bifurcation points, each listed once.</summary>
    public ImmutableArray<SpecialPoint> SpecialPoints { get; internal init; } = [];

    /// <summary>Where nodes turn into foci.</summary>
    public ImmutableArray<FocusTransition> FocusTransitions { get; internal init; } = [];

    /// <summary>What is doubtful about the diagram as a whole, if anything.</summary>
    public ImmutableArray<string> Warnings { get; internal init; } = [];

    /// <summary>Whether the computation was cancelled, so that this is only the part done by then.</summary>
    public bool Interrupted { get; internal init; }

    /// <summary>The command line that made it, if one did.</summary>
    internal string? Command { get; init; }
}
