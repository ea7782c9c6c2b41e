using Continuation.Expressions;
using Continuation.Models;
using Continuation.Models.Reading;
using static System.FormattableString;

namespace Continuation.Simulation;

/// <summary>
/// Follows a model through its switches, inputs and events. <see cref="Advance"/> takes a step with smooth equations and cuts it
/// at the first instant at which anything changes; <see cref="ApplyEvents"/> then makes the change.
/// </summary>
internal sealed class Flow
{
    // A step that has passed over a bump is taken again, to end on it. Each such retreat about halves the step.
    private const int MostRetreats = 60;

    // Events may set each other off this many times at one instant.
    private const int MostRounds = 100;

    // The mean step is checked at intervals, and a run is given up if it would need more steps than the second number.
    private const int StepsPerCheck = 1_000_000;
    private const double MostSteps = 1e10;

    // A solution that stalls this far beyond its natural size has blown up.
    private const double Huge = 100;

    // A run that stalls where the constraints' determinant is below this fraction of its first value has met their singularity.
    private const double Singular = 1e-3;

    // The fastest time scale, roughly, and the length of Horizon, in first steps.
    private const double FastestInFirstSteps = 100, HorizonInFirstSteps = 1e12;

    private readonly Model model;
    private readonly Integrator integrator;
    private readonly ErrorScales errorScales;
    private readonly ModeSwitch[] modes;
    private readonly EventTrigger[] events;
    private readonly Guard? condition;
    private readonly BumpDetector bumps;
    private readonly History? history;
    private readonly ConstraintSolver? constraints;
    private readonly double[] state, parameters, free;
    private double startTime, endTime, checkedTime, firstStep, firstRegularity;

    /// <summary>Prepares the runs of a model. Steps also end where the condition, if there is one, begins or ceases to hold.</summary>
    public Flow(Model model, double tolerance, string? condition = null)
        : this(model, tolerance, [], [], condition)
    {
    }

    /// <summary>
    /// The same with some parameters that <see cref="Varied"/> sets, and with some comparisons that end steps as
    /// switches do.
    /// </summary>
    public Flow(Model model, double tolerance, int[] varied, Node[] watched, string? condition = null)
    {
        model.RequireContinuousTime("integration");
        errorScales = new(model, tolerance);
        history = History.IsNeededBy(model) ? new(model, tolerance) : null;
        constraints = model.Constraints is { } algebraic ? new(algebraic, model.Variables.Length) : null;
        this.model = model = history?.Stepped ?? model;
        System = new(model, [.. history?.Coefficients ?? [], .. varied], watched);
        Curve = new(model.Variables.Length);
        (state, free) = (new double[Scales.Length], new double[System.Free.Length]);
        parameters = [.. model.ParameterValues, .. new double[System.Modes.Count]];
        integrator = new(System.Field, Scales, tolerance);
        modes = [.. System.Modes.Select(mode => new ModeSwitch(new(Enclose(mode.Formula)), mode.Formula.DependsOn(Uses.State), mode.Jumps))];
        events = [.. model.Events.Select(definition => new EventTrigger(definition, System.Copy, Enclose))];
        bumps = new(System.Copy.Rates, Enclose);
        if (condition is not null)
        {
            // Refuses what is no inequality.
            _ = model.Condition(condition);
            this.condition = new(Enclose(System.Copy.Of(model.Formula(condition))));
        }

        Enclosure Enclose(Node formula) => new(formula, Curve, parameters);
    }

    public PiecewiseSystem System { get; }

    /// <summary>The natural size of each variable.</summary>
    public double[] Scales => errorScales.Natural;

    /// <summary>The last step, until <see cref="ApplyEvents"/> makes a change.</summary>
    public StepCurve Curve { get; }

    public double Time => Curve.End;

    /// <summary>The time for a message, which falls if the model is reversed.</summary>
    public double TrueTime => model.TrueTime(Time);

    public ReadOnlySpan<double> State => state;

    /// <summary>The current values of <see cref="PiecewiseSystem.EventParameters"/>.</summary>
    public ReadOnlySpan<double> EventParameters => free.AsSpan(0, System.EventParameters.Length);

