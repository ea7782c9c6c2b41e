using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Continuation.Expressions;
using Continuation.Models.Reading;

namespace Continuation.Models;

/// <summary>A model without its current values. Models that differ only in values share one, and with it the compiled tapes.</summary>
internal sealed class Equations(Definitions definitions)
{
    private readonly ConditionalWeakTable<Node[], Node[]> regular = [];

    private readonly List<CompiledField> fields = [], outputFields = [];

    public Definitions Definitions => definitions;

    public Graph Graph => definitions.Graph;

    public required ImmutableArray<string> Variables { get; init; }

    public required ImmutableArray<string> Parameters { get; init; }

    /// <summary>The parameter values that the equations came with. They only guide <see cref="MakeRobust"/>.</summary>
    public required ImmutableArray<double> TypicalValues { get; init; }

    public required Node[] Rates { get; init; }

    public required ImmutableArray<string> OutputNames { get; init; }

    public required Node[] Outputs { get; init; }

    public required ImmutableArray<ModelEvent> Events { get; init; }

    /// <summary>Set if some variables are given by algebraic equations. <see cref="Rates"/> has rates for them all the same.</summary>
    public Constraints? Constraints { get; init; }

    public ImmutableArray<string> Frozen { get; init; } = [];

    /// <summary>The parameters that are conserved totals. No rate reads them, unless the equations have been restated.</summary>
    public ImmutableArray<string> Totals { get; private init; } = [];

    /// <summary>Set if these equations restate others.</summary>
    public OutputReading? Reading { get; private init; }

    /// <summary>Carries an expression over the file's own variables and parameters into these equations.</summary>
    private ImmutableList<Func<Node, Node>> Substitutions { get; init; } = [];

    public CompiledField Field(int[] free, bool ofOutputs = false)
    {
        List<CompiledField> cache = ofOutputs ? outputFields : fields;
        lock (cache)
        {
            foreach (CompiledField known in cache)
            {
                if (known.Free.SequenceEqual(free))
                    return known;
            }

            Array.ForEach(free, RequireAdjustable);
            cache.Add(new CompiledField(this, ofOutputs ? Outputs : Rates, [.. free]));
            return cache[^1];
        }
    }

    /// <summary>The same formulas in a form that is safe at 0/0 and where exponentials overflow. The caller locks the graph.</summary>
    public Node[] MakeRobust(Node[] formulas) => OverflowGuards.Apply(WithoutRemovable(formulas), Typical);

    /// <summary>The formulas without their removable singularities, as far as those are recognised.</summary>
    public Node[] WithoutRemovable(Node[] formulas) =>
        regular.GetValue(formulas, _ => new RemovableSingularities(Typical).Remove(DelayedTerms.Replace(formulas, lag => lag.A)));

    /// <summary>Refuses to let a parameter change if it decides which terms exist.</summary>
    public void RequireAdjustable(int parameter)
    {
        if (definitions[Role.Parameter].ElementAtOrDefault(parameter)?.Structural is { } role)
            throw new InputException($"{Parameters[parameter]} {role}, so it can be changed only in the model's text.");
    }

    /// <summary>Reads a formula over the model's names, with the usual precedence.</summary>
    public Node Read(string formula, params (string Name, Node Value)[] further)
    {
        lock (Graph)
            return Carry(definitions.ReadExtra(formula, further));
    }

    /// <summary>A formula of the file, with what has since been frozen or driven.</summary>
    public Node Carry(Node formula)
    {
        lock (Graph)
            return Substitutions.Aggregate(formula, (node, leaves) => Substitute([node], leaves)[0]);
    }

    /// <summary>Makes a variable, or time if <paramref name="variable"/> is negative, the last parameter.</summary>
    public Equations Freeze(int variable, string name, double value)
    {
        lock (Graph)
        {
            Node frozen = variable < 0 ? Graph.Time : Graph.Variable(variable);
            Node Leaves(Node node) => node == frozen ? Graph.Parameter(Parameters.Length)
                : node.Op == Op.Variable && variable >= 0 && node.Index > variable ? Graph.Variable(node.Index - 1)
                : node;
            return Derive(Leaves, variable, name, value);
        }
    }

    /// <summary>Puts a formula wherever a parameter is read.</summary>
    public Equations Drive(int parameter, Node formula)
    {
        lock (Graph)
        {
            RequireAdjustable(parameter);
            Node driven = Graph.Parameter(parameter);
            if (Events.FirstOrDefault(jump => jump.Targets.Contains(driven)) is { } clash)
                throw new InputException($"{Parameters[parameter]} cannot be an input, because the event on {clash.Place} sets it.");
            return Derive(node => node == driven ? formula : node);
        }
    }

    /// <summary>The same solutions as functions of minus the time.</summary>
    public Equations Reversed()
    {
        lock (Graph)
        {
            Equations mirrored = Derive(node => node == Graph.Time ? -node : node);
            Node[] rates = Array.ConvertAll(mirrored.Rates, rate => -rate);
            return mirrored.With(mirrored.Constraints?.Complete(rates) ?? rates, mirrored.Events);
        }
    }

