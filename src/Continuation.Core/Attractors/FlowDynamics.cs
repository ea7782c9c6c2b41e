using Continuation.Equilibria;
using Continuation.Hybrid;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Search;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Attractors;

/// <summary>
/// Integrates a flow, and watches for it to reach a known solution, to come to rest, to repeat itself or to run off.
/// </summary>
internal sealed partial class FlowDynamics : Dynamics
{
    // After a repeat has led to no cycle, the next must be so much closer.
    private const double Tightening = 4;

    // So many ever closer repeats with one period are no chance.
    private const int SteadyRepeats = 3;
    private const double SamePeriod = 0.01;

    // In scaled variables: an equilibrium that a slowing solution is taken to tend to is no further away.
    private const double NearRoot = 0.01;

    // Long implicit steps and invariant subspaces can hold a solution at an unstable equilibrium. It is pushed off so often.
    private const int MostPushes = 2;

    private readonly VectorField equations;
    private readonly FlowSolver solver;
    private readonly Dictionary<Precision, Integrator> integrators = [];
    private bool[] isNegative = [];
    private Run run = null!;

    public FlowDynamics(Problem problem)
        : base(problem)
    {
        equations = problem.NewField();
        solver = new(problem, equations);
    }

    /// <summary>If false, a solution that repeats itself is reported as periodic without Newton's method.</summary>
    public bool SolvesCycles { get; init; } = true;

    public override int ShortStretch => Problem.IsHybrid ? 2000 : 1000;

    public override ReadOnlySpan<double> State => run.Integrator.State;

    public override bool HasRepeated => run.Unsolved.Count > 1;

    public override bool HasSlowPassage => run.HasSlowPassage;

    public override double? SteadyPeriod =>
        run.Unsolved is [.., var last] && run.Unsolved.Count(period => Math.Abs((period / last) - 1) < SamePeriod) >= SteadyRepeats
            ? last
            : null;

    /// <summary>Guesses that come to nothing may cost half as much as the simulation itself.</summary>
    private bool MaySolve => 3 * run.NewtonWork <= WorkMeter.Reading - run.Began;

    public override void Start(double parameter, double[] state, KnownSolutions known, Precision precision)
    {
        equations.SetFree([parameter]);
        EventRun? events = EventRunFor(precision);
        Integrator? integrator = events?.Flow.Integrator;
        if (integrator is null && !integrators.TryGetValue(precision, out integrator))
            integrators[precision] = integrator = new(equations, Problem.Scales, precision.Tolerance);
        FlowSolver.ErrorScales(Problem).CopyTo(integrator.Scales);
        run = new(parameter, known, precision, integrator, events);
        Restart(state);
    }

    public override Stretch Advance(int steps, bool measures, long limit)
    {
        Integrator integrator = run.Integrator;
        TangentFrame? tangent = measures
            ? run.Tangent ??= new(run.Events?.Field.Rates ?? equations, Problem.Scales, 1) { IsTransverse = Problem.Dimension > 1, HasNoSwitches = true }
            : null;
        if (measures && !run.HasStuck)
            FlowSolver.ErrorScales(Problem, run.LastExtent!).CopyTo(integrator.Scales);
        PeakRecord? peaks = measures ? new(Problem, run.Parameter, State) : null;
        TurnCounter? turns = measures ? new(run.LastExtent!, Problem.Scales) : null;
        double[] slopes = integrator.Slope.ToArray();
        Extent extent = run.LastExtent = Extent.Of(State);
        GrowthRecord? growth = tangent is null ? null : new(tangent.Growth[0], steps);
        double duration = 0;
        run.HasEvents = false;
        for (int step = 0; step < steps && WorkMeter.Reading <= limit && !Problem.Cancellation.IsCancellationRequested; step++)
        {
            if (!Step())
                return new(extent) { End = Stuck() };
            double time = run.Events?.Flow.Time ?? integrator.Time;
            duration += time - integrator.PreviousTime;
            if (tangent is not null)
                growth!.Add(tangent.Advance(integrator.Interpolate, integrator.PreviousTime, time) ? tangent.Growth[0] : double.NaN);
            if (run.Events is { } events && PassEvents(events, extent, tangent, peaks, slopes) is { } reached)
                return new(extent) { End = reached };
            extent.Include(State);
            if (tangent is not null)
            {
                RecordPeaks(peaks!, extent, slopes);
                turns!.See(State);
            }

            if ((Captured() ?? Repeated() ?? Settled()) is { } end)
                return new(extent) { End = end with { WasPushed = run.Pushes > 0 } };
            if (run.Events is null)
                KeepSigns();
        }
        return new(extent)
        {
            End = extent.Width(Problem.Scales) < NearRoot ? StableEquilibrium() : SolveSlowConvergence(),
            Duration = duration,
            Turns = turns?.Fewest(extent) ?? 0,
            Growth = growth,
            Peaks = peaks,
        };
    }

