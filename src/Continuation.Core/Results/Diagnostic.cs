using System.Collections.Immutable;

namespace Continuation;

/// <summary>Something that a result leaves out or is unsure of.</summary>
public sealed record Diagnostic
{
    internal Diagnostic(DiagnosticCode code, string message, bool affectsStable) => (Code, Message, AffectsStable) = (code, message, affectsStable);

    /// <summary>The cause. Programs should go by this, and never by the message.</summary>
    public DiagnosticCode Code { get; }

    /// <summary>What happened, where, and what to try.</summary>
    public string Message { get; }

    /// <summary>Whether stable solutions may be missing or misjudged because of it.</summary>
    public bool AffectsStable { get; }

    /// <summary>The id of the branch that it concerns, if it concerns one.</summary>
    public int? Branch { get; internal init; }

    /// <summary>Where it applies, in the order of <see cref="Diagram.Ranges"/>. Empty if at no one place.</summary>
    public ImmutableArray<double> Parameters { get; internal init; } = [];
}
