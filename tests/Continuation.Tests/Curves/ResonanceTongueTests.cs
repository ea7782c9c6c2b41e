using System.Numerics;
using Continuation.Curves;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Tracing;

namespace Continuation.Tests.Curves;

/// <summary>
/// Across the unit circle, w' = (m + ib) w - w |w|² + w̄ᵏ⁻¹ in a frame that makes one turn in k periods, with m = 0.09 - a².
/// Cycles of k turns have (m - s)² + b² = sᵏ⁻², where s = |w|². Their folds bound a tongue with tips at a = ±0.3.
/// </summary>
public class ResonanceTongueTests
{
    [Fact]
    public void AnOddTongueIsTracedOnceRound()
    {
        Branch folds = Folds(5);
        folds.Satisfies(1e-7, (a, b) => Math.Abs(b) - Fold(5, a).B);
        Assert.Equal("Closed Closed", folds.Ends());
        Assert.Equal(2 * Side(5), folds.Length(), 0.005);
    }

    [Fact]
    public void AnEvenTongueEndsAtItsTips()
    {
        Branch folds = Folds(6);
        folds.Satisfies(1e-7, (a, b) => b - Fold(6, a).B);
        Assert.All([folds.Start, folds.End], end => Assert.Contains("6 turns", end.Message));
        Assert.Equal(Side(6), folds.Length(), 0.005);
    }

    /// <summary>The double root s, by iteration on the derivative of the cycles' equation, and the positive b that goes with it.</summary>
    private static (double S, double B) Fold(int turns, double a)
    {
        double m = Math.Max(0, 0.09 - (a * a)), s = Enumerable.Range(0, 60).Aggregate(m, (last, _) => m + ((turns - 2) * Math.Pow(last, turns - 3) / 2));
        return (s, Math.Sqrt(Math.Pow(s, turns - 2) - Math.Pow(m - s, 2)));
    }

    private static double Side(int turns) => Enumerable.Range(-300, 600).Sum(k => double.Hypot(1e-3, Fold(turns, (k + 1) * 1e-3).B - Fold(turns, k * 1e-3).B));

    /// <summary>The curve through the exact fold at a = 0. Slices would take far longer, as they simulate on the torus.</summary>
    private static Branch Folds(int turns)
    {
        string powers = string.Concat(Enumerable.Range(1, turns - 1).Select(j => $"p{j}=p{j - 1}*u+q{j - 1}*v;q{j}=q{j - 1}*u-p{j - 1}*v;"));
        string equations = $"par a=0,b=0;g=1-x^2-y^2;x'=g*x-y;y'=x+g*y;m=0.09-a^2-u^2-v^2;f=1/{turns}+b;p0=1;q0=0;{powers}"
            + $"u'=m*u-f*v+x*p{turns - 1}-y*q{turns - 1};v'=f*u+m*v+x*q{turns - 1}+y*p{turns - 1};init x=1,u=0.2";
        Problem problem = ProblemSetup.Pose(Model.Parse(equations.Replace(';', '\n')), [new("a", -0.4, 0.4), new("b", -0.05, 0.05)]);

        var (s, b) = Fold(turns, 0);
        double phase = -new Complex(s - 0.09, -b).Phase / turns;
        void Locked(double time, Span<double> state)
        {
            var w = Complex.FromPolarCoordinates(Math.Sqrt(s), phase + (time / turns));
            (state[0], state[1], state[2], state[3]) = (Math.Cos(time), Math.Sin(time), w.Real, w.Imaginary);
        }

        double[] u = PiecewiseOrbit.Discretize(Locked, 4, PiecewiseOrbit.EvenPositions(16 * turns, Math.Tau / 16), [0]);
        var seed = new CurveSeed(BranchKind.CycleFoldCurve, new(new(SpecialKind.SNC, new([0], [], 0), 0), u, []), [0, b]);
        return Planes.Holding(problem, TracedCurve.Follow(TracedCurve.StartAt(problem, seed, []), seed, [], _ => { }).Branch).ToDiagram().Branches[0];
    }
}