    public override LimitSet Neutral(LimitSet motion, double duration)
    {
        // Without a clock, resets in the plane make a map of a line, which has no room for a torus.
        if (run.HasEvents)
        {
            bool isNoTorus = HasRepeated || run.EventReturns!.HaveRepeated || Problem.Dimension <= 2;
            return isNoTorus ? motion : motion with { Kind = AttractorKind.Quasiperiodic };
        }

        // What has closely repeated itself several times over has not filled a torus, and may be a cycle beside a
        // bifurcation.
        bool repeats = run.Unsolved.Exists(period => (SteadyRepeats + 1) * period < duration);
        if (repeats || !run.Returns.Circulate(duration, motion.Extent) || RulesOutTorus(motion.Extent))
            return motion;
        double[]? locked = run.Returns.CloseReturn() is { } near ? solver.Discretize(near, run.Parameter) : null;
        return motion with { Kind = AttractorKind.Quasiperiodic, CloseReturn = locked };
    }

    /// <summary>
    /// A plane has no room for a torus. In three dimensions one encloses a volume, which a flow that shrinks all volumes
    /// cannot keep.
    /// </summary>
    private bool RulesOutTorus(Extent extent)
    {
        const int Probes = 100;
        int own = Problem.IsForced ? Problem.Dimension - 2 : Problem.Dimension, dimensions = Problem.IsForced ? own + 1 : own;
        if (dimensions > 3 || Problem.Formulation?.Angles is [_, ..])
            return false;
        if (dimensions < 3)
            return true;
        var states = new RandomStates(Problem.Scales);
        double Divergence() => equations.JacobianEntries(states.Within(extent.Minimum, extent.Maximum, 1))
            .Where((_, e) => equations.Pattern[e].Row == equations.Pattern[e].Column && equations.Pattern[e].Row < own).Sum();
        return Enumerable.Range(0, Probes).All(_ => Divergence() < 0);
    }

    /// <summary>
    /// One step. If relative accuracy cannot be kept for a scarce population, as at a switch, the run goes on with absolute accuracy.
    /// </summary>
    private bool Step()
    {
        if (run.Events is { } events)
            return events.Flow.Advance(double.PositiveInfinity);
        Integrator integrator = run.Integrator;
        if (integrator.Step(double.PositiveInfinity))
            return true;
        if (integrator.Scales.SequenceEqual(Problem.Scales) || !Vectors.AllFinite(integrator.Slope))
            return false;
        Problem.Scales.CopyTo(integrator.Scales);
        run.HasStuck = true;
        integrator.Start(integrator.Time, State.ToArray());
        return integrator.Step(double.PositiveInfinity);
    }

