using Continuation.Expressions;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Ends;

/// <summary>
/// Where a denominator changes sign and the equations are singular. A rate law such as x/(K + x) has roots beyond x = -K too, but no
/// solution crosses a pole. A branch can, where the numerator vanishes too; its eigenvalues then change sign through infinity.
/// </summary>
internal sealed class Poles
{
    private const int Halvings = 55;

    // Each look costs a hundred evaluations, and a large model has the same denominators in each of its cells.
    private const int MostExamined = 16;

    // At a pole some derivative grows as a power of the distance: by more than this for each decade nearer.
    private const double LeastGrowth = 5;

    // Two decades in a row agree in that growth to this factor. The rounding around a removable singularity does not.
    private const double Steadiness = 1.5;

    private readonly Problem problem;
    private readonly VectorField field;
    private readonly ParameterValues parameters;
    private readonly int[] varied;
    private readonly ScalarMachine machine;
    private readonly int count;

    public Poles(Problem problem)
    {
        (this.problem, field, parameters) = (problem, problem.NewField(), new(problem.Model.ParameterValues.AsSpan()));
        varied = problem.Free;
        (machine, count) = (new(field.Denominators), field.Denominators.Results.Length);
    }

    /// <summary>Whether one lies on the line between two vectors that begin with a state and end with the varied parameters.</summary>
    public bool LieBetween(double[] from, double[] to)
    {
        double[] here = Values(from), there = Values(to);
        for (int which = 0, examined = 0; which < count && examined < MostExamined; which++)
        {
            if (!(here[which] * there[which] < 0))
                continue;
            if (IsPole(from, Vectors.Difference(to, from), which, here[which]))
                return true;
            examined++;
        }
        return false;
    }

    /// <summary>Whether the algebraic equations are singular somewhere between them.</summary>
    public bool IsImpasse(double[] from, double[] to)
    {
        if (problem.Formulation?.DeterminantOutput is not { } output)
            return false;
        VectorField outputs = problem.NewOutputField();
        double Determinant(double[] u)
        {
            var values = new double[outputs.FormulaCount];
            outputs.SetFree(u.AsSpan(^varied.Length..));
            outputs.Evaluate(u.AsSpan(0, problem.Dimension), values);
            return values[output];
        }

        return Determinant(from) * Determinant(to) <= 0;
    }

    /// <summary>
    /// As <see cref="LieBetween"/>, for a long line, which may cross two poles of one denominator. They lie on either side of where that dips
    /// lowest.
    /// </summary>
    public bool Separate(double[] from, double[] to)
    {
        const int Narrowings = 24;
        double[] way = Vectors.Difference(to, from), here = Values(from);
        double[] Dip(int which)
        {
            double Height(double place) => Values(Vectors.Along(from, place, way))[which] / here[which];
            double low = 0, high = 1;
            for (int k = 0; k < Narrowings && Height((low + high) / 2) > 0; k++)
            {
                var (left, right) = (double.Lerp(low, high, 0.49), double.Lerp(low, high, 0.51));
                (low, high) = Height(left) < Height(right) ? (low, right) : (left, high);
            }
            return Vectors.Along(from, (low + high) / 2, way);
        }

        // A dip needs the denominator to fall from both ends inward.
        double[] there = Values(to), afterStart = Values(Vectors.Along(from, 1e-3, way)), beforeEnd = Values(Vectors.Along(to, -1e-3, way));
        return LieBetween(from, to)
            || Enumerable.Range(0, count)
                .Where(which => afterStart[which] / here[which] < 1 && beforeEnd[which] / there[which] < 1).Take(MostExamined)
                .Any(which => LieBetween(from, Dip(which)));
    }

    /// <summary>Whether a denominator vanishes at such a vector, relative to its value a small step away.</summary>
    public bool LieAt(double[] u)
    {
        const double SmallStep = 1e-6, Vanishing = 1e-3;
        var random = new SeededRandom(1);
        double[] beside = [.. u.Select((value, i) => i < problem.Dimension ? value + (SmallStep * problem.Scales[i] * random.NextSigned()) : value)];
        return Values(u).Zip(Values(beside)).Any(pair => Math.Abs(pair.First) < Vanishing * Math.Abs(pair.Second));
    }

    private double[] Values(double[] u)
    {
        for (int k = 0; k < varied.Length; k++)
            parameters.Set(varied[k], u[u.Length - varied.Length + k]);
        var values = new double[count];
        machine.Run(parameters, 0, u, values);
        return values;
    }

    private bool IsPole(double[] from, double[] way, int which, double startValue)
    {
        double low = Bisection.Narrow(0, 1, Halvings, part => Values(Vectors.Along(from, part, way))[which] * startValue > 0).Low;
        double[] zero = Vectors.Along(from, low, way), scales = problem.SizesAt(zero);
        double length = Math.Max(Vectors.ScaledSize(way, scales), problem.ParameterDistance(from, Vectors.Along(from, 1, way)));

        bool GrowsFrom(double distance)
        {
            double[][] jacobians = [.. Enumerable.Range(0, 3).Select(decade => Jacobian(Vectors.Along(zero, distance / length / Math.Pow(10, decade), way)))];
            bool GrowsSteadily(int entry)
            {
                double first = jacobians[1][entry] / jacobians[0][entry], second = jacobians[2][entry] / jacobians[1][entry];
                return first > LeastGrowth && second > LeastGrowth && Math.Abs(Math.Log(second / first)) < Math.Log(Steadiness);
            }

            return Enumerable.Range(0, jacobians[0].Length).Any(GrowsSteadily);
        }

        // A weak pole outweighs the other terms only close by.
        double[] distances = [1e-3, 1e-6, 1e-9];
        return distances.Any(distance => GrowsFrom(distance) && GrowsFrom(-distance));
    }

    private double[] Jacobian(double[] u)
    {
        field.SetFree(u.AsSpan(^varied.Length..));
        return field.JacobianEntries(u.AsSpan(0, problem.Dimension));
    }
}
