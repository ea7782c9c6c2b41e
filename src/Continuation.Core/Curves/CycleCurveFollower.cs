using System.Numerics;
using Continuation.Cycles;
using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Follows one curve of folds of cycles, period doublings or torus bifurcations.</summary>
internal sealed class CycleCurveFollower : OrbitCurveFollower
{
    // Brackets, as parts of the step: for the end of a torus curve, and to tell a crossing of two curves from a jump between them.
    private const double Bracket = 1e-4, BranchPointBracket = 0.02;

    // The mesh is tightened while it may move the curve by more than the first, in scaled units, and eased below the second.
    private const double LargestShift = 1e-7, HarmlessShift = 2e-9, LightestLoad = 0.03;

    // A small cycle belongs to a point whose eigenvalues give its period to this.
    private const double SamePeriod = 0.02;

    // An orbit dwells if, at its slowest, a whole period would take it less than this part of its amplitude.
    private const double Dwelling = 0.5;

    // So near a saddle, relative to the amplitude, a cycle's parameters are those of the homoclinic orbit to about as many digits.
    // The second figure is for a curve that can go no further.
    private const double AtSaddle = 1e-6, NearSaddle = 0.02;

    // A period this many times the curve's shortest is not followed further.
    private const double LongestPeriod = 1e4;

    // A doubled cycle whose halves differ by this part of the most they ever did is about to become the cycle it came from.
    private const double HalvesMeet = 0.05;

    // Rounding can stop a curve whose critical multiplier changes as slowly across it as the first figure. A resonance tongue
    // narrows so fast that this happens while its cycle's turns still differ by up to the second.
    private const double FaintSensitivity = 1e-3, NearTip = 0.2;

    private const double LogOfInversePrecision = 23;

    private const int FirstIntervals = 16, MostTurns = 16, MostSlips = 6;

    private readonly CycleCurveSystem system;
    private readonly VectorField field;
    private double asymmetry, greatestAsymmetry;
    private int slips;

    public CycleCurveFollower(CycleCurveSystem system, CurveSeed seed, IReadOnlyList<Landmark> ends)
        : base(system, seed, ends) => (this.system, field) = (system, Problem.NewField());

    protected override string Activity => Trace.Kind switch
    {
        BranchKind.CycleFoldCurve => "curves of folds of cycles",
        BranchKind.PeriodDoublingCurve => "period-doubling curves",
        _ => "torus curves",
    };

    /// <summary>A doubled cycle's own doubling may come ever closer to its birth, but does not reach it.</summary>
    private bool HalvesMayMeet => Trace.Kind != BranchKind.PeriodDoublingCurve;

    public static bool HasHugeMultiplier(IEnumerable<Multiplier> multipliers) => multipliers.Any(multiplier => multiplier.LogModulus > LogOfInversePrecision);

    protected override Station? Start()
    {
        if (!Seed.IsCodimensionTwo)
            return Settle(Seed.Lifted());
        field.SetFree(Seed.Point.Parameters.AsSpan());
        HopfLandmark hopf = Seed.Mark as HopfLandmark
            ?? new(Seed.Mark.Special, Seed.Mark.U, Seed.Mark.Tangent, HopfNormalForm.At(field, Seed.Point.State.AsSpan(), Problem.Scales, Seed.Frequency));
        system.Critical.Expect(Math.Tau * Seed.SecondFrequency / hopf.Form.Frequency);
        Station? start = SmallAmplitudes.Select(amplitude => Beside(hopf, amplitude)).FirstOrDefault(start => start is not null);

        // From some zero-Hopf points there issues only a curve of neutral saddle cycles.
        IsAbsent = start is not null && start.Reading.Tests[0].Sign < 0;
        return IsAbsent ? null : start;
    }

    protected override bool Fit(double[] u)
    {
        system.Fit(u);
        return true;
    }

    protected override BranchPoint Describe(Station station, bool withOrbit)
    {
        var reading = (CycleReading)station.Reading;
        system.Fit(station.U);
        return system.ToPoint(reading, withOrbit ? 1 : 0) with { UnstableDimension = system.Critical.Unstable(reading) };
    }

