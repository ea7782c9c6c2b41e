namespace Continuation.Reporting;

/// <summary>Hodgkin's classes: how repetitive firing starts.</summary>
public enum Excitability
{
    /// <summary>The diagram does not show which.</summary>
    Unknown,

    /// <summary>From zero frequency, at a SNIC or a homoclinic orbit.</summary>
    TypeOne,

    /// <summary>At a non-zero frequency, at a Hopf point or a fold of cycles.</summary>
    TypeTwo,

    /// <summary>There is no stable cycle.</summary>
    None,
}

/// <summary>An edge of the stable cycles.</summary>
public sealed class Onset
{
    internal Onset(SpecialPoint point, bool firesAbove, Excitability type, Cycle? cycle) =>
        (Point, FiresAbove, Type, Frequency, Spikes) = (point, firesAbove, type, cycle?.Frequency ?? 0, cycle?.Spikes ?? 1);

    /// <summary>The bifurcation at the edge.</summary>
    public SpecialPoint Point { get; }

    /// <summary>Whether the stable cycles lie on the side of greater parameter values.</summary>
    public bool FiresAbove { get; }

    /// <summary>Unknown at a doubling, torus or branch point, beyond which the oscillation may go on in another form.</summary>
    public Excitability Type { get; }

    /// <summary>The rate at which the whole cycle repeats there, in the model's unit of time.</summary>
    public double Frequency { get; }

    /// <summary>The mean number of spikes in a unit of time there.</summary>
    public double FiringRate => Spikes * Frequency;

    internal int Spikes { get; }
}
