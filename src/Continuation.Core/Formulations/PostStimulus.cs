using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Models;
using Continuation.Models.Reading;
using Continuation.Simulation;
using static System.FormattableString;

namespace Continuation.Formulations;

/// <summary>
/// A model as it is once its stimuli are over, or at its frozen time. A simulation gives the state and the parameters that they
/// leave. Timed events go, and so do those that change nothing that a rate reads. Periodic terms and resets stay.
/// </summary>
internal sealed class PostStimulus
{
    // Each range is sampled this fraction inside its ends, since a model is often singular at them.
    private const double Inset = 1e-3;

    // The relative tolerance to which two simulations agree.
    private const double Same = 1e-6;

    // The model with its varied parameters inside their ranges; and the same with events that leave those alone.
    private readonly Model given, timed;
    private readonly int[] varied;
    private readonly double? frozenTime;

    // See PersistentTerms.
    private readonly HashSet<Node> persistent;

    // Two for each varied parameter, near the low and the high end of its range.
    private readonly List<(int Parameter, double Value)> trials = [];
    private readonly StimulusRun? run;
    private StimulusRun[]? trialRuns;

    /// <exception cref="InputException">The stimuli cannot be simulated to their end.</exception>
    public PostStimulus(Model model, ImmutableArray<ParameterRange> ranges)
    {
        (given, Model, timed, varied, persistent) = (model, model, model, [], new HashSet<Node>());
        if (model.IsMap || !(model.HasEvents || model.UsesTime))
            return;
        foreach (ParameterRange range in ranges.Where(range => !Totals.IsName(model, range.Name)))
        {
            int index = model.ParameterIndex(range.Name);
            trials.AddRange([(index, range.At(Inset)), (index, range.At(1 - Inset))]);
            if (!range.Contains(model.ParameterValues[index]))
                given = given.WithParameter(range.Name, range.AtCoordinate(0.5));
        }
        varied = [.. trials.Select(trial => trial.Parameter).Distinct()];
        frozenTime = given.FrozenTime;
        lock (model.Graph)
        {
            timed = given.WithEvents([.. given.Events.Select(WithoutVariedTargets)]);
            persistent = PersistentTerms(jump => jump.Condition.DependsOn(Uses.State));
            LateTime late = LimitsAt([.. given.ParameterValues]);
            late.Of([.. model.Rates]);
            if (!model.HasEvents && !late.HasChanged)
                return;
            run = Run(timed);

            // A dose that schedules the next may stop after some. If the run finds no end, it is taken to recur.
            if (run.Failure is not null && PersistentTerms(_ => true) is { } more && more.Count > persistent.Count)
            {
                persistent = more;
                run = Run(timed);
            }

            if (run.Failure is not null && model.HasEvents)
            {
                throw new InputException(
                    $"The model is analysed as it is after its timed events, but they could not be simulated. {run.Failure}");
            }

            Model = ModelAfter(run);
        }
    }

    /// <summary>The model after its stimuli. Without any, it is the given one.</summary>
    public Model Model { get; }

    public bool HasStimuli => run is not null;

    /// <summary>When the stimuli are over.</summary>
    public double End => run?.Time ?? given.StartTime;

    /// <summary>What was done, for the reader of the result.</summary>
    public List<string> Remarks { get; } = [];

    /// <summary>The parameters and totals whose final values vary across the ranges, but are taken at one point of them.</summary>
    public List<string> VaryingQuantities { get; } = [];

    private StimulusRun[] TrialRuns => trialRuns ??=
        [.. trials.Select(trial => Run(timed.WithParameter(given.Parameters[trial.Parameter], trial.Value)))];

