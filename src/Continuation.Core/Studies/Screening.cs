using System.Collections.Concurrent;
using System.Collections.Immutable;
using Continuation.Numerics;

namespace Continuation;

/// <summary>One parameter of a screen.</summary>
public sealed record ScreenedParameter
{
    internal ScreenedParameter(double value, ParameterRange range) => (Value, Range) = (value, range);

    /// <summary>Its value in the model.</summary>
    public double Value { get; }

    /// <summary>Its name, and the range that was searched.</summary>
    public ParameterRange Range { get; }

    /// <summary>The special point nearest to its value at which what is stable changes. Null if the range has none.</summary>
    public SpecialPoint? Nearest { get; internal init; }

    /// <summary>How far that is: the logarithm of the factor between the two values, or their difference if the model's value is 0.</summary>
    public double? Distance => Nearest is null ? null : DistanceTo(Nearest.Parameters[0]);

    /// <summary>Why the answer is in doubt or missing, if it is.</summary>
    public string? Doubt { get; internal init; }

    internal double DistanceTo(double other) => Math.Abs(Value == 0 ? other : Math.Log(other / Value));
}

/// <summary>Which parameters can change what is stable: a diagram in each, over a range about its value.</summary>
public sealed class Screening
{
    /// <summary>The factor by which each parameter is raised and lowered, unless another is given.</summary>
    public const double UsualFactor = 10;

    // A suggestion must come at once, so it has about this much work, and only a small model gets one.
    private const long SuggestionWork = WorkMeter.Second / 2;
    private const int MostVariablesForSuggestion = 50;

    private Screening(Model model, IEnumerable<ScreenedParameter> parameters, bool interrupted) =>
        (Model, Parameters, Interrupted) = (model, [.. parameters.OrderBy(one => one.Distance ?? double.PositiveInfinity)], interrupted);

    /// <summary>The model.</summary>
    public Model Model { get; }

    /// <summary>Nearest first. Those without a change come last, in the model's order.</summary>
    public ImmutableArray<ScreenedParameter> Parameters { get; }

    /// <summary>Whether the work was cancelled, so that some parameters were not screened.</summary>
    public bool Interrupted { get; }

    /// <summary>Screens every parameter and conserved total of a model. One whose value is 0 goes from -1 to 1.</summary>
    /// <param name="model">The model.</param>
    /// <param name="factor">Each range reaches from the value over this to the value times this.</param>
    /// <param name="options">For each diagram. Unless given, the effort is quick and no doubled cycles are followed. Its threads share the parameters.</param>
    /// <param name="progress">Told of each finished parameter, possibly from several threads.</param>
    /// <param name="cancellation">Stops the work. The part done is returned.</param>
    /// <exception cref="InputException">The factor is not above 1, or the model has no parameters or no diagram.</exception>
    public static Screening Compute(
        Model model, double factor = UsualFactor, DiagramOptions? options = null,
        IProgress<DiagramProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (factor is not (> 1 and < double.PositiveInfinity))
            throw new InputException("The factor of a screen must be greater than 1.");
        options ??= new() { Effort = DiagramEffort.Quick, Doublings = 0 };
        if (!model.HasEvents && !model.UsesTime)
            model = model.WithTotals();
        ScreenedParameter[] all = Ranges(model, factor);
        if (all.Length == 0)
            throw new InputException("The model has no parameters to screen.");

        var (done, refused) = (0, 0);
        Parallel.ForEach(
            Partitioner.Create(Enumerable.Range(0, all.Length), EnumerablePartitionerOptions.NoBuffering),
            new() { MaxDegreeOfParallelism = options.ThreadCount },
            k =>
            {
                (all[k], Diagram? diagram) = Screen(model, all[k], options with { Threads = 1 }, cancellation);
                if (diagram is null && !cancellation.IsCancellationRequested)
                    Interlocked.Increment(ref refused);
                progress?.Report(new($"of {all.Length} parameters", Interlocked.Increment(ref done)));
            });
        return refused < all.Length ? new(model, all, cancellation.IsCancellationRequested) : throw new InputException(all[0].Doubt!);
    }

    /// <summary>A range in which an equilibrium changes its stability, if a quick look at the equilibria alone finds one.</summary>
    public static ParameterRange? Suggest(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.Variables.Length > MostVariablesForSuggestion)
            return null;
        long limit = WorkMeter.Reading + SuggestionWork;
        var options = new DiagramOptions { Cycles = false, Search = false, Effort = DiagramEffort.Quick, Threads = 1 };
        ScreenedParameter? best = Ranges(model, UsualFactor).TakeWhile(_ => WorkMeter.Reading < limit)
            .Select(one => Screen(model, one, options, default).Parameter)
            .Where(one => one.Nearest is not null)
            .MinBy(one => one.Distance);
        if (best is null)
            return null;

        // As far beyond the change as the value is before it, and at least a factor of two either way.
        double change = best.Nearest!.Parameters[0], reach = Math.Min(UsualFactor, 2 * Math.Exp(best.Distance!.Value));
        static double Rounded(double value) => double.Parse(FormattableString.Invariant($"{value:g2}"), System.Globalization.CultureInfo.InvariantCulture);
        return best.Value == 0 ? best.Range : Between(best.Range.Name, Rounded(change / reach), Rounded(change * reach));
    }

    private static ParameterRange Between(string name, double one, double other) => new(name, Math.Min(one, other), Math.Max(one, other));

    private static ScreenedParameter[] Ranges(Model model, double factor) => [.. model.Parameters.Zip(model.ParameterValues, (name, value) =>
        new ScreenedParameter(value, value == 0 ? new(name, -1, 1) : Between(name, value / factor, value * factor)))];

    private static (ScreenedParameter Parameter, Diagram? Diagram) Screen(
        Model model, ScreenedParameter parameter, DiagramOptions options, CancellationToken cancellation)
    {
        const string NotDone = "The screen was interrupted before this parameter was done.";
        if (cancellation.IsCancellationRequested)
            return (parameter with { Doubt = NotDone }, null);
        try
        {
            Diagram diagram = Diagram.Compute(model, parameter.Range, options, null, cancellation);
            SpecialPoint? nearest = diagram.SpecialPoints.Where(special => EndsStability(diagram, special))
                .MinBy(special => parameter.DistanceTo(special.Parameters[0]));
            string? doubt = diagram.Interrupted ? NotDone : diagram.Diagnostics.FirstOrDefault(diagnostic => diagnostic.AffectsStable)?.Message;
            return (parameter with { Nearest = nearest, Doubt = doubt }, diagram);
        }
        catch (InputException refusal)
        {
            return (parameter with { Doubt = refusal.Message }, null);
        }
    }

    /// <summary>Whether a branch has a stable, physical solution on just one side of a point.</summary>
    private static bool EndsStability(Diagram diagram, SpecialPoint special) => diagram.Branches.Any(branch => branch.Points.Index().Any(at =>
    {
        bool Attracts(int k) => branch.Points.ElementAtOrDefault(k) is { Stable: true, Physical: true };
        return at.Item.Label == special.Label && Attracts(at.Index - 1) != Attracts(at.Index + 1);
    }));
}
