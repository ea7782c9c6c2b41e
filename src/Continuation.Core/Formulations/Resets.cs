using Continuation.Expressions;
using Continuation.Models;
using Continuation.Models.Reading;

namespace Continuation.Formulations;

/// <summary>
/// Restates the events that go on for ever as maps on surfaces. A parameter that they set becomes a variable whose rate is zero, a
/// trigger that is true or false becomes a value that rises through zero, and a remembered time is counted from the present.
/// </summary>
internal static class Resets
{
    private const int Probes = 6;

    /// <summary>Returns how many variables have been added.</summary>
    /// <exception cref="InputException">A trigger is no inequality.</exception>
    public static int Apply(Draft draft, Model model)
    {
        Graph graph = draft.Graph;
        Node[] promoted = Array.ConvertAll(model.EventParameters, graph.Parameter);
        Node[] targets = [.. draft.Names.Select((_, i) => graph.Variable(i)), .. promoted];
        foreach (ModelEvent jump in model.Events)
        {
            Node[] image = Array.ConvertAll(targets, jump.ImageOf);
            foreach (int direction in jump.Direction == 0 ? [1, -1] : new[] { jump.Direction })
                draft.Resets.Add(new(jump.Place, direction * jump.Condition, image) { ReadsFirst = jump.ReadsFirst });
        }

        if (promoted.Length > 0)
        {
            draft.Substitute(leaf => Array.IndexOf(targets, leaf) is >= 0 and int place ? graph.Variable(place) : leaf);
            draft.Names.AddRange(promoted.Select(leaf => model.Parameters[leaf.Index]));
            draft.Rates.AddRange(promoted.Select(_ => graph.Zero));
            draft.Project((state, _, parameters) => [.. state, .. promoted.Select(leaf => parameters[leaf.Index])]);
        }

        CountFromPresent(draft);
        draft.Resets = draft.Resets.ConvertAll(reset => Doses.IsTimed(reset)
            ? reset
            : reset with { Condition = Surface(reset.Condition, draft) ?? throw model.Refusal(reset.Place) });
        return promoted.Length;
    }

    /// <summary>Composes the resets that share a condition into one.</summary>
    public static void Merge(Draft draft) => draft.Resets =
        [.. draft.Resets.GroupBy(reset => reset.Condition).Select(alike => alike.Aggregate((first, next) => first.FollowedBy(next)))];

    /// <summary>Whether a model's events conserve a total of its flow, as tested at random states.</summary>
    public static bool Conserve(Total total, Model model)
    {
        lock (model.Graph)
        {
            var draft = new Draft(model, [[.. model.ParameterValues]]);
            bool Keeps(ModelEvent jump)
            {
                double[] before = draft.RandomState(), after = [.. before];
                double[] values = Draft.Values(jump.Values, draft.Middle, before, draft.Random());
                foreach (var (target, value) in jump.Targets.Zip(values).Where(pair => pair.First.Op == Op.Variable))
                    after[target.Index] = value;
                return Draft.Agree([total.ValueAt(before, draft.Middle)], [total.ValueAt(after, draft.Middle)]);
            }

            return model.Events.All(jump => Enumerable.Range(0, Probes).All(_ => Keeps(jump)));
        }
    }

