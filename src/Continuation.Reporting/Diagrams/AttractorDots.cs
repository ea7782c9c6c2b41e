using Continuation.Reporting.Figures;
using OxyPlot;

namespace Continuation.Reporting.Diagrams;

/// <summary>How simulated attractors look, in pictures and on the page.</summary>
internal static class AttractorDots
{
    // So few dots would be overlooked at the usual size.
    private const int MostSparse = 120;

    /// <summary>A cloud for each kind of attractor that has the quantity.</summary>
    public static IEnumerable<Dots> Of(Quantity quantity) =>
        from attractor in quantity.Diagram.Attractors
        from height in quantity.At(attractor).Distinct()
        group new DataPoint(attractor.Parameters[0], height) by attractor.Kind into cloud
        orderby cloud.Key
        let style = StyleOf(cloud.Key)
        let radius = cloud.Count() <= MostSparse ? Dots.Bold : quantity.Diagram.Model.IsMap ? Dots.Fine : Dots.Usual
        select new Dots([.. cloud], style.Colour, $"{style.Name} (simulated)") { Radius = radius };

    private static (string Name, OxyColor Colour) StyleOf(AttractorKind kind) => kind switch
    {
        AttractorKind.Periodic => ("periodic", Palette.Brown),
        AttractorKind.Quasiperiodic => ("quasi-periodic", Palette.Teal),
        AttractorKind.Chaotic => ("chaotic", Palette.Indigo),
        AttractorKind.Continuum => ("rest on a continuum", Palette.Blue),
        AttractorKind.Equilibrium => ("rest", Palette.Black),
        AttractorKind.Unbounded => ("unbounded", Palette.Red),
        _ => ("undecided", Palette.Grey),
    };
}
