using System.Collections.Immutable;
using Continuation.Equilibria;
using Continuation.Reporting.Diagrams;
using Continuation.Simulation;

namespace Continuation.Reporting.Json;

/// <summary>Works out, for a file that states neither, which points are physical and what the outputs are. Over a cycle those need its orbit.</summary>
internal sealed class UnstatedFields(Diagram diagram)
{
    private readonly PhysicalDomain domain = new(diagram.Model, diagram.Ranges);
    private readonly OrbitRefiner refiner = new(diagram);

    public Diagram Add() => diagram with
    {
        Branches = [.. diagram.Branches.Select(branch => branch with { Points = [.. branch.Points.Select(AddTo)] })],
        SpecialPoints = [.. diagram.SpecialPoints.Select(special => special with { Point = AddTo(special.Point) })],
    };

    // The top of a peak lies between the samples.
    private static double Greatest(ImmutableArray<double> times, ImmutableArray<double> values) =>
        values.All(double.IsFinite) ? Peaks.Of(new(times, [values]), 0).Append(values.Max()).Max() : double.NaN;

    private static double Mean(ImmutableArray<double> times, ImmutableArray<double> values) =>
        Enumerable.Range(1, times.Length - 1).Sum(k => (times[k] - times[k - 1]) * (values[k] + values[k - 1]) / 2) / (times[^1] - times[0]);

    private BranchPoint AddTo(BranchPoint point)
    {
        point = point with { Physical = point.Physical && domain.ViolationAt(point) is null };
        return diagram.Model.Outputs.IsEmpty ? point : point with { Outputs = refiner.Outputs.At(point), Cycle = Measured(point) };
    }

    private Cycle? Measured(BranchPoint point)
    {
        // A cycle of zero amplitude has the outputs of its one state.
        if (point.Cycle is { } shrunk && shrunk.Minimum.SequenceEqual(shrunk.Maximum))
        {
            ImmutableArray<double> resting = refiner.Outputs.At(point);
            return shrunk with { OutputMinimum = resting, OutputMaximum = resting, OutputMean = resting };
        }

        if (point.Cycle is not { Orbit: not null } cycle)
            return point.Cycle;
        Orbit orbit = refiner.WithOutputs(point);
        var outputs = orbit.Values[point.State.Length..];
        return cycle with
        {
            OutputMinimum = [.. outputs.Select(values => -Greatest(orbit.Times, [.. values.Select(value => -value)]))],
            OutputMaximum = [.. outputs.Select(values => Greatest(orbit.Times, values))],
            OutputMean = [.. outputs.Select(values => Mean(orbit.Times, values))],
        };
    }
}
