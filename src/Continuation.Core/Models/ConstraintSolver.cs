using Continuation.Expressions;

namespace Continuation.Models;

/// <summary>Makes states consistent, by Newton's method in the unknowns of a model's constraints. It belongs to one thread.</summary>
internal sealed class ConstraintSolver
{
    private const int MostIterations = 100, MostHalvings = 30;
    private const double Converged = 1e-12;

    private readonly int[] unknowns;
    private readonly Tape tape;
    private readonly ScalarMachine machine;

    public ConstraintSolver(Constraints constraints, int dimension)
    {
        unknowns = [.. constraints.Unknowns.Select(unknown => unknown.Index)];
        lock (constraints.Unknowns[0].Graph)
        {
            var (step, determinant) = constraints.Solve(constraints.Residuals);
            tape = TapeCompiler.Compile([.. step, .. constraints.Residuals, determinant], dimension);
        }

        machine = new(tape);
    }

    private ConstraintSolver(int[] unknowns, Tape tape) => (this.unknowns, this.tape, machine) = (unknowns, tape, new(tape));

    /// <summary>A solver with the same compiled formulas and scratch space of its own.</summary>
    public ConstraintSolver ForAnotherThread() => new(unknowns, tape);

    /// <summary>Moves the unknowns onto the constraints, by damped steps. False, and no move, if no solution is found.</summary>
    public bool Solve(Span<double> state, double time, ReadOnlySpan<double> parameters)
    {
        var values = new ParameterValues([.. parameters]);
        double Residual(double[] results) => results[unknowns.Length..^1].Sum(Math.Abs);
        double[] here = [.. state];
        for (int k = 0; k < MostIterations; k++)
        {
            double[] step = At(here, time, values), from = here;
            if (!step.All(double.IsFinite))
                break;
            double[] Moved(double damping) =>
                [.. from.Select((value, i) => Array.IndexOf(unknowns, i) is >= 0 and int j ? value - (damping * step[j]) : value)];
            double[]? next = Enumerable.Range(0, MostHalvings).Select(halvings => Moved(Math.ScaleB(1, -halvings)))
                .FirstOrDefault(trial => Residual(At(trial, time, values)) < Residual(step));

            // Where no step lowers the residual, rounding has been reached or there is no root.
            double absolute = next is null ? Math.Sqrt(Converged) * from.Max(Math.Abs) : 0;
            bool IsSmall(int j) => Math.Abs(step[j]) <= Math.Max(absolute, Converged * Math.Abs(from[unknowns[j]]));
            if (Enumerable.Range(0, unknowns.Length).All(IsSmall))
            {
                (next ?? here).CopyTo(state);
                return true;
            }

            if (next is null)
                break;
            here = next;
        }

        return false;
    }

    /// <summary>The determinant of the constraints' derivatives by their unknowns.</summary>
    public double Regularity(ReadOnlySpan<double> state, double time, ReadOnlySpan<double> parameters) =>
        At(state, time, new([.. parameters]))[^1];

    /// <summary>Newton's step, the residuals and the determinant.</summary>
    private double[] At(ReadOnlySpan<double> state, double time, ParameterValues parameters)
    {
        var results = new double[(2 * unknowns.Length) + 1];
        machine.Run(parameters, time, state, results);
        return results;
    }
}
