using Continuation.Regions;
using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;
using OxyPlot;

namespace Continuation.Reporting.Diagrams;

/// <summary>How the regions of a plane look, in pictures and on the page: cool where the model rests, warm where it fires.</summary>
internal static class RegionShades
{
    /// <summary>The samples of a region that fills less of the frame would hide it.</summary>
    public const double RoomForSamples = 0.01;

    public static void Add(Panel panel, Diagram diagram, bool labelled)
    {
        foreach (Region region in diagram.Regions)
        {
            Shade shade = Of(diagram, region);
            panel.Shades.Add(labelled ? shade : shade with { Label = null });
            if (region.Certain)
                continue;
            var (x, y) = PanelView.Window(panel);
            if (shade.ShareOf(x, y) > RoomForSamples)
                panel.Markers.AddRange(Samples(diagram, region));
        }
    }

    public static Shade Of(Diagram diagram, Region region)
    {
        string name = RegionWords.Name(diagram, region);
        OxyColor colour = region.Certain ? Tint(region.Samples[0]) : RegionWords.HasWindows(region) ? Tints.Irregular : Tints.Uncertain;
        bool hasCycles = region.Certain && region.StableCycles > 0;

        // Many periods of a map, or ratios of a forced model, share one tint. The legend says what they have in common, and the labels the rest.
        string legend = hasCycles && (diagram.Model.IsMap || diagram.IsForced) ? RegionWords.Name(diagram, region.Samples[0], []) : name;
        if (hasCycles && diagram.IsForced)
        {
            name = name.Replace("locked ", "", StringComparison.Ordinal);
            if (RegionWords.CountsTurns(diagram) && region.Solutions is [{ Cycle.Rotations: 0 }])
                (legend, colour) = ("locked without turning", Tints.Rest);
        }
        return new([.. region.Outline.Select(ring => ring.Select(corner => new PlanePoint(corner.First, corner.Second)).ToArray())], colour, legend) { Label = name };
    }

    /// <summary>An uncertain region is not shaded as anything. It shows what was found at each of its samples.</summary>
    public static IEnumerable<Marker> Samples(Diagram diagram, Region region) => region.Certain ? [] : region.Samples.Select(sample =>
        new Marker(sample.Parameters[0], sample.Parameters[1])
        {
            Colour = Deepened(Tint(sample)),
            Shape = MarkerShape.Square,
            Radius = 2.4,
            Legend = $"found: {RegionWords.Name(diagram, sample, [])}",
        });

    private static OxyColor Tint(RegionSample sample) => (sample.StableEquilibria, sample.StableCycles ?? 0) switch
    {
        (0, 0) when RegionWords.IsIrregular(sample) => sample.Motion == AttractorKind.Chaotic ? Tints.Irregular : Tints.Torus,
        (0, 0) => sample.StableCycles is null ? Tints.Firing : Tints.Nothing,
        (1, 0) => Tints.Rest,
        (2, 0) => Tints.TwoRests,
        (_, 0) => Tints.ManyRests,
        (0, 1) => Tints.Firing,
        (0, 2) => Tints.TwoFirings,
        (0, _) => Tints.ManyFirings,
        (1, 1) => Tints.RestOrFiring,
        _ => Tints.RestsOrFirings,
    };

    private static OxyColor Deepened(OxyColor tint)
    {
        const double Depth = 2.4;
        static byte Deep(byte level) => (byte)Math.Max(0, 235 - (Depth * (255 - level)));
        return OxyColor.FromRgb(Deep(tint.R), Deep(tint.G), Deep(tint.B));
    }

    /// <summary>Pale enough for every curve and label to stand out.</summary>
    private static class Tints
    {
        public static readonly OxyColor Rest = OxyColor.FromRgb(222, 236, 248);
        public static readonly OxyColor TwoRests = OxyColor.FromRgb(184, 211, 238);
        public static readonly OxyColor ManyRests = OxyColor.FromRgb(156, 186, 226);
        public static readonly OxyColor Firing = OxyColor.FromRgb(255, 226, 176);
        public static readonly OxyColor TwoFirings = OxyColor.FromRgb(252, 198, 146);
        public static readonly OxyColor ManyFirings = OxyColor.FromRgb(242, 170, 140);
        public static readonly OxyColor RestOrFiring = OxyColor.FromRgb(190, 228, 184);
        public static readonly OxyColor RestsOrFirings = OxyColor.FromRgb(142, 204, 170);
        public static readonly OxyColor Irregular = OxyColor.FromRgb(242, 202, 222);
        public static readonly OxyColor Torus = OxyColor.FromRgb(222, 212, 242);
        public static readonly OxyColor Nothing = OxyColor.FromRgb(205, 200, 192);
        public static readonly OxyColor Uncertain = OxyColor.FromRgb(238, 238, 238);
    }
}
