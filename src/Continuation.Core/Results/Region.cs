using System.Collections.Immutable;

namespace Continuation;

/// <summary>What is stable at one point of a plane, by a search for equilibria and by simulations from many starts. Only physical solutions count.</summary>
public sealed record RegionSample
{
    internal RegionSample(ImmutableArray<double> parameters, int stableEquilibria, int? stableCycles, AttractorKind? motion) =>
        (Parameters, StableEquilibria, StableCycles, Motion) = (parameters, stableEquilibria, stableCycles, motion);

    /// <summary>The point, in the order of <see cref="Diagram.Ranges"/>.</summary>
    public ImmutableArray<double> Parameters { get; }

    /// <summary>The number of stable equilibria.</summary>
    public int StableEquilibria { get; }

    /// <summary>The number of stable cycles; null if cycles were not sought.</summary>
    public int? StableCycles { get; }

    /// <summary>
    /// What else a simulation settled into, if anything. A periodic motion is a cycle that is counted but could not be solved for.
    /// Unbounded and undecided ones are told only where nothing is stable.
    /// </summary>
    public AttractorKind? Motion { get; }
}

/// <summary>A part of a plane that no curve divides along which a stable solution appears or loses its stability.</summary>
public sealed record Region
{
    internal Region(ImmutableArray<RegionSample> samples) => Samples = samples;

    /// <summary>The region's number in its diagram, from 1.</summary>
    public int Id { get; internal init; }

    /// <summary>A point well inside, in the order of <see cref="Diagram.Ranges"/>.</summary>
    public ImmutableArray<double> Parameters => Samples[0].Parameters;

    /// <summary>The number of stable equilibria at that point.</summary>
    public int StableEquilibria => Samples[0].StableEquilibria;

    /// <summary>The number of stable cycles at that point; null if cycles were not sought.</summary>
    public int? StableCycles => Samples[0].StableCycles;

    /// <summary>The stable equilibria and cycles at that point, without orbits.</summary>
    public ImmutableArray<BranchPoint> Solutions { get; internal init; } = [];

    /// <summary>Whether the counts can be taken to hold throughout. If not, a diagnostic says why, and they hold at the samples alone.</summary>
    public bool Certain { get; internal init; }

    /// <summary>Every point that was examined, the region's own first.</summary>
    public ImmutableArray<RegionSample> Samples { get; }

    /// <summary>The part of the plane that it covers, from 0 to 1; in logarithms along a logarithmic range.</summary>
    public double Share { get; internal init; }

    /// <summary>Closed polygons in the two parameters, with the region on their left, so that those round holes run clockwise.</summary>
    public ImmutableArray<ImmutableArray<(double First, double Second)>> Outline { get; internal init; } = [];
}
