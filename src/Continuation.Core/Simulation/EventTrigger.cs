using Continuation.Expressions;
using Continuation.Models.Reading;

namespace Continuation.Simulation;

/// <summary>One <c>global</c> event during a run: when it is due, what it sets, and whether its firings pile up.</summary>
internal sealed class EventTrigger
{
    // Intervals that shrink without a break by this factor are taken to converge, like those of a bouncing ball.
    // The test must come long before they reach rounding, where the crossing would be missed and the ball fall through.
    private const double Collapse = 1e-5;
    private const int LeastShrinkages = 2;

    private readonly Enclosure[] formulas;
    private readonly Enclosure? stop;
    private readonly double[] values;
    private double lastTime, lastGap, longestGap;
    private int shrinkages;

    public EventTrigger(ModelEvent definition, ModelCopy copy, Func<Node, Enclosure> enclose)
    {
        Definition = definition;
        Guard = new(enclose(definition.Indicator(copy.Of(definition.Condition))));
        formulas = Array.ConvertAll(definition.Values, value => enclose(copy.Of(value)));
        stop = definition.Stop is { } formula ? enclose(copy.Of(formula)) : null;
        values = new double[formulas.Length];
    }

    public ModelEvent Definition { get; }

    public Guard Guard { get; }

    /// <summary>Whether its last firing ends the run.</summary>
    public bool Stops { get; private set; }

    public bool PilesUp => shrinkages >= LeastShrinkages && lastGap < Collapse * longestGap;

    /// <summary>Returns whether the event is due at the very start.</summary>
    public bool Start(double time)
    {
        (lastTime, lastGap, shrinkages) = (double.NaN, double.NaN, 0);
        Guard.Refresh(time);
        return Definition.Direction == 0 && Guard.Value == 0;
    }

    /// <summary>Returns whether the event has become due.</summary>
    public bool Refresh(double time)
    {
        double before = Guard.Value;
        return Guard.Refresh(time) && (Definition.Direction == 0 ? before != 0 : before == 0);
    }

    public void ReadValues(double time)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = formulas[i].At(time);
        Stops = stop?.At(time) > 0;
    }

    public void Fire(double time, double[] state, double[] parameters)
    {
        if (!Definition.ReadsFirst)
            ReadValues(time);
        for (int i = 0; i < values.Length; i++)
            (Definition.Targets[i].Op == Op.Variable ? state : parameters)[Definition.Targets[i].Index] = values[i];

        double gap = time - lastTime;
        (shrinkages, longestGap) = gap < lastGap ? (shrinkages + 1, longestGap) : (0, gap);
        (lastTime, lastGap) = (time, gap);
    }
}
