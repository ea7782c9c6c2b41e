using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>Compares cycles without regard to phase or mesh: by parameter, period and the extent of each variable.</summary>
internal static class CycleShape
{
    /// <summary>The shapes of two computations of one cycle agree to this.</summary>
    public const double Same = 1e-3;

    // The polygon through a branch's points strays from the branch by less than this part of a side.
    private const double Sag = 0.2;

    /// <summary>Scaled coordinates; the period counts as if the cycle had been run through so many times.</summary>
    public static double[] Of(BranchPoint point, Problem problem, double loops = 1)
    {
        Cycle cycle = point.Cycle!;
        int n = problem.Dimension;
        var shape = new double[(3 * n) + 1 + point.Parameters.Length];
        for (int i = 0; i < n; i++)
            (shape[i], shape[n + i], shape[(2 * n) + i]) = (cycle.Minimum[i] / problem.Scales[i], cycle.Maximum[i] / problem.Scales[i], cycle.Mean[i] / problem.Scales[i]);
        shape[3 * n] = Math.Log(cycle.Period * loops);
        for (int k = 0; k < point.Parameters.Length; k++)
            shape[(3 * n) + 1 + k] = point.Parameters[k] / problem.Ranges[k].Width;
        return shape;
    }

    /// <summary>Whether two special points of one kind are the same. A loop's period and means depend on where it was cut off.</summary>
    public static bool AreOne(SpecialPoint a, SpecialPoint b, Problem problem)
    {
        const double SameParameter = 1e-7, SamePoint = 1e-4, SameLoop = 0.05;
        double[] first = Of(a.Point, problem), second = Of(b.Point, problem);
        Range extremes = ..(2 * problem.Dimension);
        return Math.Abs(first[^1] - second[^1]) < SameParameter + ((a.Error + b.Error) / problem.Ranges[0].Width)
            && (a.Period is null ? Distance(first[extremes], second[extremes]) < SameLoop : Distance(first, second) < SamePoint);
    }

    public static double Distance(double[] a, double[] b) => Length(Vectors.Difference(a, b));

    /// <summary>Whether a cycle lies on the piece of branch between two others.</summary>
    public static bool Between(double[] shape, double[] from, double[] to)
    {
        double[] side = Vectors.Difference(to, from), offset = Vectors.Difference(shape, from);
        double length = Length(side), fraction = length > 0 ? Math.Clamp(Vectors.Dot(offset, side) / (length * length), 0, 1) : 0;
        return Length(Vectors.Along(offset, -fraction, side)) < (Sag * length) + Same;
    }

    private static double Length(double[] vector) => Math.Sqrt(Vectors.Dot(vector, vector));
}
