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
    private readonly ParameterValues parameters = new(problem.Model.ParameterValues.AsSpan());
    private readonly Tape denominators = TapeCompiler.Compile(
        [
            .. Walk.InOrder(problem.Model.Rates).Where(node => node.Op == Op.Divide).SelectMany(node => new Product(node.B).Factors)
                .Select(factor => factor.Base).Where(factor => factor.DependsOn(Uses.State)).Distinct(),
        ],
        problem.Dimension);

    /// <summary>Whether one lies between the initial values and a state, at a value of the parameter.</summary>
    public bool CutOff(double[] state, double parameter)
    {
        parameters.Set(problem.Model.ParameterIndex(problem.Ranges[0].Name), parameter);
        var machine = new ScalarMachine(denominators);
        double[] way = Vectors.Difference(state, initial), slope = new double[state.Length];
        double[] Denominators(double fraction)
        {
            var values = new double[denominators.Results.Length];
            machine.Run(parameters, 0, Vectors.Along(initial, fraction, way), values);
            return values;
        }

        double Speed(double fraction)
        {
            field.SetFree([parameter]);
            field.Evaluate(Vectors.Along(initial, fraction, way), slope);
            return Vectors.ScaledSize(slope, problem.Scales);
        }

        double[] here = Denominators(0), there = Denominators(1);
        return Enumerable.Range(0, here.Length).Where(which => here[which] * there[which] < 0).Any(which =>
        {
            double low = 0, high = 1;
            for (int k = 0; k < Halvings; k++)
                (low, high) = Denominators((low + high) / 2)[which] * here[which] > 0 ? ((low + high) / 2, high) : (low, (low + high) / 2);
            return Speed(low * (1 - Nearer)) > LeastGrowth * Speed(low * (1 - Near));
        });
    }
}
