using Continuation.Cycles.Collocation;
using Continuation.Models;

namespace Continuation.Studies;

/// <summary>A model with its slow variables frozen.</summary>
internal sealed class FastSubsystem(Model model, int[] slow, DiagramOptions options, IProgress<DiagramProgress>? progress, CancellationToken cancellation)
{
    public Model Whole => model;

    public int[] Slow => slow;

    /// <summary>The fast variable that pictures show.</summary>
    public int Shown => Enumerable.Range(0, model.Variables.Length).Prepend(model.Principal.Index).Except(slow).First();

    /// <summary>Its diagram or its plane, with a state of the whole model as the initial values.</summary>
    public Diagram Over(ParameterRange[] ranges, double[] state, bool cycles = true)
    {
        DiagramOptions chosen = options with { Cycles = cycles && options.Cycles };
        return UnlessCancelled(ranges is [var first, var second]
            ? Diagram.ComputePlane(At(state), first, second, chosen, progress, cancellation)
            : Diagram.Compute(At(state), ranges[0], chosen, progress, cancellation));
    }

    /// <summary>Its diagram along the line through the slow values of two states, and as far again beyond each. The leader is its parameter.</summary>
    public Diagram Along(double[] from, double[] to, int leader)
    {
        double travel = to[leader] - from[leader], behind = from[leader] - travel, ahead = to[leader] + travel;
        var range = new ParameterRange(model.Variables[leader], Math.Min(behind, ahead), Math.Max(behind, ahead));
        int other = slow.Single(i => i != leader);
        double slope = (to[other] - from[other]) / travel;
        string line = FormattableString.Invariant($"({from[other]:R})+({slope:R})*({model.Variables[leader]}-({from[leader]:R}))");
        return UnlessCancelled(Diagram.Compute(At(from).WithInput(model.Variables[other], line), range, options, progress, cancellation));
    }

    /// <summary>A state of the whole model, from one of a diagram and its parameters. What the diagram has frozen besides is as it starts.</summary>
    public double[] Lift(Diagram diagram, IReadOnlyList<double> state, IReadOnlyList<double> parameters) => [.. model.Variables.Select((name, i) =>
    {
        int parameter = Array.IndexOf(slow, i), variable = diagram.Model.Variables.IndexOf(name);
        return parameter >= 0 ? parameters[parameter] : variable >= 0 ? state[variable] : model.InitialValues[i];
    })];

    /// <summary>The mean rate of the one slow variable along each branch, by the method of averaging.</summary>
    public IEnumerable<SlowDrift> Drift(Diagram diagram)
    {
        VectorField field = model.Field();
        var rates = new double[model.Variables.Length];
        double Rate(IReadOnlyList<double> state, double value)
        {
            field.Evaluate(Lift(diagram, state, [value]), rates);
            return rates[slow[0]];
        }

        Func<double, double> Mean(BranchPoint point)
        {
            if (point.Cycle?.Orbit is not { } stored)
                return value => Rate(point.State, value);
            var orbit = new PiecewiseOrbit(OrbitSamples.Guess(stored, []), stored.Values.Length, 0);
            var (course, state) = (orbit.AsInterpolant(), new double[orbit.Dimension]);
            return value =>
            {
                void RateAt(double time, Span<double> rate)
                {
                    course(time, state);
                    rate[0] = Rate(state, value);
                }

                return new OrbitExtent(new(PiecewiseOrbit.Discretize(RateAt, 1, orbit.Times, []), 1, 0)).Mean[0];
            };
        }

        foreach (Branch branch in diagram.Branches)
        {
            BranchPoint[] points = [.. branch.Points.Where(point => point.Cycle is null || point is { Cycle.Orbit: not null, Eigenvalues.IsEmpty: true })];
            (Func<double, double> Mean, double Value)[] means = [.. points.Select(point => (Mean(point), point.Parameters[0]))];
            yield return new(branch.Id, [.. points], [.. means.Select(at => at.Mean(at.Value))],
                [.. means.Select(at => Zero(at.Mean, at.Value, diagram.Ranges[0].Width))]);
        }
    }

    /// <summary>Where the one slow variable rests, well beyond a solution's swing. Empty if that depends on a fast variable that is not shown.</summary>
    public IEnumerable<(double Slow, double Shown)> Nullcline(Orbit solution, ParameterRange range)
    {
        const int Levels = 240;
        VectorField field = model.Field();
        int n = field.Dimension;
        double[] state = solution.StateAt(0), rates = new double[n], jacobian = new double[n * n];
        field.Linearize(state, rates, jacobian);
        if (Enumerable.Range(0, n).Any(j => j != Shown && j != slow[0] && jacobian[(slow[0] * n) + j] != 0))
            return [];
        double low = solution.Values[Shown].Min(), swing = solution.Swing(Shown);
        double Rate(double value, double level)
        {
            (state[slow[0]], state[Shown]) = (value, level);
            field.Evaluate(state, rates);
            return rates[slow[0]];
        }

        return Enumerable.Range(0, swing > 0 ? Levels : 0).Select(k => low + (swing * ((3.0 * k / Levels) - 1)))
            .Select(level => (Zero(value => Rate(value, level), range.Low + (range.Width / 2), range.Width), level));
    }

    /// <summary>By the secant method, or NaN. A slow rate is usually linear in its own variable, so that one step suffices.</summary>
    private static double Zero(Func<double, double> rate, double value, double width)
    {
        const int MostSteps = 12;
        const double Close = 1e-6;
        var (before, height) = (value + (width / 100), rate(value + (width / 100)));
        for (int k = 0; k < MostSteps && double.IsFinite(value); k++)
        {
            double here = rate(value), step = here * (value - before) / (height - here);
            (before, height, value) = (value, here, value + step);
            if (Math.Abs(step) <= Close * width)
                return value;
        }

        return double.NaN;
    }

    private Model At(double[] state) => slow.Aggregate(model.WithInitials([.. state]), (rest, i) => rest.Freeze(model.Variables[i]));

    private Diagram UnlessCancelled(Diagram diagram)
    {
        cancellation.ThrowIfCancellationRequested();
        return diagram;
    }
}
