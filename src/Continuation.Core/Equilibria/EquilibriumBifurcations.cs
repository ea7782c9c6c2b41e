using System.Numerics;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>Names what happens at a crossing on a branch of equilibria.</summary>
internal sealed class EquilibriumBifurcations(Problem problem, EquilibriumSystem system)
{
    // Critical eigenvalues whose frequencies agree to this are one multiple eigenvalue.
    private const double SameFrequency = 1e-5;

    /// <summary>None if the crossing is only a node turning into a focus; more than one only if bifurcations coincide.</summary>
    public IEnumerable<Landmark> At(Crossing crossing)
    {
        bool singular = crossing.Flips(EquilibriumReading.DeterminantTest);
        if (!singular && crossing.CountChange == 0 && !crossing.Reorients && !crossing.Trades)
            yield break;
        var indicator = singular ? Crossing.ByTest(EquilibriumReading.DeterminantTest)
            : crossing.CountChange != 0 ? Crossing.ByMode(crossing.CrossingMode)
            : crossing.Reorients ? Crossing.ByOrientation : ByLostMode(crossing);
        double[] u = crossing.Zero(system, indicator);
        double inside = Math.Clamp(u[^1], problem.Ranges[0].Low, problem.Ranges[0].High);
        if (Math.Abs(inside - u[^1]) < Corrector.StepTolerance * system.ParameterScale)
            u[^1] = inside;
        if (!problem.Contains(u) || system.Examine(u) is not { } reading)
            yield break;

        double length = system.Distance(crossing.Before.U, crossing.After.U);
        double error = system.ParameterScale * (Corrector.FineTolerance + (length * length));

        // Newton's method is singular at a branch point on the edge of the range, and the station there is known only to the bracket.
        foreach (double edge in new[] { problem.Ranges[0].Low, problem.Ranges[0].High }.Where(edge => crossing.Reorients && crossing.After.U[^1] == edge))
            (error, u[^1]) = (error + Math.Abs(u[^1] - edge), edge);
        List<(Complex Before, Complex After)> moves = Match(crossing);
        BranchPoint point = reading.ToPoint(u) with { UnstableDimension = moves.Count(move => move.Before.Real > 0 && move.After.Real > 0) };
        moves.RemoveAll(move => move.Before.Real > 0 == move.After.Real > 0);

        // A pair that crosses through zero is complex only by rounding, or by no more than it moves within the bracket.
        double[] frequencies = [.. moves.Where(move => Math.Abs(move.Before.Imaginary) > 2 * (move.After - move.Before).Magnitude)
            .Select(move => Math.Abs(reading.Eigenvalues.MinBy(value => (value - move.Before).Magnitude).Imaginary))];
        int zeros = moves.Count - frequencies.Length;
        if (singular || crossing.Reorients || zeros > 0)
        {
            bool fold = singular && !crossing.Reorients && crossing.Before.Tangent[^1] * crossing.After.Tangent[^1] <= 0;
            yield return new(
                new(fold ? SpecialKind.SN : SpecialKind.BP, point, error)
                {
                    Note = zeros > 1 ? $"{zeros} eigenvalues pass through zero together, as with a symmetry; not every branch that meets here may be found." : null,
                },
                u,
                crossing.Before.Tangent);
        }

        for (var left = frequencies.ToList(); left.Count > 1;)
        {
            double frequency = left[0];
            int pairs = left.RemoveAll(other => Math.Abs(other - frequency) <= SameFrequency * frequency) / 2;
            if (pairs > 0)
                yield return Hopf(new(SpecialKind.HB, point, error), u, crossing.Before.Tangent, frequency, pairs, singular);
        }
    }

    /// <summary>Each eigenvalue before the crossing with the nearest one after it: some may cross one way while others cross back.</summary>
    private static List<(Complex Before, Complex After)> Match(Crossing crossing)
    {
        List<Complex> after = [.. ((EquilibriumReading)crossing.After.Reading).Eigenvalues];
        List<(Complex, Complex)> moves = [];
        foreach (Complex value in ((EquilibriumReading)crossing.Before.Reading).Eigenvalues)
        {
            Complex nearest = after.MinBy(other => (other - value).Magnitude);
            after.Remove(nearest);
            moves.Add((value, nearest));
        }
        return moves;
    }

    private static Func<Station, SignedLog> ByLostMode(Crossing crossing)
    {
        var (before, after) = Match(crossing).Find(move => move.Before.Real > 0 && move.After.Real <= 0);
        return station => SignedLog.Of(ReferenceEquals(station, crossing.Before) ? before.Real : after.Real);
    }

    private HopfLandmark Hopf(SpecialPoint special, double[] u, double[] tangent, double frequency, int pairs, bool singular)
    {
        int n = problem.Dimension;
        system.Field.SetFree(u.AsSpan(n));
        var form = HopfNormalForm.At(system.Field, u.AsSpan(0, n), [.. problem.Scales.Select((scale, i) => Math.Max(scale, Math.Abs(u[i])))], frequency);
        if (pairs > 1 || singular)
            form = form with { FirstLyapunov = double.NaN };
        return new(
            special with
            {
                Period = Math.Tau / frequency,
                FirstLyapunov = double.IsFinite(form.FirstLyapunov) ? form.FirstLyapunov : null,
                Note = pairs > 1 ? $"{pairs} pairs of eigenvalues cross together, as with a symmetry; more cycles are born here than are followed."
                    : form.FirstLyapunov is 0 or double.NaN ? "Degenerate: the first Lyapunov coefficient does not decide whether it is sub- or supercritical." : null,
            },
            u,
            tangent,
            form);
    }
}