    private void Restart(double[] state)
    {
        if (run.Events is { } events)
        {
            events.Start([run.Parameter], state);
            FlowSolver.ErrorScales(Problem).CopyTo(run.Integrator.Scales);
            run.EventReturns = new(Map, events.Ranks) { Closeness = run.Precision.Closeness };
        }
        else
        {
            run.Integrator.Start(0, state);
        }

        isNegative = Array.ConvertAll(state, value => value < 0);
        run.Decades = new(Problem, equations, state);
        run.Returns = new(Problem, run.Integrator) { Closeness = run.Precision.Closeness };
    }

    private LimitSet? Captured() =>
        run.Known.Captures(State, run.Integrator.Slope, equations, run.Precision.Capture)
            ? Known(AttractorKind.Equilibrium)
            : null;

    private LimitSet Known(AttractorKind kind) => LimitSet.At(kind, State) with { IsKnown = true };

    private LimitSet? Repeated()
    {
        Returns returns = run.Returns;
        if (!returns.See())
            return null;
        if (returns.LastTurn is { } turn && run.Known.HasTurn(turn.Period, turn.Extent))
            return Known(AttractorKind.Periodic);
        if (returns.Match() is not { } repeat)
            return null;
        if (run.Known.HasRepeat(repeat.Period, repeat.Extent))
            return Known(AttractorKind.Periodic);

        if (!returns.IsSustained() || !MaySolve)
            return null;
        var unsolved = new LimitSet(AttractorKind.Periodic, repeat.State, repeat.Extent) { Period = repeat.Period };
        if (!SolvesCycles)
            return unsolved;
        bool hasFreePhases = MovesInSeveralParts(repeat.Extent);
        if (!hasFreePhases && Solve(repeat) is { } cycle)
            return cycle;
        run.Unsolved.Add(repeat.Period);
        returns.Closeness /= Tightening;
        return hasFreePhases && SteadyPeriod is not null ? unsolved with { HasFreePhases = true } : null;
    }

    /// <summary>
    /// A cell's ions take thousands of beats to settle, and Newton's method gets there at once. Its cycle counts only if the
    /// solution has been coming nearer to that.
    /// </summary>
    private LimitSet? SolveSlowConvergence()
    {
        if (!SolvesCycles || !MaySolve || run.Returns.SlowConvergence() is not var (earlier, last) || MovesInSeveralParts(last.Extent))
            return null;
        double Way(Extent turn, LimitSet cycle) => Vectors.ScaledDistance(turn.Centre, cycle.Extent.Centre, Problem.Scales);
        return Solve(last) is { } cycle && Way(last.Extent, cycle) < Way(earlier, cycle) ? cycle : null;
    }

    private LimitSet? Solve(Repeat repeat)
    {
        long before = WorkMeter.Reading;
        LimitSet? cycle = null;
        if (solver.Discretize(repeat, run.Parameter) is { } guess)
        {
            cycle = solver.Cycle(guess, run.Known, out bool hasSlowPassage);
            run.HasSlowPassage |= hasSlowPassage;
        }
        run.NewtonWork += WorkMeter.Reading - before;
        return cycle;
    }

    /// <summary>Each uncoupled part could be shifted in time alone, so no isolated cycle is near.</summary>
    private bool MovesInSeveralParts(Extent extent)
    {
        const double Comparable = 0.12;
        double[] swings =
            Array.ConvertAll(equations.Sparsity.Parts, part => part.Max(i => extent.Swing(i) / Problem.Scales[i]));
        return swings.Count(swing => swing > Comparable * swings.Max()) > 1;
    }

    private LimitSet? Settled() => run.Decades.See(run.Integrator.Time, Untimed(State)) switch
    {
        Tendency.Unbounded => Unbounded(),
        Tendency.Slowing => StableEquilibrium(),
        Tendency.Still => AtRest(),
        _ => null,
    };

    private LimitSet? StableEquilibrium() =>
        solver.Equilibrium(State.ToArray(), run.Parameter, NearRoot) is { Stable: true } point
            && !RootFinder.IsSingular(point)
            ? LimitSet.At(AttractorKind.Equilibrium, point.State.AsSpan()) with { Point = point }
            : null;