    protected override bool PassesThrough(BranchPoint point)
    {
        const int SamplesPerInterval = 16;
        PiecewiseOrbit orbit = system.Orbit;
        double[] Scaled(Func<int, double> state) => [.. system.Scales.Select((scale, i) => state(i) / (scale * system.Amplitude))];
        double[] Sample(int k) => Scaled(i => PiecewiseOrbit.Evaluate(orbit.Polynomial(k / SamplesPerInterval % orbit.Intervals, i), k % SamplesPerInterval / (double)SamplesPerInterval));
        return CurveShape.IsOn([.. Enumerable.Range(0, (orbit.Intervals * SamplesPerInterval) + 1).Select(Sample)], Scaled(i => point.State[i]));
    }

    protected override void Begin(Station start)
    {
        base.Begin(start);
        slips = 0;
        asymmetry = greatestAsymmetry = system.Asymmetry();
        system.Critical.Track((CycleReading)start.Reading);
    }

    /// <summary>No step may pass the point where the two halves meet, or the curve would go on back along itself.</summary>
    protected override double LongestStep(Station from) => Math.Min(base.LongestStep(from), HalvesMayMeet ? asymmetry * system.Amplitude / 4 : double.PositiveInfinity);

    protected override double Resolution(Crossing crossing, double stepLength) => (crossing.Flips(0) ? Bracket : BranchPointBracket) * stepLength;

    protected override Ending? Record(Crossing crossing)
    {
        if (!crossing.Flips(0))
            return null;
        double[] u = crossing.Zero(system, crossing.Indicator());
        Station last = system.Examine(u) is { } reading ? crossing.Before with { U = u, Reading = reading } : crossing.Before;
        Trace.Add(Describe(last, withOrbit: true));
        return new(EndReason.Joined, $"At {Problem.Where(u)} the critical multipliers turn real: a strong resonance, on a curve of folds of cycles or period doublings.");
    }

    /// <summary>A curve of branch points may run close beside one of folds. A step that lands on it shows as a collapse of the orientation.</summary>
    protected override bool Retakes(Step step, Tracer tracer)
    {
        const double Collapse = 1.5, Shortening = 4;
        bool slipped = Trace.Kind == BranchKind.CycleFoldCurve && step.To.Orientation.Log < step.From.Orientation.Log - Collapse
            && !HasHugeMultiplier(((CycleReading)step.To.Reading).Multipliers) && system.IsBranchPoint(step.To.U);
        slips = slipped ? slips + 1 : 0;
        if (slips is 0 or MostSlips)
            return false;
        tracer.Restart(step.From, system.Distance(step.From.U, step.To.U) / Shortening);
        return true;
    }

    protected override Ending? Adapt(Tracer tracer)
    {
        system.Critical.Track((CycleReading)tracer.Current.Reading);
        return base.Adapt(tracer);
    }

    protected override double SlowestRate(Station station) => 1 / system.Orbit.Period;

    protected override bool Refine(Station station)
    {
        // The trivial multiplier's error stands for the critical one's.
        double shift = ((CycleReading)station.Reading).MeshDefect / system.Sensitivity;
        if (shift < HarmlessShift)
            Mesh.Relax();
        return shift > LargestShift && Mesh.Tighten(LightestLoad);
    }

    protected override (EndReason Reason, BranchPoint Point)? EndAt(Landmark mark)
    {
        double frequency = Math.Tau / system.Orbit.Period;
        Complex critical = mark.Point.Eigenvalues.MinBy(value => (value - new Complex(0, frequency)).Magnitude);
        bool fits = Trace.Kind == BranchKind.CycleFoldCurve ? mark.Kind == SpecialKind.GH : mark.Kind is SpecialKind.ZH or SpecialKind.HH;
        return fits && Math.Abs(critical.Imaginary - frequency) < SamePeriod * frequency
            ? (EndReason.Hopf, new HopfLandmark(mark.Special, mark.U, mark.Tangent, new(critical.Imaginary, [], 0)).AsCycle())
            : null;
    }

