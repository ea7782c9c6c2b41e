using System.Collections.Immutable;
using Continuation.Expressions;
using Continuation.Models;

namespace Continuation.Formulations;

/// <summary>
/// A model restated as the autonomous equations with isolated solutions that are followed: conserved totals eliminate variables,
/// angles lie on circles, and a clock stands for the time. The restated model's outputs are the original's variables and outputs.
/// A map is left as it is, and only has its angles named.
/// </summary>
internal sealed class Formulation
{
    // The form of the equations is examined at this fraction of the ranges. A round one might hit a special value.
    private const double Middle = 0.529;

    // It is also examined this fraction inside their ends.
    private const double Inset = 1e-3;

    private readonly List<Draft.Projection> projections = [];

    /// <exception cref="InputException">The model has forcing that is not periodic, or a trigger that is no inequality.</exception>
    public Formulation(Model model, ImmutableArray<ParameterRange> ranges)
    {
        if (model.Period is not null && !model.UsesTime && !model.HasEvents)
            throw new InputException("A period is given, but the equations do not depend on the time t.");
        if (model.IsMap)
        {
            (Given, Original, Model, Angles, RestatedIndices) = (model, model, model, [], [.. Enumerable.Range(0, model.Variables.Length)]);
            (Turns, Remarks) = AnglesOfMap(model, ranges);
            return;
        }

        Model given = model;
        var postStimulus = new PostStimulus(given, ranges);
        (model, Clamps) = WithoutClamps(postStimulus.Model, ranges);
        if (postStimulus.HasStimuli && ranges.FirstOrDefault(range => Totals.IsName(model, range.Name)) is { } total)
        {
            throw new InputException(
                $"{total.Name} cannot be varied, since the totals are those that the model's stimuli leave. Vary their size instead.");
        }

        List<string> accumulators = [];
        if (!ranges.IsEmpty)
            (model, accumulators) = Accumulators.Freeze(model, rest => SharedTotals(Samples(rest, ranges)) is not null);
        Model anchored = model.WithFixedInitials();
        Model[] samples = Samples(anchored, ranges);
        IReadOnlyList<Total> totals = SharedTotals(samples) ?? throw new InputException(
            $"The quantity {TotalsOf(samples[0])[0].Describe(model.Variables)} is conserved, but with weights that change across the range. "
            + "Eliminate one variable by hand.");

        Original = Model = Totals.AddedTo(anchored, totals);
        Given = postStimulus.HasStimuli ? accumulators.Aggregate(given, (rest, name) => rest.Freeze(name)) : Original;
        lock (model.Graph)
        {
            double[] Setting(Model sample) => [.. sample.ParameterValues, .. Original.ParameterValues.Skip(sample.Parameters.Length)];
            var draft = new Draft(Original, [.. samples.Select(Setting)]);
            draft.Remarks.AddRange(postStimulus.Remarks);
            draft.Remarks.AddRange(Clamps.Select(clamp => $"Solutions are followed without {clamp}. A warning names any that pass it."));
            if (accumulators.Count > 0)
                draft.Remarks.Add(Accumulators.Remark(accumulators));
            int[] varied = [.. ranges.Select(range => Original.ParameterIndex(range.Name))];
            EventParameterCount = Resets.Apply(draft, Original);
            if (Original.Constraints is { } constraints)
                DeterminantOutput = Constrain(draft, constraints, Original.Variables.Length);
            if (DelayedTerms.AreIn(draft.Formulas) && draft.Resets.Count > 0)
                throw new InputException("The model has both delays and resets. It can be simulated, but its cycles cannot be followed.");
            if (totals.Count > 0)
                Reduction.Apply(draft, Original, totals, varied, postStimulus.HasStimuli ? law => postStimulus.Gain(law, model.Variables) : null);
            bool switchesOnPast = DelayedTerms.AreIn(draft.Rates) && DelayedTerms.AreIn(Switching.Of([.. draft.Rates]));
            Delays = DelayedTerms.AreIn(draft.Rates) ? new(draft, Original.HistoryDegree ?? DelayLines.UsualDegree) : null;
            Node? period = null;
            if (draft.Formulas.Any(formula => formula.DependsOn(Uses.Time)))
            {
                PulseTrains.Prolong(draft, Original);
                period = ForcingPeriod.Of(draft, Original);
                Doses.Apply(draft, period, varied);
            }

            // Angles are left alone under resets, which wrap them or set them freely, and under delays, whose past is on no circle.
            Angles = draft.Resets.Count > 0 || Delays is not null ? [] : Formulations.Angles.Apply(draft);
            int own = draft.Names.Count;

            // Shooting stops at the edges of pulses, so only collocation needs them smoothed.
            bool shoots = draft.Resets.Count > 0 || Surfaces.HasJumps(draft);
            if (shoots && switchesOnPast)
                throw new InputException("A rate jumps with a delayed term, as in a delayed relay. "
                    + "The model can be simulated, but not followed.");
            Clock = period is null ? null : Clock.Apply(draft, Original, period, smoothsEdges: !shoots);
            Resets.Merge(draft);
            (projections, Remarks, VaryingAfterStimuli) = (draft.Projections, [.. draft.Remarks], postStimulus.VaryingQuantities);
            Jumps = shoots ? Surfaces.Jumps(draft, own) : [];
            Barriers = [.. draft.Resets.Select(reset => Surfaces.IsBarrier(reset, draft))];
            Timers = [.. draft.Timers.Select(name => draft.Names.IndexOf(name))];
            if (projections.Count > 0)
                Model = Original.Restated([.. draft.Names], [.. draft.Rates], [.. draft.Observed], draft.Initial, Reading());
            if (Original.HasEvents)
                Model = Model.WithEvents([.. draft.Resets.Select(reset => reset.ToEvent())]);
            RestatedIndices = [.. draft.Observed.Take(model.Variables.Length).Select(node => node.Op == Op.Variable ? node.Index : -1)];
        }
    }

