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
internal sealed class Aftermath
{
    // A range is tried this part inside its ends, where a model is often singular.
    private const double Inset = 1e-3;

    // Two simulations agree to this part.
    private const double Same = 1e-6;

    private readonly Model given, timed;
    private readonly int[] varied;
    private readonly double? frozenTime;
    private readonly HashSet<Node> trains;
    private readonly List<(int Parameter, double Value)> trials = [];
    private readonly StimulusRun? run;
    private StimulusRun[]? trialRuns;

    /// <exception cref="InputException">The stimuli cannot be simulated to their end.</exception>
    public Aftermath(Model model, ImmutableArray<ParameterRange> ranges)
    {
        (given, Model, timed, varied, trains) = (model, model, model, [], new HashSet<Node>());
        if (model.IsMap || !(model.HasEvents || model.UsesTime))
            return;
        foreach (ParameterRange range in ranges.Where(range => !Totals.IsName(model, range.Name)))
        {
            int index = model.ParameterIndex(range.Name);
            trials.AddRange([(index, range.At(Inset)), (index, range.At(1 - Inset))]);
            given = range.Contains(model.ParameterValues[index]) ? given : given.WithParameter(range.Name, range.AtCoordinate(0.5));
        }
        varied = [.. trials.Select(trial => trial.Parameter).Distinct()];
        frozenTime = given.FrozenTime;
        lock (model.Rates[0].Graph)
        {
            timed = given.WithEvents([.. given.Events.Select(Sparing)]);
            trains = Lasting(jump => jump.Condition.DependsOn(Uses.State));
            LateTime late = Late([.. given.ParameterValues]);
            late.Of([.. model.Rates]);
            if (!model.HasEvents && !late.HasChanged)
                return;
            run = Run(timed);

            // Doses that put off their own next time may stop after some, or never.
            if (run.Failure is not null && Lasting(_ => true) is var endless && endless.Count > trains.Count)
            {
                trains = endless;
                run = Run(timed);
            }

            if (run.Failure is not null && model.HasEvents)
                throw new InputException($"The model is analysed as it is after its timed events, but they could not be simulated. {run.Failure}");
            Model = Settled(run);
        }
    }

    /// <summary>The given one itself if it has no such stimuli.</summary>
    public Model Model { get; }

    public bool IsNeeded => run is not null;

    /// <summary>When the stimuli are over.</summary>
    public double End => run?.Time ?? given.StartTime;

    /// <summary>What was done, for the reader of the result.</summary>
    public List<string> Remarks { get; } = [];

    /// <summary>What the stimuli leave that changes across the ranges, and is taken as it is at one value.</summary>
    public List<string> Doubts { get; } = [];

    private StimulusRun[] TrialRuns => trialRuns ??= [.. trials.Select(trial => Run(timed.WithParameter(given.Parameters[trial.Parameter], trial.Value)))];

    /// <summary>What a total gains as the varied parameters move, as with the size of a dose. It is linear, or else there is a doubt.</summary>
    public Node Gain(Total total)
    {
        Graph graph = Model.Rates[0].Graph;
        double here = total.ValueAt(run!.State), size = total.Weights.Zip(run.State, (weight, value) => Math.Abs(weight * value)).Sum();
        Node gain = graph.Zero;
        bool isKnown = run.Failure is null;
        foreach (var (k, parameter) in varied.Index())
        {
            var (low, high, now) = (trials[2 * k].Value, trials[(2 * k) + 1].Value, given.ParameterValues[parameter]);
            double first = total.ValueAt(TrialRuns[2 * k].State), last = total.ValueAt(TrialRuns[(2 * k) + 1].State);
            double slope = (last - first) / (high - low), slack = Same * (size + Math.Abs(first) + Math.Abs(last));
            bool isLinear = Math.Abs(first + (slope * (now - low)) - here) <= slack;
            gain += isLinear && Math.Abs(last - first) > slack ? slope * (graph.Parameter(parameter) + -now) : graph.Zero;
            isKnown &= isLinear && TrialRuns[2 * k].Failure is null && TrialRuns[(2 * k) + 1].Failure is null;
        }
        if (!isKnown)
            Doubts.Add(total.Describe(Model.Variables));
        return gain;
    }

    private static Node Trigger(ModelEvent jump) =>
        jump.Direction == 0 ? jump.Condition.Apply(Op.Sign) : jump.Condition.Graph.Zero.Apply(Op.LessOrEqual, jump.Direction * jump.Condition);

    private static ModelEvent Keeping(ModelEvent jump, Func<Node, bool> keeps) => jump with
    {
        Targets = [.. jump.Targets.Where(keeps)],
        Values = [.. jump.Values.Where((_, k) => keeps(jump.Targets[k]))],
        Stop = null,
    };

    /// <summary>The events whose targets some rate reads, directly or through other such events.</summary>
    private static ModelEvent[] Effective(ModelEvent[] events, Node[] rates)
    {
        HashSet<Node> read = [.. Walk.InOrder(rates)];
        IEnumerable<Node> Inputs(ModelEvent jump) => Keeping(jump, read.Contains).Values.Append(jump.Condition);
        ModelEvent[] Live() => Array.FindAll(events, jump => jump.Targets.Any(read.Contains));
        for (int count = 0; count < (count = read.Count);)
            read.UnionWith(Walk.InOrder(Live().SelectMany(Inputs)));
        return [.. Live().Select(jump => Keeping(jump, target => target.Op == Op.Variable || read.Contains(target)))];
    }

