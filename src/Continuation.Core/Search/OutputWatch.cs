using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Search;

/// <summary>The extremes and peaks of a restated model's outputs, which are the user's variables, as seen at the steps of a simulation.</summary>
internal sealed class OutputWatch
{
    private readonly VectorField field;
    private readonly double[] least, most, last, now;
    private readonly bool[] isRising;
    private readonly List<double>[] peaks;

    public OutputWatch(Problem problem, double parameter, ReadOnlySpan<double> start)
    {
        field = problem.NewOutputField();
        field.SetFree([parameter]);
        field.Evaluate(start, now = new double[field.FormulaCount]);
        (least, most, last, isRising, peaks) = ([.. now], [.. now], [.. now], new bool[now.Length], [.. now.Select(_ => new List<double>())]);
    }

    public void See(ReadOnlySpan<double> state)
    {
        field.Evaluate(state, now);
        for (int i = 0; i < now.Length && Vectors.AllFinite(state); i++)
        {
            if (isRising[i] && now[i] < last[i])
                peaks[i].Add(last[i]);
            (least[i], most[i], isRising[i], last[i]) = (Math.Min(least[i], now[i]), Math.Max(most[i], now[i]), now[i] > last[i], now[i]);
        }
    }

    public Observation Result(int mostPeaks) =>
        new([.. least], [.. most], []) { Peaks = [.. peaks.Select(list => list.TakeLast(mostPeaks).ToImmutableArray())] };
}
