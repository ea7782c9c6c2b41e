using System.Collections.Immutable;
using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>What a model's text says, with every name resolved.</summary>
internal sealed record ParsedModel(Definitions Definitions, ModelNotes Notes)
{
    public required ImmutableArray<string> Variables { get; init; }

    public required ImmutableArray<double> InitialValues { get; init; }

    public required Node[] Rates { get; init; }

    public required ImmutableArray<string> Parameters { get; init; }

    public required ImmutableArray<double> ParameterValues { get; init; }

    public required ImmutableArray<string> OutputNames { get; init; }

    public required Node[] Outputs { get; init; }

    public required ImmutableArray<ModelEvent> Events { get; init; }

    public Constraints? Constraints { get; init; }
}