    /// <summary>The values of the last free parameters, for the runs to come.</summary>
    public double[] Varied { get; set; } = [];

    /// <summary>The current values of all free parameters.</summary>
    public ReadOnlySpan<double> Free => free;

    /// <summary>Its last step is whole, and may go on beyond the end of <see cref="Curve"/>.</summary>
    public Integrator Integrator => integrator;

    /// <summary>Whether the solution has slid along a jump of the rates.</summary>
    public bool HasSlid => Array.Exists(modes, mode => mode.FirstSlide is not null);

    /// <summary>Whether events have accumulated at a finite time (Zeno behaviour).</summary>
    public bool IsZeno { get; private set; }

    public long Steps { get; private set; }

    public long EventCount { get; private set; }

    /// <summary>The events at the end of the last step.</summary>
    public List<ModelEvent> Fired { get; } = [];

    /// <summary>Whether the last step ended at a change.</summary>
    public bool EndsAtEvent { get; private set; }

    /// <summary>Whether the last change threw a switch that depends on the state, and at which the right-hand side may jump.</summary>
    public bool SwitchedByState { get; private set; }

    /// <summary>Whether the condition came to hold at the end of the last step, if only for the instant before an event.</summary>
    public bool ConditionMet { get; private set; }

    /// <summary>Why the solution cannot be continued.</summary>
    public string? Failure { get; private set; }

    /// <summary>The event that ended the run on purpose.</summary>
    public string? StoppedBy { get; private set; }

    /// <summary>A time by which the slowest plausible process is over, yet rounding has not piled up into a drift.</summary>
    public double Horizon { get; private set; }

    public IEnumerable<string> Warnings
    {
        get
        {
            if (modes.Min(mode => mode.FirstSlide) is { } time)
            {
                yield return Invariant($"From t = {model.TrueTime(time):g7} the solution slides along a jump in the ")
                    + Invariant($"equations. There the switch is held for {ModeSwitch.Dwell * RunLength:g3} ")
                    + "at a time, which limits the accuracy.";
            }

            foreach (string name in history?.WithoutPast ?? [])
                yield return $"As in XPPAUT, {name} is 0 before the start, since its initial value is not written as {name}(0)=formula.";
            if (modes.Any(mode => !mode.DependsOnState && mode.Guard.Doubtful))
            {
                yield return "A condition on t could not be bounded closely, so a very short pulse may have been missed. "
                    + "Comparisons of t or mod(t, period) with numbers always can.";
            }

            foreach (ModelEvent jump in model.Events.Where(jump => Walk.InOrder(jump.Condition).Exists(IsEqualityOfMovingValues)))
                yield return $"The event on {jump.Place} tests a variable for equality, which a run can step over. Write it as an inequality.";

            foreach (ModelEvent jump in model.Events.Where(jump => jump.Direction == 0 && jump.Condition.DependsOn(Uses.State)))
            {
                yield return $"The event on {jump.Place} has direction 0, and fires whenever its condition reaches zero. "
                    + "XPPAUT fires it only if a step happens to land exactly there.";
            }
        }
    }

    private string AtImpasse => Invariant($"At t = {TrueTime:g10} the algebraic equations become singular, and no longer decide ")
        + $"{string.Join(", ", model.AlgebraicVariables)}. The solution ends there.";

    // A run without an end is measured by the time so far, or by its fastest time scale if that is longer.
    private double RunLength => double.IsFinite(endTime) ? endTime - startTime : Math.Max(Time - startTime, FastestInFirstSteps * firstStep);

