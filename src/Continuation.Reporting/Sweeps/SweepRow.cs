using System.Collections.Immutable;
using Continuation.Reporting.Sweeps;

namespace Continuation.Reporting;

/// <summary>What became of a row of a sweep.</summary>
public enum RowStatus
{
    /// <summary>Its diagram was computed, and no branch failed.</summary>
    Ok,

    /// <summary>A branch failed or none was found, so points may be missing.</summary>
    Failed,

    /// <summary>Its values cannot be used.</summary>
    Invalid,

    /// <summary>It is not computed yet.</summary>
    Pending,
}

/// <summary>The saved results of one row of a sweep.</summary>
public sealed class SweepRow
{
    internal SweepRow(List<ResultLine> lines)
    {
        ResultLine first = lines[0];
        (Number, Labels, Values) = (first.Set.Number, [.. first.Set.Labels], [.. first.Set.Values]);
        (Status, Excitability, Complete) = (first.Status, first.Excitability, first.Complete == true);
        (Codes, Message) = (first.Codes, first.Message ?? "");
        Points = [.. lines.Where(line => line.Parameter is not null).Select(line => (line.Point!, line.Parameter!.Value, line.Error ?? double.NaN))];
    }

    /// <summary>The row's number, from 1.</summary>
    public int Number { get; }

    /// <summary>Its cells of text, as in sweep.csv.</summary>
    public ImmutableArray<string> Labels { get; }

    /// <summary>Its value in each of <see cref="SweepFolder.Columns"/>; NaN if that could not be read, or the row is pending.</summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>What became of it.</summary>
    public RowStatus Status { get; }

    /// <summary>Whether it is ok and its diagram is known to be <see cref="Diagram.Complete"/>.</summary>
    public bool Complete { get; }

    /// <summary>How firing starts within the range; null if the row has no diagram.</summary>
    public Excitability? Excitability { get; }

    /// <summary>The special points of its diagram, each with its value of the varied parameter and the error of that.</summary>
    public ImmutableArray<(string Label, double Parameter, double Error)> Points { get; }

    /// <summary>The causes of its diagram's diagnostics, each once.</summary>
    public ImmutableArray<DiagnosticCode> Codes { get; }

    /// <summary>What is wrong with the row or doubtful about it; empty if nothing is.</summary>
    public string Message { get; }
}
