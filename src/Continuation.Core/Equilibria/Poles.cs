using Continuation.Expressions;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>
/// Where a denominator vanishes and the rates are infinite. A rate law such as x/(K + x) has roots beyond x = -K too,
/// but no solution crosses a pole, so they are no part of the model that the initial values belong to.
/// </summary>
internal sealed class Poles(Problem problem)
{
    private const int Halvings = 45;

    // From the first part of the way to the second, the rates grow as much at a pole. At a 0/0 they do not grow.
    private const double Near = 1e-5, Nearer = 1e-9, LeastGrowth = 1e3;

    private readonly double[] initial = [.. problem.Model.InitialValues];
    private readonly VectorField field = problem.NewField();
    private readonly Node[] denominators =
    [
        .. Walk.InOrder(problem.Model.Rates).Where(node => node.Op == Op.Divide).SelectMany(node => new Product(node.B).Factors)
            .Select(factor => factor.Base).Where(factor => factor.DependsOn(Uses.State)).Distinct(),
    ];

    /// <summary>Whether one lies between the initial values and a state, at a value of the parameter.</summary>
    public bool CutOff(double[] state, double parameter)
    {
        int varied = problem.Model.ParameterIndex(problem.Ranges[0].Name);
        double[] way = Vectors.Difference(state, initial), slope = new double[state.Length];
        Func<Node, double> At(double fraction) => leaf => leaf.Op == Op.Variable ? initial[leaf.Index] + (fraction * way[leaf.Index])
            : leaf.Index == varied ? parameter : problem.Model.ParameterValues[leaf.Index];

        double Speed(double fraction)
        {
            field.SetFree([parameter]);
            field.Evaluate(Vectors.Along(initial, fraction, way), slope);
            return Vectors.ScaledSize(slope, problem.Scales);
        }

        Dictionary<Node, double> here = Walk.Values(denominators, At(0)), there = Walk.Values(denominators, At(1));
        return denominators.Where(denominator => here[denominator] * there[denominator] < 0).Any(denominator =>
        {
            double low = 0, high = 1;
            for (int k = 0; k < Halvings; k++)
                (low, high) = Walk.Value(denominator, At((low + high) / 2)) * here[denominator] > 0 ? ((low + high) / 2, high) : (low, (low + high) / 2);
            return Speed(low * (1 - Nearer)) > LeastGrowth * Speed(low * (1 - Near));
        });
    }
}