    /// <summary>Begins a run that is meant to last until <paramref name="end"/>, which may be infinite.</summary>
    public void Start(double time, ReadOnlySpan<double> initial, double end)
    {
        (startTime, checkedTime, endTime) = (time, time, end);
        (Steps, EventCount, Failure, StoppedBy, EndsAtEvent, IsZeno) = (0, 0, null, null, false, false);
        initial.CopyTo(state);
        model.ParameterValues.CopyTo(parameters);
        for (int k = 1; k <= Varied.Length; k++)
            parameters[System.Free[^k]] = Varied[^k];
        MakeConsistent(time);
        history?.Start(time, state);
        history?.Fit(time, end, parameters);
        Curve.Hold(time, state);
        foreach (ModeSwitch mode in modes)
            mode.Start(time);
        condition?.Refresh(time);
        ConditionMet = condition?.Value == 1;
        FireEventsAndSwitch(Array.FindAll(events, trigger => trigger.Start(time)));
        errorScales.Reset(integrator.Scales);
        errorScales.Update(state, integrator.Scales);
        integrator.Start(time, state);
        firstStep = integrator.NextLength;
        Horizon = time + (HorizonInFirstSteps * firstStep);
    }

    /// <summary>Takes one step, not past <paramref name="until"/>. False if the run has failed or been stopped.</summary>
    public bool Advance(double until)
    {
        if (Failure is not null || StoppedBy is not null || !IsProgressing())
            return false;
        if (history is not null)
            until = FitDelayedTerms(history, until);
        double from = Time, release = double.PositiveInfinity;
        foreach (ModeSwitch mode in modes)
            release = mode.HeldUntil > from ? Math.Min(release, mode.HeldUntil) : release;

        for (int retreats = 0; ; retreats++)
        {
            until = Math.Min(until, release);
            if (!integrator.Step(until) && !(errorScales.Relax(integrator.Scales) && integrator.Step(until)))
            {
                Curve.Hold(from, state);
                Failure = DescribeStall();
                return false;
            }
            // A step may leap over the singularity, to where nothing is a solution.
            if (constraints?.Regularity(integrator.State, Math.BitDecrement(integrator.Time), parameters) / firstRegularity < 0)
            {
                Curve.Hold(from, state);
                Failure = AtImpasse;
                return false;
            }

            Curve.Fit(integrator, state);
            EndsAtEvent = CutAtFirstChange() || Time == release;
            if (retreats == MostRetreats || bumps.Find(from, EndsAtEvent ? Math.BitDecrement(Time) : Time) is not { } bump)
                break;
            integrator.Resume(from, state);
            until = bump;
        }
        Curve.At(Time, state);
        errorScales.Update(state, integrator.Scales);
        history?.Add(Curve, EndsAtEvent);
        ConditionMet = false;
        Fired.Clear();
        return true;
    }

    /// <summary>Whether a period may be only that at which a held switch changes, while the solution slides along it.</summary>
    public bool IsChatter(double period) => HasSlid && period < ModeSwitch.SlidingGap * RunLength;

    /// <summary>Makes the changes that are due at the end of the step.</summary>
    public void ApplyEvents()
    {
        if (!EndsAtEvent)
            return;
        MakeConsistent(Time);
        Curve.Hold(Time, state);
        FireEventsAndSwitch(Due());
        integrator.Resume(Time, state);
    }

    /// <summary>Brings the delayed terms up to the coming step, and returns how far that may go.</summary>
    private double FitDelayedTerms(History past, double until)
    {
        until = past.Fit(Time, Math.Min(until, Time + integrator.NextLength), parameters);
        Curve.Hold(Time, state);
        FireEventsAndSwitch(Due());
        integrator.Resume(Time, state);
        return until;
    }

    private bool IsEqualityOfMovingValues(Node node) => node.Op == Op.Equal && Array.Exists(node.Operands, Moves);

    private bool Moves(Node node) => node.Op == Op.Variable
        ? !model.Rates[node.Index].IsZero
        : node.Op is not (Op.Floor or Op.Sign) && !Switching.IsLogical(node) && Array.Exists(node.Operands, Moves);

    private void MakeConsistent(double time)
    {
        if (constraints?.Solve(state, time, parameters) == false)
        {
            Failure ??= Invariant($"At t = {model.TrueTime(time):g10} no solution of the algebraic equations was found near the values of ")
                + $"{string.Join(", ", model.AlgebraicVariables)}. If there is one, --init gives a better guess.";
        }

        firstRegularity = constraints?.Regularity(state, time, parameters) ?? 0;
    }

