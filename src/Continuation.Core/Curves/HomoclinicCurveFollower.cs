using System.Numerics;
using Continuation.Cycles.Homoclinic;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Follows one curve of homoclinic orbits, until the loop shrinks to a Bogdanov-Takens point or its saddle ceases to be one.</summary>
internal sealed class HomoclinicCurveFollower : OrbitCurveFollower
{
    // The duration is fixed within a step, so the rates at the saddle may fall by only this part, or the ends would stray from it.
    private const double RateChange = 0.2;

    // A focus that decays by less than this in a radian is at a Hopf point, for all that a truncated orbit can tell.
    private const double AtHopf = 0.005;

    private readonly HomoclinicSystem system;
    private double rateLimit;

    public HomoclinicCurveFollower(HomoclinicSystem system, CurveSeed seed, IReadOnlyList<Landmark> ends)
        : base(system, seed, ends) => this.system = system;

    protected override string Activity => "homoclinic curves";

    protected override Station? Start() => Seed.IsCodimensionTwo
        ? SmallAmplitudes.Select(size => SmallLoop.Beside(Problem, Seed.Point, size) is var (loop, centre) && Grow(loop, centre) ? SettleWithTails(loop) : null)
            .FirstOrDefault(start => start is not null)
        : SettleWithTails(Seed.Lifted());

    protected override bool Fit(double[] u) => system.Anchor(u, system.AsOrbit(u).MeshPoint(0));

    protected override BranchPoint Describe(Station station, bool withOrbit)
    {
        Fit(station.U);
        return ((EquilibriumReading)station.Reading).ToPoint([.. system.Saddle, .. station.U[^2..]]) with { Cycle = system.Describe(withOrbit ? 1 : 0) };
    }

    protected override void Begin(Station start)
    {
        base.Begin(start);
        rateLimit = double.PositiveInfinity;
    }

    protected override double LongestStep(Station from) => Math.Min(base.LongestStep(from), rateLimit);

    /// <summary>Nothing is located along the curve.</summary>
    protected override double Resolution(Crossing crossing, double stepLength) => double.PositiveInfinity;

    protected override Ending? Record(Crossing crossing) => null;

    protected override Ending? Arrive(Step step)
    {
        var (before, now) = (LoopTails.Rates((EquilibriumReading)step.From.Reading), LoopTails.Rates((EquilibriumReading)step.To.Reading));
        double fall = Math.Max(before.Leaving / now.Leaving, before.Returning / now.Returning) - 1;
        rateLimit = fall > 0 ? RateChange * system.Distance(step.From.U, step.To.U) / fall : double.PositiveInfinity;
        return base.Arrive(step);
    }

    protected override Ending? Adapt(Tracer tracer)
    {
        Station old = tracer.Current;
        if (LoopTails.Plan(system, (EquilibriumReading)old.Reading) is { } ends)
        {
            const double Nudge = 1e-6;
            double[] u = LoopTails.Trim(system.Orbit, ends);
            double[] heading = Vectors.Difference(LoopTails.Trim(system.AsOrbit(Vectors.Along(old.U, Nudge, old.Tangent)), ends), u);
            if (Fit(u) && Corrector.Settle(u, heading, Corrector.StepTolerance, patient: true) is { } trimmed && Problem.Contains(u))
                tracer.Replace(trimmed, tracer.Previous is null ? null : LoopTails.Trim(system.AsOrbit(tracer.Previous), ends));
            else
                Warn("tails", $"Near {Problem.Where(old.U)} the loop could not be carried closer to its saddle, so the curve may be less accurate there.");
            Fit(tracer.Current.U);
        }
        return base.Adapt(tracer);
    }

    protected override (EndReason Reason, BranchPoint Point)? EndAt(Landmark mark) => mark.Kind == SpecialKind.BT ? (EndReason.Joined, mark.Point) : null;

    protected override Ending? Degenerate(Station station, bool stuck)
    {
        Complex weakest = ((EquilibriumReading)station.Reading).Eigenvalues.MinBy(value => Math.Abs(value.Real));
        if (Math.Abs(weakest.Real) < AtHopf * Math.Abs(weakest.Imaginary))
            return new(EndReason.Hopf, $"Near {Problem.Where(station.U)} the loop's saddle reaches a Hopf point.");
        return AtZeroEigenvalue(system.Saddle, stuck, "the loop's saddle reaches a fold: a saddle-node loop, beyond which the loop is a SNIC on the fold curve.")
            ?? (stuck && Lingers() ? new(EndReason.Limit, $"At {Problem.Where(station.U)} the loop passes too near an equilibrium on its way to be followed: it is all but a chain of two connections.") : null);
    }

    protected override double SlowestRate(Station station) => ((EquilibriumReading)station.Reading).Eigenvalues.Min(value => value.Magnitude);

    /// <summary>The duration also grows when the tails are lengthened, so the loop must pass another equilibrium, or its own saddle between two excursions.</summary>
    protected override bool Lingers()
    {
        const double Close = 0.01, Excursion = 0.1;
        VectorField field = Problem.NewField();
        field.SetFree(system.Orbit.Parameters);
        var finder = new RootFinder(field, system.Scales);
        double[][] points = [.. Enumerable.Range(0, system.Orbit.Intervals).Select(system.Orbit.MeshPoint)];
        double FromSaddle(double[] state) => system.Nearness(state, system.Saddle);
        return points.SkipWhile(point => FromSaddle(point) < Excursion).SkipWhile(point => FromSaddle(point) > Close).Any(point => FromSaddle(point) > Excursion)
            || points.Any(point => finder.Find(point) is { } other && system.Nearness(other, point) < Close * Math.Min(1, FromSaddle(other)));
    }

    private Station? SettleWithTails(double[] u)
    {
        const int MostTrims = 3;
        Station? station = Settle(u);
        for (int trims = 0; trims < MostTrims && station is not null && Fit(station.U) && LoopTails.Plan(system, (EquilibriumReading)station.Reading) is { } ends; trims++)
        {
            u = LoopTails.Trim(system.Orbit, ends);
            station = Fit(u) && Corrector.Converge(u, null, Corrector.StepTolerance, patient: true) ? Settle(u) : null;
        }
        return station;
    }
}