    private LimitSet? AtRest()
    {
        if (solver.Equilibrium(State.ToArray(), run.Parameter, NearRoot) is not { Stability: Stability.Unstable } root
            || RootFinder.IsSingular(root))
            return StableEquilibrium() ?? LimitSet.At(AttractorKind.Continuum, Untimed(State));
        if (run.Pushes++ == MostPushes)
            return LimitSet.FailedAt(State);
        Restart(new RandomStates(Problem.Scales, (ulong)run.Pushes).Near(State, LeastSwing));
        return null;
    }

    private LimitSet Unbounded() => LimitSet.At(AttractorKind.Unbounded, State) with { Earlier = run.Decades.Earlier };

    private LimitSet Stuck()
    {
        bool hasDoubled = Vectors.ScaledSize(State, Problem.Scales) > 2 * Vectors.ScaledSize(run.Decades.Earlier, Problem.Scales);
        if (Problem.IsFarOut(State) && (run.Decades.HasKeptGrowing || hasDoubled))
            return Unbounded();
        return StableEquilibrium() ?? LimitSet.FailedAt(State);
    }

    /// <summary>
    /// Reflects a variable that integration errors have taken just below zero against the flow. From there a solution may run off.
    /// </summary>
    private void KeepSigns()
    {
        Integrator integrator = run.Integrator;
        double[]? onFace = null;
        for (int i = 0; i < isNegative.Length; i++)
        {
            bool hasCrossed = State[i] < 0 && !isNegative[i];
            if (hasCrossed && -State[i] < run.Precision.Tolerance * integrator.Scales[i])
                (onFace ??= State.ToArray())[i] = 0;
            isNegative[i] = State[i] < 0;
        }
        if (onFace is null)
            return;

        double[] state = State.ToArray(), rates = new double[state.Length];
        equations.Evaluate(onFace, rates);
        int[] strays = [.. Enumerable.Range(0, state.Length).Where(i => onFace[i] != state[i] && rates[i] >= 0)];
        foreach (int i in strays)
            (state[i], isNegative[i]) = (-state[i], false);
        if (strays.Length > 0)
            integrator.Resume(integrator.Time, state);
    }

    private void RecordPeaks(PeakRecord peaks, Extent extent, double[] slopes)
    {
        Integrator integrator = run.Integrator;
        peaks.SeeOutputs(State);
        for (int i = 0; i < slopes.Length; i++)
        {
            if (slopes[i] > 0 != integrator.Slope[i] > 0)
            {
                var extreme = new double[slopes.Length];
                integrator.InterpolateFraction(slopes[i] / (slopes[i] - integrator.Slope[i]), extreme);
                extent.Include(extreme);
                if (slopes[i] > 0)
                    peaks.Add(i, extreme[i]);
            }
            slopes[i] = integrator.Slope[i];
        }
    }

    /// <summary>All that belongs to one solution.</summary>
    private sealed record Run(double Parameter, KnownSolutions Known, Precision Precision, Integrator Integrator, EventRun? Events)
    {
        public long Began { get; } = WorkMeter.Reading;

        public DecadeMonitor Decades { get; set; } = null!;

        public Returns Returns { get; set; } = null!;

        public EventReturns? EventReturns { get; set; }

        /// <summary>Whether the last stretch had any events.</summary>
        public bool HasEvents { get; set; }

        public TangentFrame? Tangent { get; set; }

        /// <summary>The periods of the repeats that led to no cycle.</summary>
        public List<double> Unsolved { get; } = [];

        public Extent? LastExtent { get; set; }

        public bool HasSlowPassage { get; set; }

        public bool HasStuck { get; set; }

        /// <summary>The work that has gone into Newton's method on repeats.</summary>
        public long NewtonWork { get; set; }

        public int Pushes { get; set; }
    }
}