    /// <summary>The model that results belong to: <see cref="Original"/>, or the given one if that has stimuli.</summary>
    public Model Given { get; }

    /// <summary>The events that are left out, since they act only on solutions that pass a bound.</summary>
    public List<Clamp> Clamps { get; } = [];

    /// <summary>See <see cref="PostStimulus.VaryingQuantities"/>.</summary>
    public List<string> VaryingAfterStimuli { get; } = [];

    /// <summary>The given model after its stimuli, with its totals as parameters.</summary>
    public Model Original { get; }

    public Model Model { get; }

    /// <summary>Whether <see cref="Model"/> has the original's variables and outputs.</summary>
    public bool IsPlain => projections.Count == 0;

    /// <summary>For each of the model's events, whether it turns every solution back. See <see cref="Surfaces.IsBarrier"/>.</summary>
    public bool[] Barriers { get; } = [];

    /// <summary>Whether a threshold brings the plotted variable back, so that a cycle without resets has no spikes.</summary>
    public bool FiresByReset => Model.Events.Where((_, k) => Barriers[k])
        .Any(jump => jump.Targets.Any(target => target.Index == RestatedIndices[Original.Principal.Index]));

    /// <summary>See <see cref="Surfaces.Jumps"/>.</summary>
    public Node[] Jumps { get; } = [];

    /// <summary>The variables that count the time since an event, or until one.</summary>
    public int[] Timers { get; } = [];

    /// <summary>How many variables stand for parameters that events set.</summary>
    public int EventParameterCount { get; }

    public List<Angle> Angles { get; }

    /// <summary>For each variable of a map, the length of its turn if it is an angle, and else 0.</summary>
    public double[] Turns { get; } = [];

    public Clock? Clock { get; }

    public DelayLines? Delays { get; }

    /// <summary>The output that is zero where the algebraic equations are singular.</summary>
    public int? DeterminantOutput { get; }

    /// <summary>The eigenvalues of the modes that hold the angles on their circles and the state on its constraints.</summary>
    public IEnumerable<double> AddedRates => Angles.Select(angle => -angle.Attraction)
        .Concat(Original.Constraints is { } constraints ? constraints.Unknowns.Select(_ => -constraints.Attraction) : []);

    /// <summary>For each of the original's variables, its place among the restated ones, or -1 if it is computed from them.</summary>
    public int[] RestatedIndices { get; }

    public ImmutableArray<string> Remarks { get; }

    /// <summary>The totals of a model's flow that its events leave alone.</summary>
    public static IReadOnlyList<Total> TotalsOf(Model model) =>
        model.HasEvents ? [.. Totals.Of(model).Where(total => Resets.Conserve(total, model))] : Totals.Of(model);

    /// <summary>A state of the original at a time, in the restated variables.</summary>
    public double[] Project(IEnumerable<double> state, double time, double[] parameters) =>
        projections.Aggregate(state.ToArray(), (stage, projection) => projection(stage, time, parameters));

    /// <summary>The end of a run of the original, with the past that it has there, in the restated variables.</summary>
    public double[] ProjectEnd(Trajectory run)
    {
        double[] parameters = [.. Model.ParameterValues];
        ImmutableArray<double>[] columns = [.. Original.Variables.Select(name => run[name])];
        double[][] states = [.. run.Times.Select((time, k) => Project(columns.Select(column => column[k]), time, parameters))];
        Delays?.FillPast(states, [.. run.Times.Select(time => time - run.Times[0])], parameters);
        return states[^1];
    }

