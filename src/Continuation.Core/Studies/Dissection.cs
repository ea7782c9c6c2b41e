using System.Collections.Immutable;
using Continuation.Studies;

namespace Continuation;

/// <summary>
/// A fast-slow dissection after Rinzel: the diagram of the fast subsystem, with the slow variables as its parameters, and the model's
/// own solution to lay over it.
/// </summary>
public sealed class Dissection
{
    // The diagram reaches this part of the solution's swing beyond it on either side.
    private const double Margin = 0.6;

    // For a slow variable that is constant, the margin is this part of its size.
    private const double MarginAtRest = 0.3;

    private Dissection(Model model, ImmutableArray<string> slow, Orbit solution, Diagram fast) => (Model, Slow, Solution, Fast) = (model, slow, solution, fast);

    /// <summary>The model.</summary>
    public Model Model { get; }

    /// <summary>The one or two slow variables.</summary>
    public ImmutableArray<string> Slow { get; }

    /// <summary>If none were given: how many times slower they are than the slowest of the others, by their greatest speeds over their swings.</summary>
    public double? Separation { get; private init; }

    /// <summary>One period of the model's solution, a stretch of it if it is irregular, or its state of rest.</summary>
    public Orbit Solution { get; }

    /// <summary>The diagram or the plane of the fast subsystem.</summary>
    public Diagram Fast { get; }

    /// <summary>The bifurcations that start and end the burst, in Izhikevich's words, such as "fold/homoclinic". Null if it cannot be named.</summary>
    public string? Class { get; private init; }

    /// <summary>How the class was found, or why there is none.</summary>
    public string Explanation { get; private init; } = "";

    /// <summary>With one slow variable: its mean rate on each equilibrium of the fast subsystem, and on each cycle that has its orbit.</summary>
    public ImmutableArray<SlowDrift> Drift { get; private init; } = [];

    /// <summary>The fast variable that the pictures and the nullcline are in.</summary>
    public string Shown { get; private init; } = "";

    /// <summary>With one slow variable whose rate reads no other fast one: where that rate is zero. Otherwise <see cref="Drift"/> has the nullcline.</summary>
    public ImmutableArray<(double Slow, double Shown)> Nullcline { get; private init; } = [];

    /// <summary>With two slow variables: the singularities on the folds of the critical manifold, nearest to the solution first.</summary>
    public ImmutableArray<FoldedSingularity> FoldedSingularities { get; private init; } = [];

    /// <summary>Dissects the solution that a model's initial values lead to.</summary>
    /// <param name="model">The model.</param>
    /// <param name="slow">One or two of its variables. Unless given, they are chosen by their speeds.</param>
    /// <param name="options">For the diagram of the fast subsystem.</param>
    /// <param name="progress">Told of each computed point, possibly from several threads.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The model is a map or is forced, its solution runs off, or no variable is plainly slow.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Dissection Compute(
        Model model, IReadOnlyList<string>? slow = null, DiagramOptions? options = null,
        IProgress<DiagramProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        model.RequireContinuousTime("a fast-slow dissection");
        model.RequireOrdinary("a fast-slow dissection");
        var settled = Settlement.Of(model, cancellation);
        if (settled.Problem.IsForced)
        {
            throw new InputException(
                "The model is forced, so its fast subsystem has no equilibria. Freeze the input, "
                + "and lay a simulation over that diagram with plot --trajectory.");
        }

        model = settled.Model;
        Orbit solution = SlowVariables.Solution(settled, cancellation);
        var (chosen, separation) = slow is [_, ..]
            ? ([.. slow.Select(model.VariableIndex).Distinct()], (double?)null)
            : SlowVariables.Choose(settled, solution);
        if (chosen.Length > 2 || chosen.Length == model.Variables.Length)
            throw new InputException("A dissection takes one or two slow variables, and needs a fast one.");

        ParameterRange RangeOf(int i)
        {
            double low = solution.Values[i].Min(), high = solution.Values[i].Max();
            double margin = high > low ? Margin * (high - low) : MarginAtRest * (high == 0 ? 1 : Math.Abs(high));
            return new(model.Variables[i], low - margin, high + margin);
        }

        options ??= new() { Doublings = 0 };
        var subsystem = new FastSubsystem(model, chosen, options, progress, cancellation);
        Diagram fast = subsystem.Over([.. chosen.Select(RangeOf)], solution.StateAt(0));
        var (name, explanation) = new BurstClass(subsystem, settled, solution, fast).Find();
        return new(model, [.. chosen.Select(i => model.Variables[i])], solution, fast)
        {
            Separation = separation,
            Class = name,
            Explanation = explanation,
            Shown = model.Variables[subsystem.Shown],
            Nullcline = chosen.Length == 1 ? [.. subsystem.Nullcline(solution, fast.Ranges[0])] : [],
            Drift = chosen.Length == 1 ? [.. subsystem.Drift(fast)] : [],
            FoldedSingularities = chosen.Length == 2 ? [.. new Desingularisation(subsystem, solution).Singularities()] : [],
        };
    }
}

/// <summary>The mean rate of the slow variable along one branch of the fast subsystem. Where it is zero, the whole model rests or fires tonically.</summary>
/// <param name="Branch">The branch's id.</param>
/// <param name="Points">Some of its points.</param>
/// <param name="Rates">The mean rate at each.</param>
/// <param name="Nullcline">The slow variable's value at which that mean would be zero, with the fast ones as they are. NaN if there is none.</param>
public sealed record SlowDrift(int Branch, ImmutableArray<BranchPoint> Points, ImmutableArray<double> Rates, ImmutableArray<double> Nullcline);

/// <summary>The type of a singularity of the desingularised slow flow.</summary>
public enum FoldedKind
{
    /// <summary>Real eigenvalues of one sign. Solutions that pass it make small oscillations.</summary>
    Node,

    /// <summary>Real eigenvalues of opposite signs.</summary>
    Saddle,

    /// <summary>Complex eigenvalues. No canard passes it.</summary>
    Focus,
}

/// <summary>A point of a fold of the critical manifold at which the slow flow can cross it.</summary>
/// <param name="Kind">Its type.</param>
/// <param name="State">All of the model's variables.</param>
/// <param name="Ratio">The weak eigenvalue over the strong one. Null at a focus.</param>
public sealed record FoldedSingularity(FoldedKind Kind, ImmutableArray<double> State, double? Ratio);
