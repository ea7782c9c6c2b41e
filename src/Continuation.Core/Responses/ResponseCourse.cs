using Continuation.Cycles.Collocation;
using Continuation.Formulations;
using Continuation.Hybrid;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Responses;

/// <summary>Turns an adjoint into the user's terms: the model's own variables and then the response to each, from the first variable's maximum.</summary>
internal sealed class ResponseCourse
{
    // A projection is linear or a sine, so central differences over this part of a radian or a unit give ten digits.
    private const double Step = 1e-5;

    // A variable whose swing is less than this part of its size is constant.
    private const double Constant = 1e-9;

    // The rounding error of a time, as a part of the period.
    private const double Rounding = 1e-13;

    private const int SamplesPerInterval = 8, Halvings = 50;

    private readonly Problem problem;
    private readonly Formulation formulation;
    private readonly VectorField? outputs;
    private readonly double[] parameters;
    private readonly int n;

    public ResponseCourse(Adjoint adjoint)
    {
        (problem, formulation) = (adjoint.Frame.Problem, adjoint.Frame.Problem.Formulation!);
        (n, parameters) = (formulation.Original.Variables.Length, [.. problem.Model.ParameterValues]);
        if (problem.Ranges[0] != Problem.IdleRange)
            parameters[problem.Model.ParameterIndex(problem.Ranges[0].Name)] = adjoint.Frame.U[^1];
        outputs = formulation.IsPlain ? null : problem.NewOutputField();
        outputs?.SetFree(adjoint.Frame.Orbit.Parameters);

        PiecewiseOrbit rough = From(adjoint, 0);
        var extent = new OrbitExtent(rough);
        Marker = Enumerable.Range(0, n).FirstOrDefault(i => extent.Maximum[i] - extent.Minimum[i] > Constant * Math.Abs(extent.Mean[i]));
        double rise = PiecewiseOrbit.Evaluate(rough.Polynomial(rough.Intervals - 1, Marker), 1) - rough.MeshPoint(0)[Marker];
        double? turn = formulation.Angles.Where(angle => angle.Members.Contains(Marker)).Select(angle => (double?)TurnOf(angle, adjoint)).FirstOrDefault();
        Rotates = Math.Abs(rise) > turn / 2;
        Course = From(adjoint, rough.TimeAt(Rotates ? HalfTurn(rough, turn!.Value, Math.Sign(rise)) : Peak(rough)));
    }

    public PiecewiseOrbit Course { get; }

    /// <summary>The first variable that moves. Time is counted from its maximum.</summary>
    public int Marker { get; }

    /// <summary>Whether that is an angle which goes round and has no maximum. Time is then counted from its passing half a turn.</summary>
    public bool Rotates { get; }

    private double TurnOf(Angle angle, Adjoint adjoint)
    {
        var values = new double[outputs!.FormulaCount];
        outputs.Evaluate(adjoint.Frame.Orbit.MeshPoint(0), values);
        return values[angle.Turn];
    }

    private double Value(PiecewiseOrbit orbit, double position) =>
        PiecewiseOrbit.Evaluate(orbit.Polynomial((int)position % orbit.Intervals, Marker), position % 1);

    private double Peak(PiecewiseOrbit orbit)
    {
        const double Reach = 1.0 / SamplesPerInterval;
        double highest = orbit.Intervals + (Reach * Enumerable.Range(0, orbit.Intervals * SamplesPerInterval).MaxBy(k => Value(orbit, k * Reach)));
        bool IsRising(double position)
        {
            ReadOnlySpan<double> c = orbit.Polynomial((int)position % orbit.Intervals, Marker);
            return PiecewiseOrbit.Evaluate([c[1], 2 * c[2], 3 * c[3], 4 * c[4], 0], position % 1) > 0;
        }

        // A peak at a reset is taken to be just after it.
        double peak = Bisection.Narrow(highest - Reach, highest + Reach, Halvings, IsRising).Low;
        int next = (int)Math.Round(peak) % orbit.Intervals;
        bool isAtReset = problem.Model.HasEvents && Math.Abs(peak - Math.Round(peak)) < Step && orbit.Durations[next] < 2 * EventOrbit.Ramp * orbit.Period;
        return (isAtReset ? next + 1 : peak) % orbit.Intervals;
    }

    private double HalfTurn(PiecewiseOrbit orbit, double turn, int way)
    {
        double target = turn * (Math.Ceiling((way * Value(orbit, 0) / turn) - 0.5) + 0.5);
        return Bisection.Narrow(0, orbit.Intervals, Halvings, position => way * Value(orbit, position) < target).Low;
    }

    /// <summary>One period from a time. Angles are unwound on the way.</summary>
    private PiecewiseOrbit From(Adjoint adjoint, double start)
    {
        PiecewiseOrbit cycle = adjoint.Frame.Orbit;
        PiecewiseOrbit.Interpolant states = cycle.AsInterpolant(), gradients = adjoint.Gradient.AsInterpolant();
        double[] u = new double[cycle.Dimension], z = new double[cycle.Dimension], seen = new double[outputs?.FormulaCount ?? 0];
        double[]? last = null;
        void Both(double time, Span<double> values)
        {
            states(start + time, u);
            gradients(start + time, z);
            foreach (int i in problem.Logged)
                (u[i], z[i]) = (Math.Exp(u[i]), z[i] / Math.Exp(u[i]));
            outputs?.Evaluate(u, seen);
            foreach (var (output, turn) in last is null ? [] : problem.Model.Reading?.Circles ?? [])
                seen[output] += seen[turn] * Math.Round((last![output] - seen[output]) / seen[turn]);
            last = outputs is null ? u : seen[..n];
            last.CopyTo(values);
            (outputs is null ? z : PulledBack(last, z)).CopyTo(values[n..]);
        }

        // The interval that holds the start is cut there. Three more cuts of it keep the number of intervals a multiple of four.
        double position = cycle.PositionAt(start);
        bool isOnMesh = Math.Abs(position - Math.Round(position)) < Step;
        int first = (int)(isOnMesh ? Math.Round(position) : position) % cycle.Intervals;
        double before = start - cycle.Times[first], after = cycle.Durations[first] - before;
        IEnumerable<double> others = [.. cycle.Durations.Skip(first + 1), .. cycle.Durations.Take(first)];
        IEnumerable<double> durations = isOnMesh
            ? others.Prepend(cycle.Durations[first])
            : [after / 2, after / 2, .. others, .. Enumerable.Repeat(before / (Simd.Width - 1), Simd.Width - 1)];

        // A response may jump at a mesh point, which rounding must not put in the interval before.
        start = (isOnMesh ? cycle.Times[first] : start) + (Rounding * cycle.Period);
        List<double> mesh = [0];
        foreach (double duration in durations)
            mesh.Add(mesh[^1] + duration);
        return new(PiecewiseOrbit.Discretize(Both, 2 * n, [.. mesh.Select(time => time / mesh[^1] * cycle.Period)], []), 2 * n, 0);
    }

    /// <summary>The gradient by the model's own variables, by the chain rule through the projection to those that are followed.</summary>
    private double[] PulledBack(double[] state, double[] gradient) => [.. state.Select((_, i) =>
    {
        double[] Moved(double step) => formulation.Project(state.Select((value, k) => k == i ? value + step : value), 0, parameters);
        double step = Step * (formulation.Angles.Exists(angle => angle.Members.Contains(i)) ? 1 : 1 + Math.Abs(state[i]));
        return Vectors.Dot(gradient, Vectors.Difference(Moved(step), Moved(-step))) / (2 * step);
    })];
}