    /// <summary>
    /// An orbit of the original in the restated variables. Under pulses it is filled in where the clock lingers at
    /// their edges.
    /// </summary>
    public Orbit Project(Orbit orbit, double[] parameters)
    {
        double[][] states = [.. orbit.Times.Select((time, k) => Project(orbit.Values.Select(row => row[k]), time, parameters))];
        ImmutableArray<double> times = orbit.Times;
        Delays?.FillPast(states, times, parameters);
        if (Clock is { TimeRate: not null })
            (times, states) = Clock.Retimed(states, orbit.Times[^1]);
        return new(times, [.. states[0].Select((_, i) => states.Select(state => state[i]).ToImmutableArray())]);
    }

    private static (Model, List<Clamp>) WithoutClamps(Model model, ImmutableArray<ParameterRange> ranges)
    {
        Clamp?[] byEvent = [.. model.Events.Select(jump => Clamp.Of(jump, model, ranges))];
        List<Clamp> clamps = [.. byEvent.OfType<Clamp>()];
        return (clamps.Count == 0 ? model : model.WithEvents([.. model.Events.Where((_, k) => byEvent[k] is null)]), clamps);
    }

    /// <summary>
    /// Projects states onto the constraints where Newton's method converges. The rates attract any other state to them.
    /// Returns the place of the constraints' determinant among the observed quantities.
    /// </summary>
    private static int Constrain(Draft draft, Constraints constraints, int dimension)
    {
        Uses moving = draft.Rates.Exists(rate => rate.DependsOn(Uses.Time)) ? Uses.State | Uses.Time : Uses.State;
        bool IsJump(Node node) => node.Op is Op.Less or Op.LessOrEqual or Op.Sign or Op.Floor or Op.Mod && node.DependsOn(moving);
        if (draft.Resets.Count > 0 || Walk.InOrder(constraints.Residuals).Exists(IsJump))
        {
            throw new InputException(
                "The model has algebraic equations whose unknowns jump, at a reset or a switch. It can be simulated, but not followed.");
        }

        var solver = new ConstraintSolver(constraints, dimension);
        draft.Project((state, time, parameters) =>
        {
            double[] consistent = [.. state];
            solver.ForAnotherThread().Solve(consistent, time, parameters);
            return consistent;
        });
        return draft.Observe(constraints.Solve(constraints.Residuals).Determinant);
    }

    /// <summary>The model in the middle of the ranges, and then at their corners. Bit k of a corner's number raises range k.</summary>
    private static Model[] Samples(Model model, ImmutableArray<ParameterRange> ranges)
    {
        Model anchored = model.WithFixedInitials();
        Model At(Func<int, double> fractionOfRange)
        {
            Model moved = anchored;
            foreach (var (k, range) in ranges.Index())
            {
                if (!Totals.IsName(model, range.Name))
                    moved = moved.WithParameter(range.Name, range.At(fractionOfRange(k)));
            }

            return moved;
        }

        Model Corner(int number) => At(k => ((number >> k) & 1) == 0 ? Inset : 1 - Inset);
        return [At(_ => Middle), .. Enumerable.Range(0, ranges.IsEmpty ? 0 : 1 << ranges.Length).Select(Corner)];
    }

    /// <summary>The totals of the first sample. Null if it has some, and another sample has others.</summary>
    private static IReadOnlyList<Total>? SharedTotals(Model[] samples)
    {
        IReadOnlyList<Total> totals = TotalsOf(samples[0]);
        return totals.Count == 0 || samples.Skip(1).All(sample => TotalsOf(sample).SequenceEqual(totals)) ? totals : null;
    }

    private static (double[], ImmutableArray<string>) AnglesOfMap(Model map, ImmutableArray<ParameterRange> ranges)
    {
        double[] Setting(double place) =>
            [.. ranges.Aggregate(map, (moved, range) => moved.WithParameter(range.Name, range.At(place))).ParameterValues];
        double[][] settings = [Setting(Middle), Setting(Inset), Setting(1 - Inset)];
        lock (map.Graph)
        {
            var draft = new Draft(map, settings);
            for (int i = 0; i < draft.Rates.Count; i++)
                draft.Rates[i] -= draft.Graph.Variable(i);
            return (Formulations.Angles.OfMap(draft), [.. draft.Remarks]);
        }
    }

    private OutputReading Reading()
    {
        List<(int Output, int Turn)> circles = [.. Angles.SelectMany(angle => angle.Members.Select(member => (member, angle.Turn)))];
        if (Clock is not null)
            circles.Add((Clock.Time, Clock.Period));
        return new([.. circles], Clock?.Time, Clock?.TimeRate);
    }
}
