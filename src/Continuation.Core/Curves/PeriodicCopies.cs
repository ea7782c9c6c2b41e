using System.Collections.Immutable;
using Continuation.Cycles;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>Where the equations repeat over a shift of the state, as with an angle and 2π, a solution and its shifted copies are one.</summary>
internal sealed class PeriodicCopies(Problem problem)
{
    private const int MostNewtonSteps = 8;

    // In scaled variables: the shortest shift that is looked for, and the correction at which it is exact to rounding.
    private const double LeastShift = 0.1, Converged = 1e-10;

    private readonly VectorField field = problem.NewField();

    /// <summary>The copy of a point that lies beside the piece of curve between two others, or null if there is none but the point itself.</summary>
    public BranchPoint? Beside(BranchPoint point, BranchPoint from, BranchPoint to)
    {
        double[] place = Place(point), start = Place(from), end = Place(to), side = Vectors.Difference(end, start);
        if (!CycleShape.Between(place, start, end))
            return null;
        double fraction = Math.Clamp(Vectors.Dot(Vectors.Difference(place, start), side) / Vectors.Dot(side, side), 0, 1);
        double[] guess = Vectors.Difference(Vectors.Along(Centre(from), fraction, Vectors.Difference(Centre(to), Centre(from))), Centre(point));
        field.SetFree(point.Parameters.AsSpan());
        if (!(Vectors.ScaledSize(guess, problem.Scales) > LeastShift) || Period(Centre(point), guess) is not { } shift)
            return null;

        ImmutableArray<double> Moved(ImmutableArray<double> state) => [.. Vectors.Along(state.AsSpan(), 1, shift)];
        return point with
        {
            State = Moved(point.State),
            Cycle = point.Cycle is { } cycle ? new(cycle.Period, Moved(cycle.Minimum), Moved(cycle.Maximum), Moved(cycle.Mean)) : null,
        };
    }

    /// <summary>A state that does not depend on an orbit's phase or truncation. Only a cycle lacks eigenvalues.</summary>
    private static ReadOnlySpan<double> Centre(BranchPoint point) => (point.Eigenvalues.IsEmpty ? point.Cycle!.Mean : point.State).AsSpan();

    private double[] Place(BranchPoint point) => [.. point.Parameters.Select((value, k) => value / problem.Ranges[k].Width)];

    /// <summary>The shift near a guess over which the equations repeat: Newton's method on f(y + shift) = f(y), at a generic y where the Jacobian is regular.</summary>
    private double[]? Period(ReadOnlySpan<double> centre, double[] shift)
    {
        int n = problem.Dimension;
        var random = new SeededRandom(2);
        var lu = new DenseLu(n);
        double[] generic = Vectors.Along(centre, 0.5, [.. problem.Scales.Select(scale => scale * random.NextSigned())]);
        double[] here = new double[n], there = new double[n], jacobian = new double[n * (n + field.FreeCount)];
        field.Evaluate(generic, here);
        for (int k = 0; k < MostNewtonSteps; k++)
        {
            field.Linearize(Vectors.Along(generic, 1, shift), there, jacobian);
            for (int i = 0; i < n; i++)
                jacobian.AsSpan(i * (n + field.FreeCount), n).CopyTo(lu.Matrix[(i * n)..]);
            if (!lu.Factor())
                return null;
            double[] correction = Vectors.Difference(here, there);
            lu.Solve(correction);
            Vectors.AddScaled(shift, 1, correction);
            if (Vectors.ScaledSize(correction, problem.Scales) < Converged)
                return Symmetries.AreCopies(field, centre, Vectors.Along(centre, 1, shift), problem.Scales) ? shift : null;
        }
        return null;
    }
}