    /// <summary>The terms in the time that never settle: the bounds of trains of pulses, and what reads a time that some events set.</summary>
    private HashSet<Node> Lasting(Func<ModelEvent, bool> recurs)
    {
        bool IsTime(ModelEvent jump, Node target, Node value) => target.Op == Op.Parameter
            && (value.DependsOn(Uses.Time) || (Walk.InOrder(value).Contains(target) && Walk.InOrder(jump.Condition).Contains(target)));
        Node[] times = [.. timed.Events.Where(recurs).SelectMany(jump => jump.Targets.Where((target, k) => IsTime(jump, target, jump.Values[k])))];
        IEnumerable<Node> terms = times.Length == 0 ? [] : Walk.InOrder([.. timed.Rates, .. timed.Events.Select(Trigger)]);
        return [.. PulseTrains.Bounds(timed.Rates), .. terms.Where(term => term.DependsOn(Uses.Time) && Walk.InOrder(term).Intersect(times).Any())];
    }

    /// <summary>A varied parameter keeps its varied value.</summary>
    private ModelEvent Sparing(ModelEvent jump) => Keeping(jump, target => target.Op == Op.Variable || !varied.Contains(target.Index));

    private LateTime Late(double[] parameters) => new(
        [parameters, .. trials.Select(trial => parameters.Select((value, i) => i == trial.Parameter ? trial.Value : value).ToArray())], trains);

    private StimulusRun Run(Model model)
    {
        if (frozenTime is not null)
            return FrozenTime.Run(model);
        return StimulusRun.Of(model, (now, parameters) =>
        {
            var late = new LateTime([parameters], trains);
            late.Of([.. model.Rates, .. model.Events.Select(Trigger)]);
            return late.End(now);
        });
    }

    private Model Settled(StimulusRun end)
    {
        LateTime late = Late(end.Parameters);
        Dictionary<Node, Node> formulas = Formulas(end);
        Node[] Afterwards(params Node[] nodes) => Walk.Rewrite(late.Of(nodes), (original, node) => formulas.GetValueOrDefault(original, node));
        Node[] rates = Afterwards(timed.Rates);
        ModelEvent[] lasting = [.. timed.Events.Where(jump => !Afterwards(Trigger(jump))[0].IsSteady)
            .Select(jump => jump with { Condition = Afterwards(jump.Condition)[0], Values = Afterwards(jump.Values) })];
        ModelEvent[] events = Effective(lasting, rates);

        HashSet<Node> read = [.. Walk.InOrder([.. rates, .. events.SelectMany(jump => jump.Values.Append(jump.Condition))])];
        int[] set = [.. end.Setters.Keys.Where(index => read.Contains(rates[0].Graph.Parameter(index))).Order()];
        bool Drifts(int index) => !formulas.ContainsKey(rates[0].Graph.Parameter(index)) && TrialRuns.Any(trial =>
            !(Math.Abs(trial.Parameters[index] - end.Parameters[index]) <= Same * Math.Abs(end.Parameters[index])));
        Doubts.AddRange(set.Where(Drifts).Select(index => given.Parameters[index]));
        Describe(end, set, late.HasChanged || lasting.Length < timed.Events.Length, lasting.Length > events.Length);

        // The varied parameters and a frozen time are as they were given.
        double[] state = end.Failure is null ? end.State : [.. given.InitialValues];
        return timed.Rewritten(rates, Afterwards(timed.OutputFormulas), [.. events], [.. end.Parameters], [.. state]);
    }

    /// <summary>The parameters that an event has set to a formula in a varied one, and that so go on to follow it.</summary>
    private Dictionary<Node, Node> Formulas(StimulusRun end)
    {
        bool Follows(Node value) => value.IsSteady && Walk.InOrder(value).Where(leaf => leaf.Op == Op.Parameter).Select(leaf => leaf.Index).ToArray() is var read
            && read.Intersect(varied).Any() && !read.Any(end.Setters.ContainsKey);
        return end.Setters.Where(setter => Follows(setter.Value)).ToDictionary(setter => setter.Value.Graph.Parameter(setter.Key), setter => setter.Value);
    }

    private void Describe(StimulusRun end, int[] set, bool hasEnded, bool hasIdleEvents)
    {
        const int MostNamed = 6;
        IEnumerable<string> values = set.Take(MostNamed).Select(index => Invariant($"{given.Parameters[index]} = {end.Parameters[index]:G7}"));
        string leaves = set.Length == 0 ? "" : $" Events leave {string.Join(", ", values)}{(set.Length > MostNamed ? " and more" : "")}.";
        if (frozenTime is { } time && hasEnded)
            Remarks.Add(Invariant($"The timed events up to t = {time:G7} have happened, and later ones never do.{leaves}"));
        else if (hasEnded)
            Remarks.Add(Invariant($"The stimuli that end are over by t = {end.Time:G4}, and the model is analysed as it is afterwards.{leaves} ")
                + $"--freeze {given.TimeName} --set {given.TimeName}=VALUE gives it at another time.");
        foreach (int index in varied.Where(index => given.Events.Any(jump => jump.Targets.Any(target => target is { Op: Op.Parameter } && target.Index == index))))
            Remarks.Add($"An event sets {given.Parameters[index]}, but it keeps its varied value.");
        if (hasIdleEvents)
            Remarks.Add("Events that change nothing that a rate reads are left out.");
    }
}
