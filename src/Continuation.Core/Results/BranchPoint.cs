using System.Collections.Immutable;
using System.Numerics;

namespace Continuation;

/// <summary>An equilibrium or a periodic orbit on a branch.</summary>
public sealed record BranchPoint
{
    internal BranchPoint(ImmutableArray<double> parameters, ImmutableArray<double> state, int unstable) =>
        (Parameters, State, UnstableDimension, Stability) = (parameters, state, unstable, unstable > 0 ? Stability.Unstable : Stability.Stable);

    /// <summary>The values of the varied parameters, in the order of <see cref="Diagram.Ranges"/>.</summary>
    public ImmutableArray<double> Parameters { get; internal init; }

    /// <summary>The equilibrium, or one point of the cycle, in the order of the model's variables.</summary>
    public ImmutableArray<double> State { get; internal init; }

    /// <summary>The model's outputs at <see cref="State"/>. Empty in a diagram that was saved without them.</summary>
    public ImmutableArray<double> Outputs { get; internal init; } = [];

    /// <summary>False if a concentration, population or fraction is outside its domain.</summary>
    public bool Physical { get; internal init; } = true;

    /// <summary>The number of eigenvalues or multipliers on the unstable side. At a bifurcation the critical ones do not count.</summary>
    public int UnstableDimension { get; internal init; }

    /// <summary>
    /// The verdict of the error bounds. At a bifurcation the critical modes do not count, so a stretch of branch next to one has the stability
    /// of its other end.
    /// </summary>
    public Stability Stability { get => UnstableDimension > 0 ? Stability.Unstable : field == Stability.Unstable ? Stability.Stable : field; internal init; }

    /// <summary>Whether <see cref="Stability"/> is stable: false if it is neutral or undecided.</summary>
    public bool Stable => Stability == Stability.Stable;

    /// <summary>An equilibrium's eigenvalues, by falling real part; at a map's fixed point its multipliers, by falling modulus. Empty for a cycle.</summary>
    public ImmutableArray<Complex> Eigenvalues { get; internal init; } = [];

    /// <summary>The cycle, or null for an equilibrium.</summary>
    public Cycle? Cycle { get; internal init; }

    /// <summary>On a curve of Hopf points: the first Lyapunov coefficient, where it is defined.</summary>
    public double? FirstLyapunov { get; internal init; }

    /// <summary>On a curve of folds: whether the fold lies on an attracting invariant circle, so that a cycle is born as it vanishes.</summary>
    public bool IsSnic { get; internal init; }

    /// <summary>The label of the special point that this is, if it is one.</summary>
    public string? Label { get; internal init; }

    /// <summary>A place in the parameters with no solution, for a note.</summary>
    internal static BranchPoint Place(params ImmutableArray<double> parameters) => new(parameters, [], 0);
}