    /// <summary>
    /// The change in a total as a linear formula in the varied parameters, such as the size of a dose. A total that is not
    /// linear in them is added to <see cref="VaryingQuantities"/>.
    /// </summary>
    /// <param name="total">The total.</param>
    /// <param name="variables">Those that it is written in, which leave out any accumulators.</param>
    public Node Gain(Total total, ImmutableArray<string> variables)
    {
        Graph graph = Model.Graph;
        double[] StateAfter(StimulusRun end) => [.. variables.Select(name => end.State[Model.Variables.IndexOf(name)])];
        double ValueAfter(StimulusRun end) => total.ValueAt(StateAfter(end), end.Parameters);
        double here = ValueAfter(run!);
        double size = total.Weights.Zip(StateAfter(run!), (weight, value) => Math.Abs(weight * value)).Sum();
        Node gain = graph.Zero;
        bool isKnown = run!.Failure is null;
        foreach (var (k, parameter) in varied.Index())
        {
            double low = trials[2 * k].Value, high = trials[(2 * k) + 1].Value, now = given.ParameterValues[parameter];
            StimulusRun atLow = TrialRuns[2 * k], atHigh = TrialRuns[(2 * k) + 1];
            double first = ValueAfter(atLow), last = ValueAfter(atHigh);
            double slope = (last - first) / (high - low), tolerance = Same * (size + Math.Abs(first) + Math.Abs(last));
            bool isLinear = Math.Abs(first + (slope * (now - low)) - here) <= tolerance;
            if (isLinear && Math.Abs(last - first) > tolerance)
                gain += slope * (graph.Parameter(parameter) + -now);
            isKnown &= isLinear && atLow.Failure is null && atHigh.Failure is null;
        }
        if (!isKnown)
            VaryingQuantities.Add(total.Describe(variables));
        return gain;
    }

    private static Node Trigger(ModelEvent jump) => jump.Indicator(jump.Condition);

    /// <summary>An event with only some of its assignments. It no longer ends a run.</summary>
    private static ModelEvent WithTargets(ModelEvent jump, Func<Node, bool> keeps) => jump with
    {
        Targets = [.. jump.Targets.Where(keeps)],
        Values = [.. jump.Values.Where((_, k) => keeps(jump.Targets[k]))],
        Stop = null,
    };

    /// <summary>The events whose targets some rate reads, directly or through other such events.</summary>
    private static ModelEvent[] Effective(ModelEvent[] events, Node[] rates)
    {
        HashSet<Node> read = [.. Walk.InOrder(rates)];
        ModelEvent[] Live() => Array.FindAll(events, jump => jump.Targets.Any(read.Contains));
        int known = 0;
        while (known < read.Count)
        {
            known = read.Count;
            read.UnionWith(Walk.InOrder(Live().SelectMany(jump => WithTargets(jump, read.Contains).Formulas)));
        }

        return [.. Live().Select(jump => WithTargets(jump, target => target.Op == Op.Variable || read.Contains(target)))];
    }

    /// <summary>
    /// The terms in the time whose limits must not be taken: the bounds of trains of pulses, and those that read a time
    /// which a recurring event sets.
    /// </summary>
    private HashSet<Node> PersistentTerms(Func<ModelEvent, bool> recurs)
    {
        static bool Reads(Node formula, Node leaf) => Walk.InOrder(formula).Contains(leaf);

        // As in last = t, or in next = next + period with the condition t - next.
        static bool SetsTime(ModelEvent jump, Node target) => target.Op == Op.Parameter
            && (jump.ImageOf(target).DependsOn(Uses.Time) || (Reads(jump.ImageOf(target), target) && Reads(jump.Condition, target)));

        Node[] times = [.. timed.Events.Where(recurs).SelectMany(jump => jump.Targets.Where(target => SetsTime(jump, target)))];
        List<Node> terms = times.Length == 0 ? [] : Walk.InOrder([.. timed.Rates, .. timed.Events.Select(Trigger)]);
        terms.RemoveAll(term => !term.DependsOn(Uses.Time) || !Walk.InOrder(term).Intersect(times).Any());
        return [.. PulseTrains.Bounds(timed.Rates), .. terms];
    }

    /// <summary>A varied parameter keeps its varied value, whatever an event assigns to it.</summary>
    private ModelEvent WithoutVariedTargets(ModelEvent jump) =>
        WithTargets(jump, target => target.Op == Op.Variable || !varied.Contains(target.Index));

    /// <summary>The limits that hold at some values of the parameters and at each trial value too.</summary>
    private LateTime LimitsAt(double[] parameters)
    {
        double[] Moved((int Parameter, double Value) trial) =>
            [.. parameters.Select((value, i) => i == trial.Parameter ? trial.Value : value)];
        return new([parameters, .. trials.Select(Moved)], persistent);
    }