    /// <summary>
    /// The time z of the last spike or of the next dose grows for ever. Where only t - z matters, z - t takes its place, and can repeat.
    /// </summary>
    private static void CountFromPresent(Draft draft)
    {
        Graph graph = draft.Graph;
        bool Reads(Node formula, int i) => Walk.InOrder(formula).Contains(graph.Variable(i));

        // As in z = t, or in z = z + period with the condition t - z.
        bool SetsTime(Reset reset, int i) => Draft.SteadySlope(reset.Image[i], graph.Time)?.Is(1) == true
            || (reset.Condition.DependsOn(Uses.Time) && Reads(reset.Condition, i) && Reads(reset.Image[i], i));
        bool IsTime(int i) => draft.Rates[i].IsZero && draft.Resets.Exists(reset => reset.Targets.Contains(i) && SetsTime(reset, i));
        int[] times = [.. Enumerable.Range(0, draft.Names.Count).Where(IsTime)];
        if (times.Length == 0)
            return;
        draft.Substitute(leaf => leaf.Op == Op.Variable && times.Contains(leaf.Index) ? leaf + graph.Time : leaf);
        foreach (int i in times)
        {
            draft.Rates[i] = -graph.One;
            draft.Resets.ForEach(reset => reset.Image[i] -= graph.Time);
            for (int k = 0; k < draft.Observed.Count; k++)
            {
                if (draft.Observed[k] == graph.Variable(i) + graph.Time)
                    draft.Observed[k] = graph.Variable(i);
            }

            draft.Timers.Add(draft.Names[i]);
            draft.Remarks.Add($"{draft.Names[i]} is a time that events set. It is counted from the present, so that it can repeat.");
        }

        draft.Rewrite((_, node) => WithoutCancelledTime(node));
        draft.Project((state, time, _) => [.. state.Select((value, i) => times.Contains(i) ? value - time : value)]);
    }

    /// <summary>A sum or a comparison in which the time cancels, without it.</summary>
    private static Node WithoutCancelledTime(Node node)
    {
        Graph graph = node.Graph;
        static bool IsLinear(Node part) => !part.DependsOn(Uses.Time) || part.Op is Op.Time or Op.Add or Op.Subtract or Op.Multiply;
        bool Cancels(Node sum) => sum.DependsOn(Uses.Time)
            && Walk.InOrder(sum).TrueForAll(IsLinear)
            && Draft.SteadySlope(sum, graph.Time) is { IsZero: true };
        return Cancels(node.Op is Op.Less or Op.LessOrEqual ? node.B - node.A : node) ? Draft.Replace(node, graph.Time, graph.Zero) : node;
    }

    /// <summary>A condition such as (x > 1) - 0.5 as a value that is continuous between events. Null if it has no such form.</summary>
    private static Node? Surface(Node condition, Draft draft)
    {
        bool IsContinuous(Node node) =>
            node.DependsOn(Uses.Time) || Walk.InOrder(node).Exists(leaf => leaf.Op == Op.Variable && !draft.Rates[leaf.Index].IsZero);
        static bool IsLogical(Node node) =>
            Switching.IsLogical(node) || (node.Op == Op.Multiply && Array.TrueForAll(node.Operands, IsLogical));
        Node one = draft.Graph.One;

        // A flag, which changes only at events, either decides a conjunction or leaves it to the other operand.
        Node? Margin(Node truth) => truth.Op switch
        {
            _ when !IsContinuous(truth) => truth.Apply(Op.Select, one, -one),
            Op.Less or Op.LessOrEqual => truth.B - truth.A,
            Op.Not => Margin(truth.A) is { } margin ? -margin : null,
            Op.And or Op.Multiply or Op.Or when Margin(truth.A) is { } a && Margin(truth.B) is { } b => Joined(truth, a, b),
            _ => null,
        };
        Node Joined(Node truth, Node a, Node b)
        {
            if (Array.Find(truth.Operands, operand => !IsContinuous(operand)) is not { } flag)
                return a.Apply(truth.Op == Op.Or ? Op.Max : Op.Min, b);
            Node rest = flag == truth.A ? b : a;
            return truth.Op == Op.Or ? flag.Apply(Op.Select, one, rest) : flag.Apply(Op.Select, rest, -one);
        }

        Node core = condition;
        while (core.Op is Op.Add or Op.Subtract or Op.Multiply && Array.FindAll(core.Operands, operand => !operand.IsConstant) is [var only])
            core = only;
        if (core.Op == Op.Sign)
            return Draft.Replace(condition, core, core.A);
        if (!IsLogical(core))
            return condition;
        double ifFalse = Draft.Replace(condition, core, draft.Graph.Zero).Value, ifTrue = Draft.Replace(condition, core, one).Value;

        // A condition that has one sign either way never fires.
        if (ifFalse < 0 == ifTrue < 0)
            return -one;
        if (Margin(core) is not { } surface)
            return null;
        return ifFalse < 0 ? surface : -surface;
    }
}
