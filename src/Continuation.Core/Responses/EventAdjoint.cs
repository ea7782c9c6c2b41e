using Continuation.Hybrid;
using Continuation.Maps;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Responses;

/// <summary>
/// The gradient Z of the phase along a cycle with events. A perturbation keeps its phase, so Z is carried backward by the transposes
/// of the matrices that carry perturbations forward, and jumps where they do (Shirasaka, Kurebayashi and Nakao, 2017).
/// </summary>
internal static class EventAdjoint
{
    private const int StepsPerInterval = 2;

    /// <summary>Null if the guess leads to no cycle, or the cycle has a second multiplier at 1.</summary>
    public static Adjoint? Of(Problem problem, double[] guess)
    {
        PeriodicFamily family = new PeriodicFamilies(new ReturnMap(problem)).Of(guess);
        var system = (EventCycleSystem)family.System;
        if ((family.AtSameParameter(guess) ?? family.Nearest(guess)) is not { } cycle || system.SegmentsOf(cycle.U) is not { } segments)
            return null;
        var (shooter, n) = (system.Shooter, problem.Dimension);
        double[] Back(double[] z, Action<double[][]> forward)
        {
            double[][] columns = shooter.Identity(n);
            forward(columns);
            return [.. columns.Select(column => Vectors.Dot(z, column))];
        }

        void Across(int k, double[][] columns)
        {
            var (segment, next) = (segments[k], segments[(k + 1) % segments.Length]);
            shooter.Field.Saltate(segment.Surface, segment.End, segment.Parameters, system.EndSlope(segment), system.StartSlope(next), columns);
        }

        double[][] monodromy = shooter.Identity(n);
        foreach (var (k, segment) in segments.Index())
        {
            shooter.Propagate(segment, monodromy);
            Across(k, monodromy);
        }

        if (LeftEigenvector(monodromy, system.StartSlope(segments[0])[..n], problem.Scales) is not { } z)
            return null;

        // Z at the end of each step, and at the start of each next segment.
        double[][][] atEnds = [.. segments.Select(segment => new double[segment.Pieces.Count][])];
        var after = new double[segments.Length][];
        double error = system.Accuracy;
        foreach (var (k, segment) in segments.Index().Reverse())
        {
            after[k] = z;
            z = Back(z, columns => Across(k, columns));
            foreach (var (step, piece) in segment.Pieces.Index().Reverse())
            {
                atEnds[k][step] = z;
                error = Math.Max(error, Math.Abs(Vectors.Dot(z, shooter.Field.Slope(piece.At(piece.Curve.End), piece.Free)) - 1));
                z = Back(Back(z, columns => shooter.Propagate(piece, columns)), columns => shooter.PropagateAcrossSwitch(segment, step, columns));
            }
        }

        double[] Gradient(int k, double time)
        {
            int step = segments[k].PieceAt(time);
            return Back(atEnds[k][step], columns => shooter.Propagate(segments[k].Pieces[step], columns, time));
        }

        var orbit = new EventOrbit(problem, segments, shooter.Field);
        return new(orbit.Frame(StepsPerInterval), new(orbit.Discretize(Gradient, after, orbit.Mesh(StepsPerInterval)), n, 1), error);
    }

    /// <summary>Solves Mᵀ z = z with z · f = 1, as (I - Mᵀ + c fᵀ) z = c, where c is f in the metric of the scales.</summary>
    private static double[]? LeftEigenvector(double[][] columns, double[] slope, double[] scales)
    {
        int n = slope.Length;
        double[] z = [.. slope.Select((rate, i) => rate / (scales[i] * scales[i]))];
        Vectors.Scale(z, 1 / Vectors.Dot(z, slope));
        var lu = new DenseLu(n);
        for (int at = 0; at < n * n; at++)
        {
            var (i, j) = Math.DivRem(at, n);
            lu.Matrix[at] = (i == j ? 1 : 0) - columns[i][j] + (z[i] * slope[j]);
        }

        if (!lu.Factor())
            return null;
        lu.Solve(z);
        return z;
    }
}
