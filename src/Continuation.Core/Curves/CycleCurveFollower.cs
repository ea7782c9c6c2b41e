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

    private const double LogOfInversePrecision = 23;

    private const int FirstIntervals = 16;

    private readonly CycleCurveSystem system;
    private readonly VectorField field;
    private double asymmetry, greatestAsymmetry;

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

    protected override Station? Start() => Seed.Mark is HopfLandmark bautin
        ? SmallAmplitudes.Select(amplitude => Beside(bautin, amplitude)).FirstOrDefault(start => start is not null)
        : Settle(Seed.Lifted());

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

    protected override void Begin(Station start)
    {
        base.Begin(start);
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

    protected override Ending? Adapt(Tracer tracer)
    {
        system.Critical.Track((CycleReading)tracer.Current.Reading);
        return base.Adapt(tracer);
    }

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
        asymmetry = system.Asymmetry();
        greatestAsymmetry = Math.Max(greatestAsymmetry, asymmetry);
        if (stuck ? asymmetry < HalvesMeet : HalvesMayMeet && asymmetry < HalvesMeet * greatestAsymmetry)
            return new(EndReason.Joined, $"Near {where} the cycle's two halves become one orbit, on a curve of period doublings.");

        var (slowest, speed) = system.Slowest();
        if (speed * system.Orbit.Period < Dwelling * system.Amplitude && (stuck || PeriodGrowth > 1))
        {
            double[] point = system.Orbit.MeshPoint(slowest);
            field.SetFree(system.Orbit.Parameters);
            double nearness = new RootFinder(field, system.Scales).Find(point) is { } saddle ? system.Nearness(saddle, point) : double.PositiveInfinity;
            if (nearness < (stuck ? NearSaddle : AtSaddle))
                return new(EndReason.Homoclinic, $"Beyond {where} the curve cannot be told from a curve of homoclinic orbits.");
            if (IsAtFold(point, stuck))
                return new(EndReason.Snic, $"Near {where} the period grows without bound, at a fold of equilibria.");
        }
        if (PeriodGrowth > LongestPeriod)
            return new(EndReason.Limit, $"The period has grown {LongestPeriod:F0}-fold at {where} with no saddle or fold in sight. Simulate there to see what slows the orbit.");
        if (!HasHugeMultiplier(((CycleReading)station.Reading).Multipliers))
            return null;
        return stuck ? new(EndReason.Limit, $"Beyond {where} the multipliers exceed 1e10, and double precision no longer finds the critical one.")
            : Seed.Doublings > 0 ? new(EndReason.Limit, $"Stopped at {where}: curves of doubled cycles are followed until a multiplier exceeds 1e10.")
            : null;
    }

    /// <summary>The fold of cycles of a small amplitude beside a generalised Hopf point, from the ellipse of the critical mode.</summary>
    private Station? Beside(HopfLandmark bautin, double amplitude)
    {
        var (frequency, mode, _) = bautin.Form;
        double[] mesh = PiecewiseOrbit.EvenPositions(FirstIntervals, Math.Tau / frequency / FirstIntervals);
        double[] centre = BranchSwitch.Ellipse(bautin, 0, mesh);
        system.Fit(centre, amplitude);
        double[] u = BranchSwitch.Ellipse(bautin, amplitude / Vectors.ScaledDistance([.. mode.Select(value => value.Magnitude)], new double[mode.Length], system.Scales), mesh);
        return Grow(u, centre) ? Settle(u) : null;
    }
}
