using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Studies;

namespace Continuation.Reporting.Diagrams;

/// <summary>Computes a model's outputs at a diagram's states and along its orbits, which are stored without them.</summary>
internal sealed class OutputSampler(Diagram diagram)
{
    private readonly Dictionary<Orbit, Orbit> extended = [];
    private VectorField? field;

    public ImmutableArray<double> At(BranchPoint point) => [.. At(point, [.. point.State], 0)];

    /// <summary>An orbit of a point, with a series for each output after those of the variables.</summary>
    public Orbit Along(BranchPoint point, Orbit orbit)
    {
        if (diagram.Model.Outputs.IsEmpty)
            return orbit;
        if (extended.TryGetValue(orbit, out Orbit? known))
            return known;
        double[][] samples = [.. orbit.Times.Select((time, k) => At(point, orbit.StateAt(k), time))];
        var series = diagram.Model.Outputs.Select((_, i) => samples.Select(sample => sample[i]).ToImmutableArray());
        return extended[orbit] = new(orbit.Times, [.. orbit.Values, .. series]);
    }

    private double[] At(BranchPoint point, double[] state, double time)
    {
        Model model = diagram.Settled;
        field ??= model.OutputField([.. diagram.Ranges.Select(range => model.ParameterIndex(range.Name))]);
        field.SetFree(point.Parameters.AsSpan());

        // Without forcing a cycle has no clock, so an output that reads the time sees 0, as it does in the cycle's extremes.
        field.Time = model.UsesTime ? time : 0;
        double[] values = new double[model.Outputs.Length];
        field.Evaluate(state, values);
        return values;
    }
}
