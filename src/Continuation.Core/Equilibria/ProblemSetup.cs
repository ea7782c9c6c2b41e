using System.Collections.Immutable;
using Continuation.Formulations;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Equilibria;

/// <summary>Turns a model and its ranges into a problem.</summary>
internal static class ProblemSetup
{
    // Where in the ranges the variables' sizes are sampled. Round fractions would hit zeros and bifurcations too often.
    private static readonly double[] SampleFractions = [0.137, 0.529, 0.883];

    /// <summary>Checks the input, spells the parameters as the model does, and finds the variables' scales.</summary>
    public static Problem Pose(Model model, ImmutableArray<ParameterRange> ranges, IProgress<DiagramProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        using CancellationScope preparing = CancellationScope.Preparing();
        var formulation = new Formulation(model, ranges);
        return Pose(formulation, formulation.Model, ranges, progress, cancellation);
    }

    /// <summary>The same for the equations that stand for a formulation's model in the searches.</summary>
    public static Problem Pose(
        Formulation formulation, Model model, ImmutableArray<ParameterRange> ranges, IProgress<DiagramProgress>? progress, CancellationToken cancellation)
    {
        model.RequireContinuousTime("this analysis");
        int[] indices = [.. ranges.Select(range => model.ParameterIndex(range.Name))];
        if (indices is [var first, var second] && first == second)
            throw new InputException($"The parameter {model.Parameters[first]} is varied twice. A plane needs two different parameters.");
        ranges = [.. ranges.Select((range, k) => new ParameterRange(model.Parameters[indices[k]], range.Low, range.High))];

        double[][] samples = [.. SampleFractions.Select(fraction => ranges.Select(range => range.AtCoordinate(fraction)).ToArray())];
        int points = 0;
        VectorField field = model.Field(indices);
        MemoryNeed.Check(field, cycles: false);
        double[] scales = VariableScales.Estimate(model, field, samples);
        return new(model, ranges, scales)
        {
            Formulation = formulation,
            Populations = Populations.Of(field, scales),
            ReadOuts = ReadOuts(field),
            Cancellation = cancellation,
            OnPoint = progress is null ? null : activity => progress.Report(new(activity, Interlocked.Increment(ref points))),
        };
    }

    /// <summary>Peels off the variables that no other reads, one after another. None if that leaves nothing.</summary>
    private static int[] ReadOuts(VectorField field)
    {
        int n = field.Dimension;
        var readers = new int[n];
        IEnumerable<int> ReadBy(int row) => field.Sparsity.ColumnsOf(row).ToArray().Where(column => column != row);
        foreach (int column in Enumerable.Range(0, n).SelectMany(ReadBy))
            readers[column]++;
        List<int> unread = [.. Enumerable.Range(0, n).Where(i => readers[i] == 0)];
        for (int k = 0; k < unread.Count; k++)
            unread.AddRange([.. ReadBy(unread[k]).Where(column => --readers[column] == 0)]);
        return unread.Count < n ? [.. unread.Order()] : [];
    }
}
