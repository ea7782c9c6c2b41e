using Continuation.Models;
using static System.FormattableString;

namespace Continuation.Simulation;

/// <summary>Chooses the times at which a run is recorded, and records the state and the outputs there.</summary>
internal sealed class Sampler
{
    // Long steps are subdivided, so that a line through the samples is smooth. A run has at least this many rows.
    private const int LeastRows = 1000;

    // A step gets up to this many, to bring the chords within this relative distance of the curve.
    private const int MostRowsPerBend = 32;
    private const double Straight = 1e-4;

    // Thinning keeps the outline of the measured variable, and of as many columns as a trace is likely to show.
    private const int MostOutlined = 8;

    private readonly Flow flow;
    private readonly VectorField[] extras;
    private readonly double[] row;
    private readonly double start, end;
    private readonly double? interval;
    private int gridIndex;

    /// <summary>A row holds the time, the state and the formulas of each extra field.</summary>
    public Sampler(Flow flow, VectorField[] extras, int keyVariable, double start, double end, double? interval)
    {
        (this.flow, this.extras, this.start, this.end, this.interval) = (flow, extras, start, end, interval);
        row = new double[1 + flow.Curve.Dimension + extras.Sum(field => field.FormulaCount)];
        if ((end - start) / interval * row.Length > SampleTable.MostGridCells)
        {
            double least = 1.05 * (end - start) * row.Length / SampleTable.MostGridCells;
            throw new InputException(
                Invariant($"Samples {interval} apart would make a table of more than {SampleTable.MostGridCells} numbers. ")
                + Invariant($"Take them at least {least:g2} apart."));
        }

        int[] outlined = [.. Enumerable.Range(1, Math.Min(row.Length - 1, MostOutlined)).Union([1 + keyVariable])];
        Table = SampleTable.For(row.Length, outlined, isGrid: interval is not null);
    }

    public SampleTable Table { get; }

    /// <summary>Records the step that the flow has just taken, short of its end.</summary>
    public void AddStep()
    {
        StepCurve curve = flow.Curve;
        if (interval is not null)
        {
            for (; GridTime(gridIndex) < curve.End; gridIndex++)
                Add(GridTime(gridIndex));
            return;
        }

        double bend = 0;
        for (int i = 0; i < curve.Dimension; i++)
            bend = Math.Max(bend, curve.Bend(i) / Math.Max(flow.Scales[i], Math.Abs(flow.State[i])));
        double length = curve.End - curve.Start;
        double forLength = LeastRows * length / (end - start), forBend = Math.Min(MostRowsPerBend, Math.Sqrt(bend / Straight));
        int pieces = (int)Math.Ceiling(Math.Max(forLength, forBend));
        for (int piece = 0; piece < Math.Max(pieces, 1); piece++)
            Add(piece == 0 ? curve.Start : curve.Start + (piece * length / pieces));

        // The instant before a change, so that a jump is drawn upright.
        if (flow.EndsAtEvent)
            Add(Math.Max(curve.Start, Math.BitDecrement(curve.End)));
    }

    /// <summary>Records the point that the flow has reached.</summary>
    public void AddEnd() => Add(flow.Time);

    // Rounded to 15 digits, so that the third multiple of 0.1 is 0.3.
    private double GridTime(int index)
    {
        double time = start + (index * interval!.Value);
        return index > 0 && Math.Abs(time) is > 1e-12 and < 1e15 ? (double)(decimal)time : time;
    }

    private void Add(double time)
    {
        Span<double> state = row.AsSpan(1, flow.Curve.Dimension);
        row[0] = time;
        flow.Curve.At(time, state);
        int column = 1 + state.Length;
        foreach (VectorField field in extras)
        {
            field.SetFree(flow.EventParameters);
            field.EvaluateAt(time, state, row.AsSpan(column));
            column += field.FormulaCount;
        }
        Table.Add(row);
    }
}
