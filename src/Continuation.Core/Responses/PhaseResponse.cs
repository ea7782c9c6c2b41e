using System.Collections.Immutable;
using Continuation.Cycles.Collocation;
using Continuation.Hybrid;
using Continuation.Numerics;
using Continuation.Responses;

namespace Continuation;

/// <summary>
/// The infinitesimal phase response curve of a cycle. A small kick ε to a variable at some time advances all later peaks by ε times
/// that variable's response at that time. A negative response is a delay.
/// </summary>
public sealed class PhaseResponse
{
    // Straight lines between the samples are good to about five digits.
    private const int LeastSamples = 1000, LeastPerInterval = 4;

    private const int MostSamples = 1_000_000;

    internal PhaseResponse(Model model, ResponseCourse course, double error, ImmutableArray<double> times = default)
    {
        (Model, Source, Error) = (model, course, error);
        Times = times.IsDefault ? SampleTimes(course.Course, LeastSamples, LeastPerInterval) : times;
        PiecewiseOrbit.Interpolant at = course.Course.AsInterpolant();
        double[][] rows = [.. Times.Select(time =>
        {
            // The end of the period is reached from the left, where an angle has gone all the way round, and a reset is still to come.
            var values = new double[course.Course.Dimension];
            at(Math.Min(time, model.HasEvents ? (1 - (2 * EventOrbit.Ramp)) * Period : Math.BitDecrement(Period)), values);
            return values;
        })];
        ImmutableArray<ImmutableArray<double>> Columns(int first) =>
            [.. model.Variables.Select((_, i) => rows.Select(row => row[first + i]).ToImmutableArray())];
        (States, Response) = (Columns(0), Columns(model.Variables.Length));
    }

    /// <summary>The model, at the cycle's parameter values.</summary>
    public Model Model { get; }

    /// <summary>The cycle's period.</summary>
    public double Period => Source.Course.Period;

    /// <summary>The sample times, from 0 to the period. Time 0 is the first variable's maximum or, if it rotates, its passing half a turn.</summary>
    public ImmutableArray<double> Times { get; }

    /// <summary>For each variable, its values at <see cref="Times"/>.</summary>
    public ImmutableArray<ImmutableArray<double>> States { get; }

    /// <summary>For each variable, the advance in time for a unit kick at <see cref="Times"/>.</summary>
    public ImmutableArray<ImmutableArray<double>> Response { get; }

    /// <summary>An estimate of the error, relative to each response's greatest size.</summary>
    public double Error { get; }

    /// <summary>What is doubtful or unusual about the result, if anything.</summary>
    public ImmutableArray<string> Warnings { get; internal init; } = [];

    internal ResponseCourse Source { get; }

    /// <summary>Finds the stable cycle at a model's parameter values, and computes its response.</summary>
    /// <param name="model">The model.</param>
    /// <param name="cycle">Which cycle, if several are stable: its number from 1, by rising period.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">
    /// No cycle is stable, or several are and none is chosen; the message says what was found. Or the model is forced or a map.
    /// </exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static PhaseResponse Compute(Model model, int? cycle = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        using var signal = new CancellationScope(cancellation);
        return CycleChoice.Respond(model, cycle, cancellation);
    }

    /// <summary>Computes the response of one of a diagram's cycles, stable or not.</summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="cycle">A point that has an orbit, such as that of a special point or one from <see cref="Diagram.CyclesAt"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The point has no orbit, or no response, as at a fold of cycles. Or the model is forced or a map.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static PhaseResponse Compute(Diagram diagram, BranchPoint cycle, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        ArgumentNullException.ThrowIfNull(cycle);
        using var signal = new CancellationScope(cancellation);
        return new DiagramResponses(diagram, cancellation).Respond(cycle);
    }

    /// <summary>Each variable's response at any time, which is taken modulo the period.</summary>
    public ImmutableArray<double> At(double time)
    {
        var values = new double[Source.Course.Dimension];
        Source.Course.AsInterpolant()(time, values);
        return [.. values[Model.Variables.Length..]];
    }

    /// <summary>The same response at evenly spaced times, of which the first is 0 and the last is the period.</summary>
    /// <exception cref="InputException">The number is less than 2 or more than a million.</exception>
    public PhaseResponse Resampled(int points) => points is >= 2 and <= MostSamples
        ? new(Model, Source, Error, [.. Enumerable.Range(0, points).Select(k => Period * (k / (points - 1.0)))]) { Warnings = Warnings }
        : throw new InputException($"The number of points must be between 2 and {MostSamples}, not {points}.");

    /// <summary>How two such cells move each other's phase if they are weakly coupled, each to the other in the same way.</summary>
    /// <param name="coupling">
    /// For one or more variables, a formula that is added to its rate. In it, V' or V_pre is the other cell's V, as in <c>(V'-V)/C</c>.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">A name is unknown, or a formula is wrong, is not finite on the cycle, or does not read the other cell.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Interaction Couple(IReadOnlyDictionary<string, string> coupling, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(coupling);
        return new PhaseLocking(new(Source.Course, new(Model, coupling)), Error, cancellation).Result();
    }

    /// <summary>Times that are densest where the mesh is.</summary>
    internal static ImmutableArray<double> SampleTimes(PiecewiseOrbit course, int least, int perInterval) =>
    [
        .. course.Durations.SelectMany((duration, j) =>
        {
            int parts = duration < 2 * EventOrbit.Ramp * course.Period ? 1 : Math.Max(perInterval, (int)Math.Ceiling(least * duration / course.Period));
            return Enumerable.Range(0, parts).Select(k => course.Times[j] + (duration * k / parts));
        }),
        course.Period,
    ];
}