    private StimulusRun Run(Model model)
    {
        if (frozenTime is not null)
            return FrozenTime.Run(model);
        return StimulusRun.Of(model, (now, parameters) =>
        {
            var late = new LateTime([parameters], persistent);
            late.Of([.. model.Rates, .. model.Events.Select(Trigger)]);
            return late.End(now);
        });
    }

    private Model ModelAfter(StimulusRun end)
    {
        LateTime late = LimitsAt(end.Parameters);
        Dictionary<Node, Node> formulas = AssignedFormulas(end);
        Node[] Afterwards(params Node[] nodes) =>
            Walk.Rewrite(late.Of(nodes), (original, node) => formulas.GetValueOrDefault(original, node));
        Node[] rates = Afterwards(timed.Rates);
        ModelEvent[] recurring = [.. ModelEvent.ThatCanFire(timed.Events, jump => Afterwards(Trigger(jump))[0])
            .Select(jump => jump with { Condition = Afterwards(jump.Condition)[0], Values = Afterwards(jump.Values) })];
        ModelEvent[] events = Effective(recurring, rates);

        HashSet<Node> read = [.. Walk.InOrder([.. rates, .. events.SelectMany(jump => jump.Formulas)])];
        int[] assigned = [.. end.Setters.Keys.Where(index => read.Contains(timed.Graph.Parameter(index))).Order()];
        bool Agrees(StimulusRun trial, int index) =>
            Math.Abs(trial.Parameters[index] - end.Parameters[index]) <= Same * Math.Abs(end.Parameters[index]);
        bool Varies(int index) =>
            !formulas.ContainsKey(timed.Graph.Parameter(index)) && !TrialRuns.All(trial => Agrees(trial, index));
        VaryingQuantities.AddRange(assigned.Where(Varies).Select(index => given.Parameters[index]));
        bool hasEnded = late.HasChanged || recurring.Length < timed.Events.Length;
        AddRemarks(end, assigned, hasEnded, hasIdleEvents: recurring.Length > events.Length);

        double[] state = end.Failure is null ? end.State : [.. given.InitialValues];
        return timed.Rewritten(rates, Afterwards(timed.OutputFormulas), [.. events], [.. end.Parameters], [.. state]);
    }

    /// <summary>The parameters that an event has set to a formula in a varied one, with those formulas.</summary>
    private Dictionary<Node, Node> AssignedFormulas(StimulusRun end)
    {
        bool FollowsVaried(Node value)
        {
            int[] read = [.. Walk.InOrder(value).Where(leaf => leaf.Op == Op.Parameter).Select(leaf => leaf.Index)];
            return value.IsParametric && read.Intersect(varied).Any() && !read.Any(end.Setters.ContainsKey);
        }

        return end.Setters.Where(setter => FollowsVaried(setter.Value))
            .ToDictionary(setter => timed.Graph.Parameter(setter.Key), setter => setter.Value);
    }

    private void AddRemarks(StimulusRun end, int[] assigned, bool hasEnded, bool hasIdleEvents)
    {
        const int MostNamed = 6;
        string Show(int index) => Invariant($"{given.Parameters[index]} = {end.Parameters[index]:G7}");
        string values = string.Join(", ", assigned.Take(MostNamed).Select(Show)) + (assigned.Length > MostNamed ? " and more" : "");
        string leaves = assigned.Length == 0 ? "" : $" Events leave {values}.";
        if (frozenTime is { } time && hasEnded)
            Remarks.Add(Invariant($"The timed events up to t = {time:G7} have happened, and later ones never do.{leaves}"));
        else if (hasEnded)
            Remarks.Add(Invariant($"The stimuli that end are over by t = {end.Time:G4}, and the model is analysed as it is afterwards.{leaves} ")
                + $"--freeze {given.TimeName} --set {given.TimeName}=VALUE gives it at another time.");
        foreach (int index in varied.Intersect(given.EventParameters))
            Remarks.Add($"An event sets {given.Parameters[index]}, but it keeps its varied value.");
        if (hasIdleEvents)
            Remarks.Add("Events that change nothing that a rate reads are left out.");
    }
}
