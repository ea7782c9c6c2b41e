using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Identity;

/// <summary>Where the equations repeat over a shift of the state, as with an angle and 2π, a solution and its shifted copies are one.</summary>
internal sealed class PeriodicCopies(Problem problem)
{
    // The shortest shift that is looked for, in scaled variables.
    private const double LeastShift = 0.01;

    // Equilibria are known to ten digits, and so is the shift between two.
    private const double Agreement = 1e-6;

    private readonly VectorField field = problem.NewField();

    /// <summary>Whether one state is a copy of another, at the field's present parameters: the rates agree at random offsets from the two.</summary>
    public static bool AreCopies(VectorField field, ReadOnlySpan<double> state, ReadOnlySpan<double> other, double[] scales)
    {
        if (Vectors.ScaledDistance(state, other, scales) < LeastShift)
            return false;
        var random = new SeededRandom(1);
        double[] here = new double[scales.Length], there = new double[scales.Length];
        foreach (int multiple in (int[])[1, -1, 2])
        {
            double[] offset = [.. scales.Select(scale => scale * random.NextSigned())];
            field.Evaluate(Vectors.Along(offset, 1, state), here);

            // Two pieces of a broken line look alike too, but a period also holds when it is taken again, and backward.
            double[] shift = Vectors.Times(multiple, Vectors.Difference(other, state));
            field.Evaluate(Vectors.Along(Vectors.Along(offset, 1, state), 1, shift), there);
            if (here.Where((value, i) => !(Math.Abs(value - there[i]) <= Agreement * Math.Abs(value))).Any())
                return false;
        }
        return true;
    }

    /// <summary>The copy of a point that lies beside the piece of curve between two others, or null if there is none but the point itself.</summary>
    public BranchPoint? Beside(BranchPoint point, BranchPoint from, BranchPoint to)
    {
        double[] place = Place(point), start = Place(from), end = Place(to), side = Vectors.Difference(end, start);
        if (!Polygon.IsOnSide(place, start, end, Signature.SameCycle))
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

    private double[] Place(BranchPoint point) => [point.Parameters[0] / problem.Ranges[0].Width, point.Parameters[^1] / problem.Ranges[^1].Width];

    /// <summary>The shift near a guess over which the equations repeat: Newton's method on f(y + shift) = f(y), at a generic y.</summary>
    private double[]? Period(ReadOnlySpan<double> centre, double[] guess)
    {
        var random = new SeededRandom(2);
        double[] generic = Vectors.Along(centre, 0.5, [.. problem.Scales.Select(scale => scale * random.NextSigned())]), rates = new double[generic.Length];
        field.Evaluate(generic, rates);
        if (RateMatch.Solve(field, rates, Vectors.Along(generic, 1, guess), problem.Scales) is not { } image)
            return null;
        double[] shift = Vectors.Difference(image, generic);
        return AreCopies(field, centre, Vectors.Along(centre, 1, shift), problem.Scales) ? shift : null;
    }
}
