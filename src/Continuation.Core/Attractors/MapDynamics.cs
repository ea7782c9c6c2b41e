using Continuation.Cycles.Floquet;
using Continuation.Maps;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Attractors;

/// <summary>Iterates a map. A rough repeat counts as periodic once Newton's method finds a stable solution at it.</summary>
internal sealed class MapDynamics : Dynamics
{
    private const int LongestPeriod = 128;

    // Iterates that repeat to this part of their size are worth Newton's method.
    private const double RoughRepeat = 1e-3;

    // So many of the shortest such periods are tried.
    private const int MostGuesses = 2;

    // A stable solution that is further from the iterates, in scaled variables, may be some other one.
    private const double Near = 0.05;

    // Iterates that repeat to this part do so but for rounding.
    private const double ExactRepeat = 1e-9;

    // Of all variables together so many values are kept, within bounds for each: enough to fill a column of a picture.
    private const int KeptValues = 400;
    private const int FewestDots = 20;
    private const int MostDots = 160;

    private readonly MapProblem posed;
    private readonly PeriodicFamilies families;
    private readonly VectorField map;
    private readonly IterateHistory history;
    private MapIterator iterator = null!;
    private double parameter;

    public MapDynamics(MapProblem posed, PeriodicFamilies families)
        : base(posed.Problem) =>
        (this.posed, this.families, map, history) =
            (posed, families, posed.NewField(), new(posed.Dimension, LongestPeriod) { Turns = posed.Turns });

    public override int ShortStretch => 300;

    public override ReadOnlySpan<double> State => iterator.State;

    /// <summary>The period may be longer than the history.</summary>
    public override bool HasRepeated => true;

    private int Dots => Math.Clamp(KeptValues / posed.Dimension, FewestDots, MostDots);

    public override void Start(double parameter, double[] state, KnownSolutions known, Precision precision)
    {
        this.parameter = parameter;
        map.SetFree([parameter]);
        iterator = new(map, Problem.Scales, precision == Precision.Accurate ? 1 : 0);
        iterator.Start(0, state);
        history.Clear();
    }

    public override Stretch Advance(int steps, bool measures, long limit)
    {
        var (extent, random) = (Extent.Of(State), new SeededRandom(1));
        PeakRecord? dots = measures ? new(Problem, parameter, State) { Capacity = 2 * Dots } : null;
        double[] earlier = State.ToArray();
        GrowthRecord? growth = measures ? new(iterator.Growth[0], steps) : null;
        int step = 0;
        for (; step < steps && WorkMeter.Reading <= limit && !Problem.Cancellation.IsCancellationRequested; step++)
        {
            bool hasStepped = measures ? iterator.StepWithVectors() : iterator.Step();
            if (!hasStepped || Vectors.ScaledSize(State, Problem.Scales) > Vast)
                return new(extent) { End = Lost(earlier) };
            posed.Wrap(iterator.State, posed.Map.InitialValues.AsSpan());
            history.Add(State);
            extent.Include(State);
            if (dots is null)
                continue;
            growth!.Add(iterator.Growth[0]);

            // Iterates at even intervals could all fall in one band of the attractor.
            if (Math.Abs(random.NextSigned()) * steps < Dots)
                Record(dots, State);
        }
        return new(extent)
        {
            End = step < steps ? null : Periodic(),
            Duration = step,
            Turns = step,
            Growth = growth,
            Peaks = dots,
        };
    }

    /// <summary>
    /// Iterates that repeat exactly, with no stable solution there, are held in an invariant set by rounding or lie on a
    /// family.
    /// </summary>
    public override LimitSet Neutral(LimitSet motion, double duration) => history.Periods(Problem.Scales, ExactRepeat).FirstOrDefault() switch
    {
        0 => motion.Extent.Width(Problem.Scales) > LeastSwing ? motion with { Kind = AttractorKind.Quasiperiodic } : motion,
        1 => LimitSet.At(AttractorKind.Continuum, State),
        _ => motion,
    };

    private static void Record(PeakRecord dots, ReadOnlySpan<double> state)
    {
        for (int i = 0; i < state.Length; i++)
            dots.Add(i, state[i]);
    }

    private LimitSet? Periodic()
    {
        foreach (int period in history.Periods(Problem.Scales, RoughRepeat).Where(families.CanSolve).Take(MostGuesses))
        {
            double[] guess = [.. history.Latest(period), parameter];
            posed.Wrap(guess.AsSpan(..^1), State);
            if (families.Stable(guess, Near) is not { } solution)
                continue;
            int length = posed.PeriodOf(solution.U);
            var dots = new PeakRecord(Problem, parameter, State) { Capacity = length };
            foreach (double[] state in solution.U[..^1].Chunk(posed.Dimension))
                Record(dots, state);
            BranchPoint point = families.Describe(solution);
            double growth = FloquetSpectrum.Of(solution).Multipliers[0].LogModulus;
            return new(AttractorKind.Periodic, State.ToArray(), Extent.Of(point))
            {
                Point = point,
                Solution = solution,
                Period = length,
                Peaks = dots,
                Lyapunov = double.IsFinite(growth) ? [growth / length] : [],
            };
        }
        return null;
    }

    /// <summary>The iterates have run off, or have left the domain of the map's formulas.</summary>
    private LimitSet Lost(double[] earlier)
    {
        var image = new double[posed.Dimension];
        map.Evaluate(State, image);
        return Problem.IsFarOut(State) || Array.Exists(image, double.IsInfinity)
            ? LimitSet.At(AttractorKind.Unbounded, State) with { Earlier = earlier }
            : LimitSet.FailedAt(State);
    }
}
