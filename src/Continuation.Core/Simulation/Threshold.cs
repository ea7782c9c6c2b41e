using System.Collections.Immutable;
using Continuation.Numerics;
using Continuation.Simulation;

namespace Continuation;

/// <summary>The least initial value of a variable, or value of a parameter, for which a condition is ever met.</summary>
public sealed class Threshold
{
    private Threshold(Model model, ThresholdSearch search)
    {
        Model = model;
        (Name, Value, Error, Warnings) = search.Run();
    }

    /// <summary>The model, without the inputs.</summary>
    public Model Model { get; }

    /// <summary>The variable or parameter, as the model spells it.</summary>
    public string Name { get; }

    /// <summary>The threshold.</summary>
    public double Value { get; }

    /// <summary>How far the threshold moves when the integration is a hundred times less accurate.</summary>
    public double Error { get; }

    /// <summary>What is doubtful about it, if anything.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>Finds a threshold by simulation.</summary>
    /// <param name="model">The model.</param>
    /// <param name="range">The variable whose initial value is sought, or a parameter, and where to look.</param>
    /// <param name="condition">An inequality that marks a response, such as "v>0.5".</param>
    /// <param name="options">Its inputs apply, and its duration is how long to wait: unless set, until the solution has settled.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <exception cref="InputException">A name or the condition cannot be used, or the threshold is not in the range.</exception>
    /// <exception cref="OperationCanceledException">The search was cancelled.</exception>
    public static Threshold Find(
        Model model, ParameterRange range, string condition, SimulationOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(range);
        ArgumentNullException.ThrowIfNull(condition);
        model.RequireContinuousTime("the search for a threshold");
        options ??= new();
        using var signal = new CancellationScope(cancellation);
        using CancellationScope allOrNothing = CancellationScope.Preparing();
        return new(model, new(options.Drive(FrozenTime.Apply(model)), range, condition, options.Duration, cancellation));
    }
}
