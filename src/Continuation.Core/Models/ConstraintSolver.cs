using Continuation.Expressions;

namespace Continuation.Models;

/// <summary>Makes states consistent, by Newton's method in the unknowns of a model's constraints. It belongs to one thread.</summary>
internal sealed class ConstraintSolver
{
    private const int MostIterations = 100, MostHalvings = 30;
    private const double Converged = 1e-12;

    private readonly int[] unknowns;
    private readonly ScalarMachine machine;

    public ConstraintSolver(Constraints constraints, int dimension)
    {
        unknowns = [.. constraints.Unknowns.Select(unknown => unknown.Index)];
        lock (constraints.Unknowns[0].Graph)
        {
            var (step, determinant) = constraints.Solve(constraints.Residuals);
            machine = new(TapeCompiler.Compile([.. step, .. constraints.Residuals, determinant], dimension));
        }
    }

    /// <summary>Moves the unknowns onto the constraints, by damped steps. False, and no move, if no solution is found.</summary>
    public bool Solve(Span<double> state, double time, ReadOnlySpan<double> parameters)
    {
        var values = new ParameterValues([.. parameters]);
        double[] here = [.. state], found = At(here, time, values);
        double Misfit(double[] results) => results[unknowns.Length..^1].Sum(Math.Abs);
        for (int k = 0; k < MostIterations && found.All(double.IsFinite); k++)
        {
            double[] step = found, from = here;
            double[] Moved(double part) => [.. from.Select((value, i) => Array.IndexOf(unknowns, i) is >= 0 and int j ? value - (part * step[j]) : value)];
            double[]? next = Enumerable.Range(0, MostHalvings).Select(halvings => Moved(Math.ScaleB(1, -halvings)))
                .FirstOrDefault(trial => Misfit(At(trial, time, values)) < Misfit(step));

            // Where no step helps any more, rounding has been reached or there is no root.
            double size = next is null ? Math.Sqrt(Converged) * from.Max(Math.Abs) : 0;
            if (unknowns.Index().All(entry => Math.Abs(step[entry.Index]) <= Math.Max(size, Converged * Math.Abs(from[entry.Item]))))
            {
                (next ?? here).CopyTo(state);
                return true;
            }

            if (next is null)
                break;
            (here, found) = (next, At(next, time, values));
        }

        return false;
    }

    /// <summary>The determinant of the constraints' derivatives by their unknowns.</summary>
    public double Regularity(ReadOnlySpan<double> state, double time, ReadOnlySpan<double> parameters) => At(state, time, new([.. parameters]))[^1];

    private double[] At(ReadOnlySpan<double> state, double time, ParameterValues parameters)
    {
        var results = new double[(2 * unknowns.Length) + 1];
        machine.Run(parameters, time, state, results);
        return results;
    }
}
