using System.Collections.Immutable;
using System.Numerics;
using Continuation.Numerics;
using Continuation.Search;

namespace Continuation;

/// <summary>An equilibrium with its linearisation, or a fixed point of a map, for which the unit circle takes the place of the imaginary axis.</summary>
public sealed record Equilibrium
{
    internal Equilibrium(ImmutableArray<double> state, string type) => (State, Type) = (state, type);

    /// <summary>The value of each of the model's variables.</summary>
    public ImmutableArray<double> State { get; }

    /// <summary>
    /// "stable node", "stable focus", "unstable node", "unstable focus", "saddle" or "saddle-focus", by the eigenvalues nearest
    /// the imaginary axis; "center" if all are on that axis and none is zero; "non-hyperbolic" if others cannot be told from it.
    /// </summary>
    public string Type { get; }

    /// <summary>Whether every eigenvalue clearly has a negative real part.</summary>
    public bool Stable => Type.StartsWith("stable", StringComparison.Ordinal);

    /// <summary>The eigenvalues, by falling real part. Those of a map are its multipliers, by falling modulus.</summary>
    public ImmutableArray<Complex> Eigenvalues { get; internal init; }

    /// <summary>For each eigenvalue, a vector of unit length whose largest component is real and positive.</summary>
    public ImmutableArray<ImmutableArray<Complex>> Eigenvectors { get; internal init; }

    /// <summary>Searches for all equilibria at the model's parameter values, and orders them by their first variable.</summary>
    /// <exception cref="InputException">The model depends on time or has events.</exception>
    /// <exception cref="OperationCanceledException">The search was cancelled.</exception>
    public static ImmutableArray<Equilibrium> FindAll(Model model, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        using var signal = new CancellationScope(cancellation);
        using CancellationScope allOrNothing = CancellationScope.Preparing();
        if (model.IsMap)
            return [.. FixedPointCensus.Take(model, cancellation)];
        return [.. EquilibriumCensus.Take(model, cancellation).OrderBy(equilibrium => equilibrium.State[0])];
    }
}
