using System.Collections.Immutable;

namespace Continuation;

/// <summary>A place on a branch of equilibria where the leading eigenvalues turn from real (node) to complex (focus), or back.</summary>
public sealed record FocusTransition
{
    internal FocusTransition(int branch, double parameter, ImmutableArray<double> state, bool stable, bool focusAbove) =>
        (Branch, Parameter, State, Stable, FocusAbove) = (branch, parameter, state, stable, focusAbove);

    /// <summary>The id of the branch.</summary>
    public int Branch { get; internal init; }

    /// <summary>The value of the varied parameter.</summary>
    public double Parameter { get; }

    /// <summary>The equilibrium.</summary>
    public ImmutableArray<double> State { get; }

    /// <summary>Whether the equilibrium is stable.</summary>
    public bool Stable { get; }

    /// <summary>Whether the focus lies on the side of greater parameter values.</summary>
    public bool FocusAbove { get; }
}
