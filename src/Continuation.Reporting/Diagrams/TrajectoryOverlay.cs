using Continuation.Reporting.Figures;
using Continuation.Reporting.Files;

namespace Continuation.Reporting.Diagrams;

/// <summary>A simulation to lay over a diagram, as when a burster is drawn over its fast subsystem.</summary>
internal static class TrajectoryOverlay
{
    /// <summary>Reads the table's columns that are named as the diagram's two axes.</summary>
    /// <exception cref="InputException">The vertical axis is no variable, or the table lacks a column.</exception>
    public static Line Load(string path, Diagram diagram, PlotOptions options)
    {
        if (options.Show is Measure.Period or Measure.Frequency or Measure.FiringRate or Measure.Amplitude || MeasureNames.IsOfRhythm(options.Show))
            throw new InputException("A trajectory can be laid only over a diagram whose vertical axis is a variable.");
        var observables = new Observables(diagram.Model);
        string vertical = diagram.Ranges is [_, var second] ? second.Name : observables.All[ShownVariable.Of(diagram, options.Variable)];
        List<double>[] columns = CsvColumns.Load(path, diagram.Ranges[0].Name, vertical);
        return new(columns[0], columns[1]) { Colour = Palette.Slate, Width = 0.6, Legend = "trajectory" };
    }
}
