using System.Numerics;
using Continuation.Cycles.Collocation;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Cycles.Floquet;

/// <summary>
/// Where a cycle lingers at a saddle-focus, its multipliers oscillate with the angle through which it spirals there, and each half turn
/// may bring a pair of folds or doublings (Shilnikov). The orbit's shape hardly shows this, so the steps must keep count of it.
/// </summary>
internal sealed class SpiralStepLimit(VectorField field)
{
    // An orbit lingers if, at its slowest, a whole period would take it fewer than so many amplitudes. For a circle it is 2π.
    private const double Lingering = 3;

    // Time counts as spent at the equilibrium within this part of the amplitude.
    private const double Near = 0.5;

    // An orbit that circles it has at least this part of the speed that the frequency gives. A canard that drifts past has not.
    private const double Circling = 0.1;

    // The most that one step may add to the angle.
    private const double LargestWinding = 0.7;

    private readonly EigenvalueBounds eigenvalues = new(field);

    public double LongestStep(ContinuationPoint from)
    {
        var frame = OrbitFrame.Of(from);
        if (field.Dimension < 3 || frame.Slowest() is not (var slowest, < Lingering))
            return double.PositiveInfinity;
        PiecewiseOrbit orbit = frame.Orbit;
        field.SetFree(orbit.Parameters);
        double[] slowState = orbit.MeshPoint(slowest);
        if (new RootFinder(field, frame.Scales).Find(slowState) is not { } centre || frame.RelativeDistance(centre, slowState) > Near)
            return double.PositiveInfinity;
        EquilibriumSpectrum? saddle = eigenvalues.At([.. centre, from.U[^1]], [.. frame.Scales, 0], () => null, critical: field.Dimension);
        if (saddle is null || saddle.Unstable == 0 || saddle.Unstable == saddle.Eigenvalues.Length)
            return double.PositiveInfinity;

        Complex[] leading = saddle.Eigenvalues[(saddle.Unstable - 1)..(saddle.Unstable + 1)];
        double frequency = leading.Max(value => Math.Abs(value.Imaginary)), lengthening = 0;
        for (int j = 0; frequency > 0 && j < orbit.Intervals; j++)
        {
            double distance = frame.RelativeDistance(centre, orbit.MeshPoint(j));
            double speed = frame.RelativeDistance(orbit.MeshPoint(j), orbit.MeshPoint((j + 1) % orbit.Intervals)) / orbit.Durations[j];
            if (distance < Near && speed > Circling * frequency * distance)
                lengthening += orbit.Durations[j] * from.Tangent[frame.Layout.LogDurationIndex(j)];
        }
        return LargestWinding * frame.Norm(from.Tangent) / (frequency * Math.Abs(lengthening));
    }
}
