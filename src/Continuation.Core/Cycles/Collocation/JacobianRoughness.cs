using System.Runtime.Intrinsics;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// Subdivides a mesh where the Jacobian changes too abruptly for it, as at a rounded kink. The orbit hardly shows such a place, so the
/// monitor passes over it, but the multipliers integrate the Jacobian and come out as noise. This is adaptive quadrature of each of its
/// entries along the orbit: Gauss's rule against Lobatto's, which has the same order and also sees the ends of an interval.
/// </summary>
internal sealed class JacobianRoughness(VectorField field)
{
    // Enough to resolve a feature a thousandth of an interval wide. A true kink is never resolved.
    private const int MostDepth = 10;

    // A piece is at most so many times as long as its neighbours, or the monitor's differences would mean nothing.
    private const double Grading = 2.5;

    private const double Rounding = 1e-13;

    // The four nodes of Gauss and the five of Lobatto, in three vectors.
    private const int VectorsPerEntry = 3;

    private static readonly double[] Nodes = [.. CollocationScheme.Gauss.Nodes, 0, 0.17267316464601146, 0.5, 0.8273268353539885, 1, 1, 1, 1];

    private static readonly Lanes[] GaussLessLobatto =
    [
        Vector256.Create(0.17392742256872692, 0.32607257743127305, 0.32607257743127305, 0.17392742256872692),
        -Vector256.Create(1.0 / 20, 49.0 / 180, 16.0 / 45, 49.0 / 180),
        -Vector256.Create(1.0 / 20, 0, 0, 0),
    ];

    private readonly Lanes[] states = new Lanes[VectorsPerEntry * field.Dimension];
    private readonly Lanes[] slopes = new Lanes[VectorsPerEntry * field.Dimension];
    private readonly Lanes[] entries = new Lanes[VectorsPerEntry * field.Pattern.Length];

    /// <summary>Positions with more added, until no interval errs in a multiplier by more than the tolerance. The same array if none does.</summary>
    public double[] Resolve(OrbitFrame frame, double[] positions, double tolerance)
    {
        // The two halves of a symmetric mesh stay alike.
        int halves = frame.Symmetry is null ? 1 : 2, count = (positions.Length - 1) / halves;
        field.SetFree(frame.Orbit.Parameters);
        List<double> mesh = [positions[0]];
        for (int k = 0; k < count; k++)
            Divide(frame, positions[k], positions[k + 1], tolerance, 0, mesh);
        if (mesh.Count == count + 1)
            return positions;

        double Duration(int k) => frame.Orbit.TimeAt(mesh[k + 1]) - frame.Orbit.TimeAt(mesh[k]);
        void Halve(int k) => mesh.Insert(k + 1, (mesh[k] + mesh[k + 1]) / 2);
        for (int k = 0; k < mesh.Count - 1; k++)
        {
            // An interval so short that it is lost in the rounding of the period would be graded toward without end.
            int intervals = mesh.Count - 1;
            if (!(Duration(k) > Rounding * frame.Orbit.Period))
                return positions;
            if (Duration(k) > Grading * Math.Min(Duration((k + 1) % intervals), Duration((k + intervals - 1) % intervals)))
            {
                Halve(k);
                k = Math.Max(-1, k - 2);
            }
        }
        while ((mesh.Count - 1) * halves % Simd.Width != 0)
            Halve(Enumerable.Range(0, mesh.Count - 1).MaxBy(Duration));
        return halves == 1 ? [.. mesh] : [.. mesh, .. mesh.Skip(1).Select(position => position + (frame.Layout.Intervals / 2))];
    }

    private void Divide(OrbitFrame frame, double from, double to, double tolerance, int depth, List<double> mesh)
    {
        if (depth < MostDepth && Error(frame, from, to) > tolerance)
        {
            Divide(frame, from, (from + to) / 2, tolerance, depth + 1, mesh);
            Divide(frame, (from + to) / 2, to, tolerance, depth + 1, mesh);
        }
        else
        {
            mesh.Add(to);
        }
    }

    private double Error(OrbitFrame frame, double from, double to)
    {
        PiecewiseOrbit orbit = frame.Orbit;
        double start = orbit.TimeAt(from), duration = orbit.TimeAt(to) - start;
        Span<double> values = Simd.Scalars(states);
        for (int node = 0; node < Nodes.Length; node++)
        {
            double position = orbit.PositionAt(start + (Nodes[node] * duration));
            int j = Math.Min((int)position, orbit.Intervals - 1);
            for (int i = 0; i < field.Dimension; i++)
                values[(i * Nodes.Length) + node] = PiecewiseOrbit.Evaluate(orbit.Polynomial(j, i), position - j);
        }
        field.Linearize(states, slopes, entries, VectorsPerEntry);

        // In a stiff interval only the relative error matters.
        double error = 0, size = 1;
        for (int e = 0; e < field.Pattern.Length; e++)
        {
            var (row, column) = field.Pattern[e];
            if (column >= field.Dimension)
                continue;
            ReadOnlySpan<Lanes> entry = entries.AsSpan(e * VectorsPerEntry, VectorsPerEntry);
            double unit = duration * frame.Scales[column] / frame.Scales[row];
            Lanes difference = (entry[0] * GaussLessLobatto[0]) + (entry[1] * GaussLessLobatto[1]) + (entry[2] * GaussLessLobatto[2]);
            error = Math.Max(error, unit * Math.Abs(Vector256.Sum(difference)));
            size = Math.Max(size, unit * Simd.Largest(Vector256.Abs(entry[0])));
        }
        return error / size;
    }
}
