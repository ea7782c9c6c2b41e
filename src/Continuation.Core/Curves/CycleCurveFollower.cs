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
    // The bracket for the end of a torus curve, as a part of the step.
    private const double Bracket = 1e-4;

    // A small cycle belongs to a point whose eigenvalues give its period to this.
    private const double SamePeriod = 0.02;

    // An orbit dwells if, at its slowest, a whole period would take it less than this part of its amplitude. Below the second
    // figure, with no equilibrium within the third, it is at the ghost of a fold.
    private const double Dwelling = 0.5, AtGhost = 2e-3, NearSaddle = 0.02;

    // So near a saddle, relative to the amplitude, a cycle's parameters are those of the homoclinic orbit to about as many digits.
    private const double AtSaddle = 1e-6;

    // A period this many times the curve's shortest is not followed further.
    private const double LongestPeriod = 1e4;

    private const double LogOfInversePrecision = 23;

    private const int FirstIntervals = 16;

    private readonly CycleCurveSystem system;
    private readonly VectorField field;

    public CycleCurveFollower(CycleCurveSystem system, CurveSeed seed, IReadOnlyList<Landmark> ends)
        : base(system, seed, ends) => (this.system, field) = (system, Problem.NewField());

    protected override string Activity => Trace.Kind switch
    {
        BranchKind.CycleFoldCurve => "curves of folds of cycles",
        BranchKind.PeriodDoublingCurve => "period-doubling curves",
        _ => "torus curves",
    };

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
        system.Critical.Track((CycleReading)start.Reading);
    }

    protected override double Resolution(Crossing crossing, double stepLength) => Bracket * stepLength;

    protected override Ending? Record(Crossing crossing)
    {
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
        var (slowest, speed) = system.Slowest();
        double dwell = speed * system.Orbit.Period / system.Amplitude;
        if (dwell < Dwelling && (stuck || PeriodGrowth > 1))
        {
            double[] point = system.Orbit.MeshPoint(slowest);
            field.SetFree(system.Orbit.Parameters);
            double nearness = new RootFinder(field, system.Scales).Find(point) is { } saddle ? system.Nearness(saddle, point) : double.PositiveInfinity;
            if (nearness < (stuck ? NearSaddle : AtSaddle))
                return new(EndReason.Homoclinic, $"Beyond {where} the curve cannot be told from a curve of homoclinic orbits.");
            if (nearness > NearSaddle && (stuck || dwell < AtGhost))
                return new(EndReason.Snic, $"Near {where} the period grows without bound, at a fold of equilibria.");
        }
        if (PeriodGrowth > LongestPeriod)
            return new(EndReason.Limit, $"The period has grown {LongestPeriod:F0}-fold at {where} with no saddle or fold in sight. Simulate there to see what slows the orbit.");
        return stuck && ((CycleReading)station.Reading).Multipliers[0].LogModulus > LogOfInversePrecision
            ? new(EndReason.Limit, $"Beyond {where} the multipliers exceed 1e10, and double precision no longer finds the critical one.")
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
