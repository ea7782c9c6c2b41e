using System.Collections.Immutable;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Identity;

/// <summary>Coordinates for the points of a branch that do not depend on mesh, phase or truncation, so that two computations can be compared.</summary>
internal sealed class Signature(Problem problem, BranchKind kind)
{
    /// <summary>Any two computations of one cycle agree to this.</summary>
    public const double SameCycle = 1e-3;

    // Near a homoclinic orbit or a pitchfork other cycles are as near as that, so a proof of identity asks for more.
    private const double ProvenCycle = 5e-5;

    // Ten times the corrector's tolerance. The two halves of an imperfect pitchfork may be hardly further apart.
    private const double SameEquilibrium = 1e-7;

    // Two computations of a fold or a Hopf point agree to this, even where it is nearly degenerate.
    private const double SameBifurcation = 1e-6;

    public Problem Problem => problem;

    /// <summary>Whether the cycles have no mesh, so that only the measuring of their extremes has errors.</summary>
    public bool IsOfShooting { get; init; }

    /// <summary>Two computations of one point agree to this.</summary>
    public double Same => kind switch
    {
        BranchKind.Equilibrium => SameEquilibrium,
        BranchKind.BranchPointCurve when problem.IsMap => ProvenCycle,
        _ when kind.IsCurveOfEquilibria || problem.IsMap => SameBifurcation,
        _ => IsOfShooting ? ProvenCycle / 5 : SameCycle,
    };

    /// <summary>Whether agreement can prove that two points are one. Loops of several pulses agree with each other in all that is compared.</summary>
    public bool CanProve => kind != BranchKind.HomoclinicCurve;

    /// <summary>The signature of a cycle: its parameters, period, and each variable's extremes and mean.</summary>
    public static double[] OfCycle(BranchPoint point, Problem problem)
    {
        Cycle cycle = point.Cycle!;
        int n = problem.Dimension;
        var coordinates = new double[(3 * n) + 1 + point.Parameters.Length];
        for (int i = 0; i < n; i++)
        {
            // A variable's typical size may be that at rest, and far below its swing.
            double swing = cycle.Maximum[i] - cycle.Minimum[i], middle = cycle.Minimum[i] + (swing / 2), unit = double.Hypot(problem.Scales[i], swing / 2);
            coordinates[i] = Math.Asinh(swing / problem.Scales[i]);
            coordinates[n + i] = Math.Asinh(middle / unit);
            coordinates[(2 * n) + i] = (cycle.Mean[i] - middle) / unit;
        }
        coordinates[3 * n] = Math.Log(cycle.Period);
        for (int k = 0; k < point.Parameters.Length; k++)
            coordinates[(3 * n) + 1 + k] = problem.Ranges[k].Coordinate(point.Parameters[k]);
        return coordinates;
    }

    public static double BetweenCycles(BranchPoint a, BranchPoint b, Problem problem) => Polygon.Distance(OfCycle(a, problem), OfCycle(b, problem));

    /// <summary>The agreement with a point that proves identity.</summary>
    public double Proof(BranchPoint point) => Math.Min(Same, ProvenCycle + (point.Cycle?.Error ?? 0));

    public double[] Of(BranchPoint point)
    {
        if (problem is { IsMap: true, Ranges.Length: 2 })
            return OnCurveOfMap(point);
        if (kind is not (BranchKind.Equilibrium or BranchKind.HomoclinicCurve) && !kind.IsCurveOfEquilibria)
            return point.Cycle!.Segments is { } segments ? WithEvents(OfCycle(point, problem), segments) : OfCycle(point, problem);
        int n = problem.Dimension, blocks = kind == BranchKind.HomoclinicCurve ? 3 : 1;
        var coordinates = new double[(blocks * n) + point.Parameters.Length];
        for (int block = 0; block < blocks; block++)
        {
            ImmutableArray<double> state = (block == 1 ? point.Cycle?.Minimum : block == 2 ? point.Cycle?.Maximum : null) ?? point.State;
            for (int i = 0; i < n; i++)
                coordinates[(block * n) + i] = Math.Asinh(state[i] / problem.Scales[i]);
        }
        for (int k = 1; k <= point.Parameters.Length; k++)
            coordinates[^k] = problem.Ranges[^k].Coordinate(point.Parameters[^k]);
        return coordinates;
    }

