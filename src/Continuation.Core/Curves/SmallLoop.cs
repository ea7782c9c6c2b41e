using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Curves;

/// <summary>
/// The homoclinic orbit beside a Bogdanov-Takens point, to leading order. Take a Hopf point C of frequency ω near it, the saddle S
/// that coexists with C, and the neutral saddle N opposite C on the Hopf curve. By Melnikov's integral the loop's saddle, in
/// state and parameters, lies 6/7 of the way from N to S, and the loop is S + (3/2)(C - S) sech²(ωt/2).
/// This needs no transformation of the parameters to those of the normal form.
/// </summary>
internal static class SmallLoop
{
    private const double Melnikov = 6.0 / 7, Height = 1.5;

    // ωt runs to ± this, where the loop is within 2e-5 of its saddle.
    private const double HalfDuration = 12;

    private const int Intervals = 64;

    /// <summary>The loop whose Hopf point is at a given scaled distance, and its saddle as an orbit on the same mesh.</summary>
    public static (double[] Loop, double[] Centre)? Beside(Problem problem, BranchPoint point, double distance)
    {
        int n = problem.Dimension;
        double[] origin = [.. point.State, .. point.Parameters];
        var fold = new FoldSystem(problem);
        BorderedFrame frame = fold.FrameAt(origin);
        double[] scales = frame.ExpansionScales;
        if (fold.NullVectors(fold.Expand(origin, scales), frame) is not var (q, p, generalized))
            return null;
        if (HopfNear(problem, point, distance) is not var (hopf, frequency))
            return null;

        // Along q the equilibria at C's parameters are the roots of a quadratic, one of which is C.
        LocalExpansion f = fold.Expand(hopf, scales);
        double linear = Vectors.Dot(p, f.A.Times(q));
        double gap = -2 * linear / Vectors.Dot(p, f.B(q, q));
        double[] saddle = [.. hopf.Select((value, i) => value + (i < n ? gap * q[i] * scales[i] : 0))];
        saddle = [.. saddle.Select((value, i) => (Melnikov * value) + ((1 - Melnikov) * ((2 * origin[i]) - hopf[i])))];
        if (!ToEquilibrium(fold, scales, saddle))
            return null;

        double[] mesh = PiecewiseOrbit.EvenPositions(Intervals, 2 * HalfDuration / frequency / Intervals, -HalfDuration / frequency);
        double[] Loop(double size) => PiecewiseOrbit.Discretize(
            (time, state) =>
            {
                double height = size / Math.Pow(Math.Cosh(frequency * time / 2), 2);
                double speed = -height * frequency * Math.Tanh(frequency * time / 2);
                for (int i = 0; i < n; i++)
                    state[i] = saddle[i] + (scales[i] * ((height * q[i]) + (speed * generalized[i])));
            },
            n,
            mesh,
            saddle.AsSpan(n));
        return (Loop(-Height * gap), Loop(0));
    }

    private static (double[] StateAndParameters, double Frequency)? HopfNear(Problem problem, BranchPoint point, double distance)
    {
        int n = problem.Dimension;
        var system = new HopfSystem(problem);
        var corrector = new Corrector(system);
        double[] u = [.. point.State, 0, .. point.Parameters];
        BorderedFrame frame = system.FrameAt(u);
        if (corrector.Solve(u, frame, Vectors.Unit(u.Length, n), Corrector.StepTolerance) is not { } start)
            return null;
        double[]? hopf = corrector.Solve(Vectors.Along(start.U, distance, start.Tangent), frame, start.Tangent, Corrector.StepTolerance)?.U;
        return hopf?[n] > 0 ? ([.. hopf[..n], .. hopf[^2..]], Math.Sqrt(hopf[n])) : null;
    }

    /// <summary>Newton's method in state and parameters, whichever pivot best: at fixed parameters it would be nearly singular.</summary>
    private static bool ToEquilibrium(FoldSystem fold, double[] scales, double[] u)
    {
        const int Iterations = 4;
        int n = fold.Problem.Dimension;
        double[] step = new double[n + 2];
        var lu = new WideLu(n, n + 2);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            fold.Field.SetFree(u.AsSpan(n));
            fold.Field.Linearize(u.AsSpan(0, n), step, lu.Matrix);
            if (!lu.Factor(scales))
                return false;
            lu.Solve(step);
            for (int i = 0; i < u.Length; i++)
                u[i] -= step[i] * scales[i];
        }
        return Vectors.AllFinite(u);
    }
}
