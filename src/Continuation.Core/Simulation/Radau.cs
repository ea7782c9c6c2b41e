using System.Runtime.Intrinsics;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Simulation;

/// <summary>
/// Collocation at the three Radau IIA points: order 5 and L-stable, for stiff stretches (Hairer and Wanner, section IV.8).
/// In the eigenvectors of the method's matrix, the simplified Newton iteration splits into one real and one complex system.
/// The error is taken from the defect inside the step, not only at its start as is usual: a stiff variable can be right at
/// both ends of a long step and wrong between them, and spikes and events are read from between them.
/// </summary>
internal sealed class Radau(VectorField field, ErrorNorm norm, ScaledJacobian jacobian)
{
    // (4 ∓ √6) / 10.
    private const double C1 = 0.15505102572168222, C2 = 0.6449489742783178;

    // The eigenvalues of the inverse of the method's matrix: Gamma and Alpha ± i Beta.
    private const double Gamma = 3.637834252744496, Alpha = 2.6810828736277523, Beta = 3.050430199247411;

    // Here the filtered defect equals the polynomial's greatest error, within a third, in both the stiff and the smooth limit.
    private const double DefectPoint = 0.4;

    // The defect at the start, where no stage lies, shows a brief transient. For a smooth solution this weight makes it
    // agree with the other.
    private const double StartWeight = 1.0 / 3;

    // Newton's error is left well below that of the method; if that takes more iterations, a shorter step is cheaper.
    private const double NewtonTolerance = 0.02;
    private const int MostIterations = 7;

    // After a first correction this small, in units of the tolerance, a second would be rounding.
    private const double NegligibleCorrection = 1e-4;

    private static readonly double Root6 = Math.Sqrt(6);

    private readonly int n = field.Dimension;
    private readonly SquareSolver real = new(field.Sparsity), complex = new(field.Sparsity, isComplex: true);

    // The three stages' offsets from the start of the step, one after another; then those of the last accepted step.
    private readonly double[] offsets = new double[3 * field.Dimension], acceptedOffsets = new double[3 * field.Dimension];
    private readonly double[] slopes = new double[3 * field.Dimension], stage = new double[field.Dimension];
    private readonly double[] realPart = new double[field.Dimension], complexPart = new double[2 * field.Dimension];
    private readonly Lanes[] stages = new Lanes[field.Dimension], stageSlopes = new Lanes[field.Dimension];
    private double acceptedLength, factoredLength;

    /// <summary>The collocation points, as fractions of a step.</summary>
    public static ReadOnlySpan<double> Nodes => [C1, C2, 1];

    /// <summary>The method's matrix (Hairer and Wanner, section IV.5).</summary>
    public static double[,] ButcherMatrix { get; } =
    {
        { (88 - (7 * Root6)) / 360, (296 - (169 * Root6)) / 1800, (-2 + (3 * Root6)) / 225 },
        { (296 + (169 * Root6)) / 1800, (88 + (7 * Root6)) / 360, (-2 - (3 * Root6)) / 225 },
        { (16 - Root6) / 36, (16 + Root6) / 36, 1.0 / 9 },
    };

    /// <summary>The factor by which the last Newton iteration shrank the correction.</summary>
    public double Contraction { get; private set; }

    /// <summary>Forgets the last step, which otherwise is extrapolated to start the iteration.</summary>
    public void Forget() => acceptedLength = 0;

    /// <summary>To be called when the Jacobian has moved.</summary>
    public void DiscardFactors() => factoredLength = 0;

    /// <summary>
    /// Fills in the end state and slope of a step, and returns its error in units of the tolerance; NaN if Newton's
    /// method fails.
    /// </summary>
    public double Attempt(TimeStep step)
    {
        if (!Factor(step.Length) || !Collocate(step))
            return double.NaN;
        for (int i = 0; i < n; i++)
            step.EndState[i] = step.StartState[i] + offsets[(2 * n) + i];
        field.EvaluateAt(step.End, step.EndState, step.EndSlope);
        return double.IsFinite(norm.Of(step.EndSlope)) ? Error(step) : double.NaN;
    }

    public void Accept(TimeStep step)
    {
        offsets.CopyTo(acceptedOffsets, 0);
        acceptedLength = step.Length;
    }

    /// <summary>The collocation polynomial at a fraction of the last step.</summary>
    public void Interpolate(TimeStep step, double fraction, Span<double> state)
    {
        Combine(Basis(fraction), offsets, state);
        for (int i = 0; i < n; i++)
            state[i] += step.StartState[i];
    }

    private bool Factor(double h)
    {
        // A step that was meant to repeat the last differs from it by the rounding of the time.
        const double SameLength = 1e-3;
        if (Math.Abs(h - factoredLength) <= SameLength * h)
            return true;
        factoredLength = real.Factor(jacobian.Matrix, -h, Gamma) && complex.Factor(jacobian.Matrix, -h, Alpha, -Beta) ? h : 0;
        return factoredLength != 0;
    }