    /// <summary>Whether two points, each solved for on its own, are one solution.</summary>
    public bool AreSame(BranchPoint a, BranchPoint b) => Polygon.Distance(Of(a), Of(b)) < Proof(a) && ShareAState(a, b);

    /// <summary>Whether two special points are one, met on two branches or twice on one.</summary>
    public static bool AreSame(Bifurcation a, Bifurcation b, Problem problem)
    {
        // Where several branches meet, Newton's method is singular, and the state is known so many times less well than the parameters.
        const double SameJunction = 1e-5, StateSlack = 50;

        // Both were located on fine meshes.
        const double SameParameter = 1e-7, SameFineCycle = 1e-4;

        // A saddle-node loop has the extent of the last loop before it.
        const double SameLoop = 0.02;

        if (a == b || a.Kind != b.Kind || a.Kind is SpecialKind.HC or SpecialKind.SNIC)
            return a == b;
        if (a.Kind.IsOnCurveOfLoops)
        {
            var loops = new Signature(problem, BranchKind.HomoclinicCurve);
            return Polygon.Distance(loops.Of(a.Point), loops.Of(b.Point)) < SameLoop;
        }
        if (a.Point.Cycle is not null)
        {
            // A map has folds and branch points both of fixed and of periodic points.
            if (b.Point.Cycle is null)
                return false;
            double apart = BetweenCycles(a.Point, b.Point, problem), gap = Math.Abs(a.Point.Parameters[0] - b.Point.Parameters[0]);
            bool sameParameter = gap < (SameParameter * problem.Ranges[0].WidthAt(a.Point.Parameters[0])) + a.Special.Error + b.Special.Error;
            bool agree = a.IsJunction
                ? apart < SameCycle && (!a.Kind.IsOnCurveOfOrbits || gap < SameJunction * problem.Ranges[0].Width / 10 || sameParameter)
                : sameParameter && apart < SameFineCycle;
            return agree && ShareAState(a.Point, b.Point);
        }

        double[] scales = Vectors.Times(a.IsJunction ? StateSlack : 1, problem.SizesAt(a.Point.State));
        double distance = Math.Max(
            Vectors.ScaledDistance(a.Point.State.AsSpan(), b.Point.State.AsSpan(), scales),
            problem.ParameterDistance(a.Point.Parameters.AsSpan(), b.Point.Parameters.AsSpan()));
        return a.IsJunction
            ? distance < SameJunction
            : distance < SameBifurcation && !(Math.Abs((a.Special.Period / b.Special.Period) - 1 ?? 0) > SameJunction);
    }

    /// <summary>Resets fix the extremes, and may fix the means too. The mean state after the events tells such cycles apart.</summary>
    private double[] WithEvents(double[] coordinates, double[] segments)
    {
        int n = problem.Dimension;
        for (int i = 0; i < n; i++)
            coordinates[(2 * n) + i] += Math.Asinh(segments.Chunk(n + 2).Average(point => point[i]) / problem.Scales[i]);
        return coordinates;
    }

    /// <summary>A curve of a map may be of fixed or of periodic points. The mean of an angle depends on the point that comes first.</summary>
    private double[] OnCurveOfMap(BranchPoint point) =>
    [
        .. (point.Cycle?.Mean ?? point.State).Select((mean, i) => problem.Formulation!.Turns[i] > 0 ? 0 : Math.Asinh(mean / problem.Scales[i])),
        point.Cycle?.Period ?? 1,
        .. problem.Ranges.Zip(point.Parameters, (range, value) => range.Coordinate(value)),
    ];

    /// <summary>Waves that travel opposite ways round a ring have one signature, but neither's orbit passes through the other's state.</summary>
    private static bool ShareAState(BranchPoint a, BranchPoint b)
    {
        if (a.Cycle is not { Orbit: { } orbit } cycle || !a.Eigenvalues.IsEmpty)
            return true;
        double[] swings = [.. cycle.Maximum.Zip(cycle.Minimum, (most, least) => most - least + (SameCycle * (Math.Abs(most) + Math.Abs(least))))];
        double least = SameCycle * swings.Max();
        return Polygon.Holds(orbit, b.State, [.. swings.Select(swing => Math.Max(swing, least))], SameCycle);
    }
}
