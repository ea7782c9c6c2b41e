using System.Collections.Immutable;

namespace Continuation.Reporting;

/// <summary>What the model settles into at one point of a scan. A measure that does not apply there is null.</summary>
public sealed record ScanPoint
{
    internal ScanPoint(ImmutableArray<double> values) => Values = values;

    /// <summary>For each of <see cref="ScanFolder.Varied"/>.</summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>Null if the point is not computed yet, or has a <see cref="Fault"/>.</summary>
    public AttractorKind? Kind { get; internal init; }

    /// <summary>That of a periodic solution.</summary>
    public double? Period { get; internal init; }

    /// <summary>As in <see cref="RhythmMeasures"/>.</summary>
    public int? SpikesPerBurst { get; internal init; }

    /// <summary>The spikes in a whole period, as in <see cref="RhythmMeasures"/>.</summary>
    public int? Spikes { get; internal init; }

    /// <summary>As in <see cref="RhythmMeasures"/>.</summary>
    public int? SmallOscillations { get; internal init; }

    /// <summary>As in <see cref="RhythmMeasures"/>.</summary>
    public double? DutyCycle { get; internal init; }

    /// <summary>As in <see cref="Settlement"/>.</summary>
    public double? Lyapunov { get; internal init; }

    /// <summary>The least value of each of <see cref="ScanFolder.Variables"/>.</summary>
    public ImmutableArray<double> Minimum { get; internal init; } = [];

    /// <summary>The greatest value of each.</summary>
    public ImmutableArray<double> Maximum { get; internal init; } = [];

    /// <summary>In a scan of initial values alone: the number of the attractor reached, from 1 for the largest basin.</summary>
    public int? Attractor { get; internal init; }

    /// <summary>Why the model could not be run at this point, if so.</summary>
    public string? Fault { get; internal init; }
}

/// <summary>What the picture of a scan shows.</summary>
public enum ScanMeasure
{
    /// <summary>The spikes in a burst.</summary>
    Spikes,

    /// <summary>The period.</summary>
    Period,

    /// <summary>The duty cycle.</summary>
    Duty,

    /// <summary>The leading Lyapunov exponent.</summary>
    Lyapunov,

    /// <summary>The basins of attraction, in a scan of initial values.</summary>
    Basins,
}