    private bool Collocate(TimeStep step)
    {
        Array.Clear(offsets);
        for (int s = 0; s < 3 && acceptedLength > 0; s++)
        {
            (double a, double b, double c) = Basis(1 + (Nodes[s] * step.Length / acceptedLength));
            Combine((a, b, c - 1), acceptedOffsets, offsets.AsSpan(s * n, n));
        }

        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (field.SuitsLanes)
                EvaluateStagesTogether(step.StartState);
            else
                EvaluateStages(step);
            double correction = Correct(step.Length);
            Contraction = correction / previous;
            if (correction < (iteration == 0 ? NegligibleCorrection : NewtonTolerance / 2))
                return true;
            if (!(Contraction < 1))
                return false;
            if (iteration > 0 && correction * Contraction / (1 - Contraction) < NewtonTolerance)
                return true;
            previous = correction;
        }
        return false;
    }

    private void EvaluateStages(TimeStep step)
    {
        for (int s = 0; s < 3; s++)
        {
            for (int i = 0; i < n; i++)
                stage[i] = step.StartState[i] + offsets[(s * n) + i];
            field.EvaluateAt(s == 2 ? step.End : step.Start + (Nodes[s] * step.Length), stage, slopes.AsSpan(s * n, n));
        }
    }

    private void EvaluateStagesTogether(double[] start)
    {
        for (int i = 0; i < n; i++)
            stages[i] = Simd.All(start[i]) + Vector256.Create(offsets[i], offsets[n + i], offsets[(2 * n) + i], 0);
        field.Evaluate(stages, stageSlopes, 1);
        for (int i = 0; i < n; i++)
            (slopes[i], slopes[n + i], slopes[(2 * n) + i]) = (stageSlopes[i][0], stageSlopes[i][1], stageSlopes[i][2]);
    }

    // One Newton correction of the offsets; returns its size.
    private double Correct(double h)
    {
        ReadOnlySpan<double> weights = jacobian.Weights;
        for (int i = 0; i < n; i++)
        {
            (double f0, double f1, double f2) = ToEigenbasis(slopes[i], slopes[n + i], slopes[(2 * n) + i]);
            (double w0, double w1, double w2) = ToEigenbasis(offsets[i], offsets[n + i], offsets[(2 * n) + i]);
            realPart[i] = weights[i] * ((h * f0) - (Gamma * w0));
            complexPart[2 * i] = weights[i] * ((h * f1) - (Alpha * w1) - (Beta * w2));
            complexPart[(2 * i) + 1] = weights[i] * ((h * f2) + (Beta * w1) - (Alpha * w2));
        }
        real.Solve(realPart);
        complex.Solve(complexPart);
        for (int i = 0; i < n; i++)
        {
            double unit = 1 / weights[i];
            (double z0, double z1, double z2) = FromEigenbasis(unit * realPart[i], unit * complexPart[2 * i], unit * complexPart[(2 * i) + 1]);
            offsets[i] += z0;
            offsets[n + i] += z1;
            offsets[(2 * n) + i] += z2;
            stage[i] = Math.Max(Math.Abs(z0), Math.Max(Math.Abs(z1), Math.Abs(z2)));
        }
        return norm.Of(stage);
    }

    private double Error(TimeStep step)
    {
        Interpolate(step, DefectPoint, stage);
        field.EvaluateAt(step.Start + (DefectPoint * step.Length), stage, realPart);
        double inside = FilteredDefect(step.Length, DefectPoint, realPart);
        return Math.Max(inside, StartWeight * FilteredDefect(step.Length, 0, step.StartSlope));
    }

    // The error that the defect at one point would cause over the step.
    private double FilteredDefect(double h, double fraction, double[] slope)
    {
        Combine(BasisSlope(fraction), offsets, stage);
        ReadOnlySpan<double> weights = jacobian.Weights;
        for (int i = 0; i < n; i++)
            realPart[i] = weights[i] * ((h * slope[i]) - stage[i]);
        real.Solve(realPart);
        for (int i = 0; i < n; i++)
            realPart[i] /= weights[i];
        return norm.Of(realPart);
    }

    private void Combine((double A, double B, double C) factors, double[] stages, Span<double> result)
    {
        for (int i = 0; i < n; i++)
            result[i] = (factors.A * stages[i]) + (factors.B * stages[n + i]) + (factors.C * stages[(2 * n) + i]);
    }

    // The Lagrange polynomials of the three nodes that also vanish at 0.
    private static (double, double, double) Basis(double s) =>
        Normalize(s * (s - C2) * (s - 1), s * (s - C1) * (s - 1), s * (s - C1) * (s - C2));

    private static (double, double, double) BasisSlope(double s)
    {
        return Normalize(CubicSlope(C2, 1), CubicSlope(C1, 1), CubicSlope(C1, C2));
        double CubicSlope(double a, double b) => (3 * s * s) - (2 * (a + b) * s) + (a * b);
    }

    private static (double, double, double) Normalize(double a, double b, double c) =>
        (a * (1 / (C1 * (C1 - C2) * (C1 - 1))), b * (1 / (C2 * (C2 - C1) * (C2 - 1))), c * (1 / ((1 - C1) * (1 - C2))));

    private static (double, double, double) ToEigenbasis(double a, double b, double c) => (
        (4.178718591551904 * a) + (0.32768282076106237 * b) + (0.5233764454994495 * c),
        (-4.178718591551904 * a) - (0.32768282076106237 * b) + (0.47662355450055044 * c),
        (0.5028726349457868 * a) - (2.571926949855605 * b) + (0.5960392048282249 * c));

    private static (double, double, double) FromEigenbasis(double a, double b, double c) => (
        (0.09443876248897524 * a) - (0.1412552950209542 * b) + (0.03002919410514742 * c),
        (0.2502131229653333 * a) + (0.20412935229379994 * b) - (0.3829421127572619 * c),
        a + b);
}