    private bool CutAtFirstChange()
    {
        bool found = false;
        foreach (ModeSwitch mode in modes)
            found |= mode.HeldUntil <= Curve.Start && CutAt(mode.Guard);
        foreach (EventTrigger trigger in events)
            found |= CutAt(trigger.Guard);
        return found | (condition is not null && CutAt(condition));

        bool CutAt(Guard guard)
        {
            double? change = guard.FirstChange(Curve.Start, Curve.End);
            Curve.End = change ?? Curve.End;
            return change is not null;
        }
    }

    private EventTrigger[] Due() => Array.FindAll(events, trigger => trigger.Refresh(Time));

    private void FireEventsAndSwitch(EventTrigger[] due)
    {
        for (int round = 0; Failure is null; round++, due = Due())
        {
            ConditionMet |= condition is not null && condition.Refresh(Time) && condition.Value == 1;
            if (due.Length == 0)
                break;
            foreach (EventTrigger trigger in due.Where(trigger => trigger.Definition.ReadsFirst))
                trigger.ReadValues(Time);
            foreach (EventTrigger trigger in due)
                Fire(trigger, endless: round == MostRounds);
        }

        SwitchedByState = false;
        for (int i = 0; i < modes.Length; i++)
        {
            modes[i].Refresh(Time, RunLength);
            int slot = model.Parameters.Length + i;
            SwitchedByState |= modes[i].DependsOnState && System.Modes[i].Jumps && parameters[slot] != modes[i].Guard.Value;
            parameters[slot] = modes[i].Guard.Value;
        }
        for (int i = 0; i < free.Length; i++)
            free[i] = parameters[System.Free[i]];
        System.Field.SetFree(free);
    }

    private void Fire(EventTrigger trigger, bool endless)
    {
        trigger.Fire(Time, state, parameters);
        MakeConsistent(Time);
        Curve.Hold(Time, state);
        EventCount += trigger.Definition.IsFold ? 0 : 1;
        Fired.Add(trigger.Definition);
        string place = trigger.Definition.Place;
        StoppedBy ??= trigger.Stops ? place : null;
        if (!Array.TrueForAll(state, double.IsFinite))
            Failure ??= Invariant($"At t = {TrueTime:g10} the event on {place} gives a value that is not finite.");
        else if (IsZeno |= endless || trigger.PilesUp)
            Failure ??= Invariant($"Near t = {TrueTime:g10} the event on {place} fires ever faster, without end. ")
                + "The model does not say what happens after that.";
    }

    private bool IsProgressing()
    {
        if (++Steps % StepsPerCheck != 0)
            return true;
        double step = (Time - checkedTime) / StepsPerCheck;
        if (step < RunLength / MostSteps)
            Failure = Invariant($"Near t = {TrueTime:g10} the steps are only {step:g2} long, ")
                + "so the run would take hours. Try a shorter time.";
        checkedTime = Time;
        return Failure is null;
    }

    private string DescribeStall()
    {
        if (constraints?.Regularity(state, Time, parameters) / firstRegularity < Singular)
            return AtImpasse;
        double[] slope = integrator.Slope.ToArray();
        int undefined = Array.FindIndex(slope, rate => !double.IsFinite(rate));
        if (undefined >= 0)
            return Invariant($"At t = {TrueTime:g10} the derivative of {model.Variables[undefined]} is not finite.");
        int largest = Enumerable.Range(0, state.Length).MaxBy(i => Math.Abs(state[i]) / Scales[i]);
        int fastest = Enumerable.Range(0, state.Length).MaxBy(i => Math.Abs(slope[i]) / Scales[i]);
        return Math.Abs(state[largest]) > Huge * Scales[largest]
            ? Invariant($"The solution blows up at t = {TrueTime:g10}: ")
                + Invariant($"{model.Variables[largest]} has reached {state[largest]:g3}.")
            : Invariant($"The solution cannot be continued past t = {TrueTime:g10}, where the equations become ")
                + Invariant($"infinite or undefined: {model.Variables[fastest]} = {state[fastest]:g7} ")
                + Invariant($"and its derivative is {slope[fastest]:g3}.");
    }
}
