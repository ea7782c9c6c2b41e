using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Simulation;

namespace Continuation;

/// <summary>A simulated solution, with what was measured on it.</summary>
public sealed class Trajectory
{
    internal Trajectory(Model model) => Model = model;

    /// <summary>The model, without the inputs.</summary>
    public Model Model { get; }

    /// <summary>
    /// The sample times, rising unless the file's <c>dt</c> is negative. The last is the end of the run, or as far as
    /// it came.
    /// </summary>
    public ImmutableArray<double> Times { get; internal init; }

    /// <summary>The names of the model's variables, then those of its <c>aux</c> outputs.</summary>
    public ImmutableArray<string> Names => [.. Model.Variables, .. Model.Outputs];

    /// <summary>For each of <see cref="Names"/>, its values at <see cref="Times"/>.</summary>
    public ImmutableArray<ImmutableArray<double>> Values { get; internal init; }

    /// <summary>The times of the spikes.</summary>
    public ImmutableArray<double> Spikes { get; internal init; }

    /// <summary>The reciprocal of the mean interval between spikes, in the model's unit of time. Null with fewer than two.</summary>
    public double? FiringRate => Spikes.Length > 1 ? (Spikes.Length - 1) / Math.Abs(Spikes[^1] - Spikes[0]) : null;

    /// <summary>
    /// The last period, if the run ends in two that agree to four digits. It has no multipliers, and its error is how far the two differ.
    /// Those of a map must agree to eight digits, and its fixed point has the period 1.
    /// </summary>
    public Cycle? Cycle { get; internal init; }

    /// <summary>The shape of the last period in the measured variable. Null without a <see cref="Cycle"/>, and for a map.</summary>
    public RhythmMeasures? Rhythm { get; internal init; }

    /// <summary>The times at which <see cref="SimulationOptions.Section"/> came to hold.</summary>
    public ImmutableArray<double> SectionTimes { get; internal init; } = [];

    /// <summary>For each variable, its values at <see cref="SectionTimes"/>, before any event of that instant.</summary>
    public ImmutableArray<ImmutableArray<double>> SectionValues { get; internal init; } = [];

    /// <summary>The Lyapunov exponents, if <see cref="SimulationOptions.Lyapunov"/> asked for them and their run came to its end.</summary>
    public LyapunovSpectrum? Lyapunov { get; internal init; }

    /// <summary>Why the run ended early, such as a blow-up; null if it did not fail.</summary>
    public string? Failure { get; internal init; }

    /// <summary>Whether the run was cancelled before its end.</summary>
    public bool Interrupted { get; internal init; }

    /// <summary>What is doubtful about the result, if anything.</summary>
    public ImmutableArray<string> Warnings { get; internal init; }

    /// <summary>The parameters that inputs replace, and their values at <see cref="Times"/>.</summary>
    internal ImmutableArray<(string Name, ImmutableArray<double> Values)> Inputs { get; init; }

    /// <summary>The extremes and means of the variables, from the solution itself rather than the samples.</summary>
    internal RunningStatistics Whole { get; init; } = new(0);

    /// <summary>What was counted as a spike, in words.</summary>
    internal string SpikeRule { get; init; } = "";

    /// <summary>The samples before this one have been thinned.</summary>
    internal int FirstIntact { get; init; }

    internal long EventCount { get; init; }

    internal long Steps { get; init; }

    /// <summary>The values of a variable, an output or an input at <see cref="Times"/>.</summary>
    /// <exception cref="InputException">There is none of that name.</exception>
    public ImmutableArray<double> this[string name] => Column(name).Values;

    /// <summary>Simulates a model from its initial values. A failed or cancelled run returns the part computed.</summary>
    /// <exception cref="InputException">
    /// An option names something that the model lacks, neither it nor the model says how long to run, or Lyapunov
    /// exponents are asked of a solution with jumps.
    /// </exception>
    public static Trajectory Simulate(Model model, SimulationOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.IsMap || options?.Lyapunov == true)
            MemoryNeed.CheckDense(model, model.IsMap ? "The iterates of a map" : "Lyapunov exponents");
        if (options is { Section: not null } && (model.IsMap || options.SpikeCondition is not null))
            throw new InputException(model.IsMap ? "The iterates of a map are a section already."
                : "A run can have a section or a condition for spikes, but not both.");
        using var signal = new CancellationScope(cancellation);
        return model.IsMap
            ? MapSimulator.Run(model, options ?? new(), cancellation)
            : Simulator.Run(FrozenTime.Apply(model), options ?? new(), cancellation);
    }

    /// <summary>A column by a name in any case, with the name as the model spells it.</summary>
    internal (string Name, ImmutableArray<double> Values) Column(string name)
    {
        ImmutableArray<(string Name, ImmutableArray<double>)> columns = [.. Names.Zip(Values), .. Inputs];
        ImmutableArray<string> names = [.. columns.Select(column => column.Name)];
        return Model.Find(names, name) is >= 0 and int index ? columns[index] : throw Continuation.Names.Unknown("variable", name, names);
    }
}