    /// <summary>Puts the time back in place of the parameter that it was frozen as.</summary>
    public Equations Thaw(int time)
    {
        lock (Graph)
            return Derive(node => node == Graph.Parameter(time) ? Graph.Time : node);
    }

    public Equations With(Node[] rates, ImmutableArray<ModelEvent> events, Node[]? outputs = null) =>
        Extended(rates, events, outputs ?? Outputs, [], []);

    public Equations WithTotal(string name, double value) => Extended(Rates, Events, Outputs, [name], [value]);

    /// <summary>With other formulas, which may read some added parameters, for the delayed terms. The caller locks the graph.</summary>
    public Equations WithLags(Func<Node, Node> by, int added) => Extended(
        DelayedTerms.Replace(Rates, by),
        [.. Events.Select(jump => jump with { Condition = DelayedTerms.Replace([jump.Condition], by)[0], Values = DelayedTerms.Replace(jump.Values, by) })],
        Outputs,
        [.. Enumerable.Repeat("", added)],
        new double[added]);

    /// <summary>Other equations in the same parameters. Formulas can no longer be read into them.</summary>
    public Equations Restated(ImmutableArray<string> variables, Node[] rates, Node[] outputs, OutputReading reading) => new(definitions)
    {
        Variables = variables,
        Parameters = Parameters,
        TypicalValues = TypicalValues,
        Rates = rates,
        OutputNames = [.. outputs.Select(_ => "")],
        Outputs = outputs,
        Events = [],
        Reading = reading,
    };

    private static Node[] Substitute(Node[] nodes, Func<Node, Node> leaves) =>
        Walk.Rewrite(nodes, (node, rebuilt) => node.Operands.Length == 0 ? leaves(node) : rebuilt);

    // A frozen variable stays at its value through events too.
    private static ModelEvent Substitute(ModelEvent jump, Func<Node, Node> leaves, int dropped)
    {
        bool Kept(Node _, int i) => jump.Targets[i].Op != Op.Variable || jump.Targets[i].Index != dropped;
        return jump with
        {
            Condition = Substitute([jump.Condition], leaves)[0],
            Stop = jump.Stop is { } stop ? Substitute([stop], leaves)[0] : null,
            Targets = Substitute([.. jump.Targets.Where(Kept)], leaves),
            Values = Substitute([.. jump.Values.Where(Kept)], leaves),
        };
    }

    private Equations Extended(Node[] rates, ImmutableArray<ModelEvent> events, Node[] outputs, string[] added, double[] values) =>
        new(definitions)
        {
            Variables = Variables,
            Parameters = Parameters.AddRange(added),
            TypicalValues = TypicalValues.AddRange(values),
            Frozen = Frozen,
            Totals = Totals.AddRange(added.Where(name => name != "")),
            Constraints = Constraints,
            Rates = rates,
            OutputNames = OutputNames,
            Outputs = outputs,
            Events = events,
            Reading = Reading,
            Substitutions = Substitutions,
        };

    // At a frozen time, timed events are kept to tell what has happened by then.
    private bool CanChange(Node condition, string? frozen) => !condition.IsParametric || Frozen.Append(frozen).Contains(definitions.TimeName)
        || Walk.InOrder(condition).Intersect(Events.SelectMany(jump => jump.Targets)).Any();

    /// <summary>The equations with other leaves, perhaps without one variable and with one more frozen parameter.</summary>
    private Equations Derive(Func<Node, Node> leaves, int dropped = -1, string? frozen = null, double value = 0)
    {
        if (Constraints?.Unknowns.Any(unknown => unknown.Index == dropped) == true)
            throw new InputException($"{frozen} is given by an algebraic equation, so it cannot be frozen.");
        Constraints? constraints = Constraints is null ? null
            : Constraints with { Unknowns = Substitute(Constraints.Unknowns, leaves), Residuals = Substitute(Constraints.Residuals, leaves) };
        Node[] rates = Substitute([.. Rates.Where((_, i) => i != dropped)], leaves);
        return new(definitions)
        {
            Variables = dropped < 0 ? Variables : Variables.RemoveAt(dropped),
            Parameters = frozen is null ? Parameters : Parameters.Add(frozen),
            TypicalValues = frozen is null ? TypicalValues : TypicalValues.Add(value),
            Frozen = frozen is null ? Frozen : Frozen.Add(frozen),
            Totals = Totals,
            Constraints = constraints,
            Rates = constraints?.Complete(rates) ?? rates,
            OutputNames = OutputNames,
            Outputs = Substitute(Outputs, leaves),
            Events = [.. Events.Select(jump => Substitute(jump, leaves, dropped))
                .Where(jump => jump.Stop is not null || (jump.Targets.Length > 0 && CanChange(jump.Condition, frozen)))],
            Substitutions = Substitutions.Add(leaves),
        };
    }

    private double Typical(Node leaf) => TypicalValues[leaf.Index];
}
