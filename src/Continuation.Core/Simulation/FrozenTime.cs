using Continuation.Expressions;
using Continuation.Models.Reading;

namespace Continuation.Simulation;

/// <summary>When the time is a parameter, the timed events up to its value have happened, and the later ones never do.</summary>
internal static class FrozenTime
{
    /// <summary>
    /// The model with what those events have done. It is the given one, unless its time is frozen and it has some.
    /// Counters and events that end a run stay, so that it can be simulated.
    /// </summary>
    /// <exception cref="InputException">The model cannot be simulated to that time.</exception>
    public static Model Apply(Model model)
    {
        if (model.FrozenTime is null || !model.Events.Any(jump => IsTimed(jump, model)))
            return model;
        StimulusRun run = Run(model);
        if (run.Failure is not null)
            throw new InputException($"The events up to the frozen time could not be simulated. {run.Failure}");
        ModelEvent[] events = ModelEvent.ThatCanFire(model.Events, jump => jump.Condition);
        return model.Rewritten(model.Rates, model.OutputFormulas, [.. events], [.. run.Parameters], [.. run.State]);
    }

    /// <summary>The run to the frozen time. Unless a timed event moves the state, the initial values stay the user's own.</summary>
    public static StimulusRun Run(Model model)
    {
        if (!model.Events.Any(jump => IsTimed(jump, model)))
            return new(model.FrozenTime!.Value, [.. model.InitialValues], [.. model.ParameterValues], [], null);
        var run = StimulusRun.Of(model.Thawed(), (_, _) => model.FrozenTime!.Value);
        return model.Events.Any(jump => IsTimed(jump, model) && Array.Exists(jump.Targets, target => target.Op == Op.Variable))
            ? run
            : run with { State = [.. model.InitialValues] };
    }

    private static bool IsTimed(ModelEvent jump, Model model) =>
        Walk.InOrder(jump.Condition).Exists(leaf => leaf.Op == Op.Parameter && leaf.Index == model.ParameterIndex(model.TimeName));
}
