using Continuation.Cycles.Collocation;
using Continuation.Numerics;

namespace Continuation.Responses;

/// <summary>
/// The interaction function of a coupling G between two cells on a cycle u with the response Z,
///
///     H(φ) = (1/T) ∫ Z(t) · G(u(t), u(t + φ)) dt,
///
/// by Gauss quadrature between the mesh points of both cells, and between the places where the coupling switches.
/// </summary>
/// <param name="course">The variables and then their responses.</param>
/// <param name="coupling">G.</param>
internal sealed class CouplingAverage(PiecewiseOrbit course, Coupling coupling)
{
    private const int Halvings = 36;

    // Three-point Gauss-Legendre on [0, 1].
    private static readonly double[] Nodes = [0.5 - Math.Sqrt(0.15), 0.5, 0.5 + Math.Sqrt(0.15)], Weights = [5.0 / 18, 8.0 / 18, 5.0 / 18];

    private readonly PiecewiseOrbit.Interpolant own = course.AsInterpolant(), other = course.AsInterpolant();
    private readonly double[] values = new double[course.Dimension], pair = new double[course.Dimension], terms = new double[coupling.Targets.Length];
    private readonly double[] switches = new double[coupling.Field.SwitchCount];
    private readonly int n = course.Dimension / 2;

    public PiecewiseOrbit Course => course;

    /// <summary>H for a lead of the other cell, and the mean size of its integrand, with each piece cut into so many parts.</summary>
    public (double Value, double Size) At(double lead, int parts = 1)
    {
        double period = course.Period, sum = 0, size = 0;
        lead -= period * Math.Floor(lead / period);
        double[] cuts = [.. course.Times, .. course.Times.Select(time => time < lead ? time - lead + period : time - lead)];
        Array.Sort(cuts);
        void Add(double from, double to)
        {
            for (int k = 0; k < Nodes.Length; k++)
            {
                double term = Weights[k] * (to - from) * Integrand(double.Lerp(from, to, Nodes[k]), lead);
                (sum, size) = (sum + term, size + Math.Abs(term));
            }
        }

        for (int k = parts; k < cuts.Length * parts; k++)
        {
            double low = cuts[(k / parts) - 1], width = (cuts[k / parts] - low) / parts, from = low + (k % parts * width);
            double middle = Switch(from, from + width, lead);
            if (middle > from)
                Add(from, middle);
            Add(middle, from + width);
        }
        return (sum / period, size / period);
    }

    private double Integrand(double time, double lead)
    {
        Place(time, lead);
        coupling.Field.Evaluate(pair, terms);
        double sum = 0;
        for (int k = 0; k < terms.Length; k++)
            sum += values[n + coupling.Targets[k]] * terms[k];
        return sum;
    }

    /// <summary>Sets the states of the two cells, and the response of the first.</summary>
    private void Place(double time, double lead)
    {
        own(time, values);
        values.AsSpan(0, n).CopyTo(pair);
        other(time + lead, pair.AsSpan(n));
    }

    /// <summary>Where a step or a kink of the coupling lies within a piece, or else the piece's start.</summary>
    private double Switch(double from, double to, double lead) =>
        switches.Length == 0 || Signs(from, lead) == Signs(to, lead) ? from : Locate(from, to, lead);

    private double Locate(double from, double to, double lead)
    {
        int first = Signs(from, lead);
        return Bisection.Narrow(from, to, Halvings, time => Signs(time, lead) == first).Low;
    }

    /// <summary>A hash of the signs of the coupling's switching functions.</summary>
    private int Signs(double time, double lead)
    {
        Place(time, lead);
        coupling.Field.Switches(pair, switches);
        return switches.Aggregate(0, (signs, value) => unchecked((3 * signs) + (value > 0 ? 1 : 0)));
    }
}