    protected override Ending? Degenerate(Station station, bool stuck)
    {
        string where = Problem.Where(station.U);
        if (slips > 0)
            return new(EndReason.Limit, $"Beyond {where} the curve cannot be told from one of branch points of cycles, which is not followed.");
        asymmetry = system.Asymmetry();
        greatestAsymmetry = Math.Max(greatestAsymmetry, asymmetry);
        bool halvesMeet = stuck ? asymmetry < HalvesMeet : HalvesMayMeet && asymmetry < HalvesMeet * greatestAsymmetry;
        bool faint = stuck && system.Sensitivity < FaintSensitivity;
        if ((halvesMeet || stuck) && Trace.Kind == BranchKind.CycleFoldCurve && Turns(halvesMeet || faint ? NearTip : HalvesMeet) is > 2 and var turns)
            return new(EndReason.Joined, $"Near {where} the cycle becomes {turns} turns of a shorter one: the tip of a resonance tongue, on a torus curve.");
        if (halvesMeet)
            return new(EndReason.Joined, $"Near {where} the cycle's two halves become one orbit, on a curve of period doublings.");

        var (slowest, speed) = system.Slowest();
        if (speed * system.Orbit.Period < Dwelling * system.Amplitude && (stuck || PeriodGrowth > 1))
        {
            double[] point = system.Orbit.MeshPoint(slowest);
            field.SetFree(system.Orbit.Parameters);
            double nearness = new RootFinder(field, system.Scales).Find(point) is { } saddle ? system.Nearness(saddle, point) : double.PositiveInfinity;
            if (nearness < (stuck ? NearSaddle : AtSaddle))
                return new(EndReason.Homoclinic, $"Beyond {where} the curve cannot be told from a curve of homoclinic orbits.");
            if (AtZeroEigenvalue(point, stuck, "the period grows without bound, at a fold of equilibria.") is { } ending)
                return ending;
        }
        if (faint)
            return new(EndReason.Limit, $"Beyond {where} the critical multiplier changes too little across the curve for double precision to place it.");
        if (PeriodGrowth > LongestPeriod)
            return new(EndReason.Limit, $"The period has grown {LongestPeriod:F0}-fold at {where} with no saddle or fold in sight. Simulate there to see what slows the orbit.");
        if (!HasHugeMultiplier(((CycleReading)station.Reading).Multipliers))
            return null;
        return stuck ? new(EndReason.Limit, $"Beyond {where} the multipliers exceed 1e10, and double precision no longer finds the critical one.")
            : Seed.Doublings > 0 ? new(EndReason.Limit, $"Stopped at {where}: curves of doubled cycles are followed until a multiplier exceeds 1e10.")
            : null;
    }

    /// <summary>How many times the fitted orbit all but runs through a shorter one, or 0. States are compared at equal times, which tells k turns from k + 1.</summary>
    private int Turns(double tolerance)
    {
        PiecewiseOrbit orbit = system.Orbit;
        PiecewiseOrbit.Course course = orbit.AsCourse();
        var later = new double[orbit.Dimension];
        double Gap(int interval, int parts)
        {
            course(orbit.Times[interval] + (orbit.Period / parts), later);
            return system.Nearness(later, orbit.MeshPoint(interval));
        }

        return Enumerable.Range(2, MostTurns - 1).LastOrDefault(parts => Enumerable.Range(0, orbit.Intervals).Average(j => Gap(j, parts)) < tolerance);
    }

    /// <summary>The curve's cycle of a small amplitude beside a point of codimension 2, from the ellipse of the critical mode.</summary>
    private Station? Beside(HopfLandmark hopf, double amplitude)
    {
        var (frequency, mode, _) = hopf.Form;
        double[] mesh = PiecewiseOrbit.EvenPositions(FirstIntervals, Math.Tau / frequency / FirstIntervals);
        double[] centre = BranchSwitch.Ellipse(hopf, 0, mesh);
        system.Fit(centre, amplitude);
        double[] u = BranchSwitch.Ellipse(hopf, amplitude / Vectors.ScaledDistance([.. mode.Select(value => value.Magnitude)], new double[mode.Length], system.Scales), mesh);
        return Grow(u, centre) ? Settle(u) : null;
    }
}
