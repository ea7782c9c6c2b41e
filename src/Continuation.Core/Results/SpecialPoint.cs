using System.Collections.Immutable;

namespace Continuation;

/// <summary>The kinds of bifurcation, by their customary abbreviations.</summary>
public enum SpecialKind
{
    /// <summary>Hopf.</summary>
    HB,

    /// <summary>Fold (saddle-node) of equilibria.</summary>
    SN,

    /// <summary>Branch point of equilibria.</summary>
    BP,

    /// <summary>Fold of cycles.</summary>
    SNC,

    /// <summary>Period doubling.</summary>
    PD,

    /// <summary>Neimark-Sacker (torus).</summary>
    NS,

    /// <summary>Branch point of cycles.</summary>
    BPC,

    /// <summary>Homoclinic orbit of a saddle.</summary>
    HC,

    /// <summary>Saddle-node on an invariant circle.</summary>
    SNIC,

    /// <summary>Bogdanov-Takens.</summary>
    BT,

    /// <summary>Cusp.</summary>
    CP,

    /// <summary>Generalised Hopf (Bautin).</summary>
    GH,

    /// <summary>Zero-Hopf.</summary>
    ZH,

    /// <summary>Double Hopf.</summary>
    HH,

    /// <summary>Cusp of cycles.</summary>
    CPC,

    /// <summary>Generalised period doubling.</summary>
    GPD,

    /// <summary>Chenciner: a generalised Neimark-Sacker point.</summary>
    CH,

    /// <summary>1:1 resonance: a double multiplier 1.</summary>
    R1,

    /// <summary>1:2 resonance: a double multiplier -1.</summary>
    R2,

    /// <summary>1:3 resonance.</summary>
    R3,

    /// <summary>1:4 resonance.</summary>
    R4,

    /// <summary>Fold-flip: multipliers 1 and -1.</summary>
    LPPD,

    /// <summary>Fold-torus: a multiplier 1, and a pair on the unit circle.</summary>
    LPNS,

    /// <summary>Flip-torus: a multiplier -1, and a pair on the unit circle.</summary>
    PDNS,

    /// <summary>Saddle-node loop.</summary>
    SNL,

    /// <summary>Homoclinic orbit of a neutral saddle or saddle-focus: the saddle quantity vanishes.</summary>
    NSS,

    /// <summary>Homoclinic orbit of a saddle that turns into a saddle-focus.</summary>
    SSF,

    /// <summary>Grazing: a cycle gains or loses an event.</summary>
    GR,

    /// <summary>Border collision: a solution meets a kink, a jump or a threshold, and changes its stability or ends there.</summary>
    BC,
}

/// <summary>A bifurcation point.</summary>
public sealed record SpecialPoint
{
    internal SpecialPoint(SpecialKind kind, BranchPoint point, double error) => (Kind, Point, Error) = (kind, point, error);

    /// <summary>The kind and a number, such as HB1.</summary>
    public string Label { get; internal init; } = "";

    /// <summary>The kind of bifurcation.</summary>
    public SpecialKind Kind { get; }

    /// <summary>The id of the branch it was found on.</summary>
    public int Branch { get; internal init; }

    /// <summary>The solution here. For HC, SNIC and the other loops: the equilibrium, with the loop as its cycle.</summary>
    public BranchPoint Point { get; internal init; }

    /// <summary>The values of the varied parameters, in the order of <see cref="Diagram.Ranges"/>.</summary>
    public ImmutableArray<double> Parameters => Point.Parameters;

    /// <summary>An estimate of the absolute error in the first varied parameter.</summary>
    public double Error { get; internal init; }

    /// <summary>The cycle's period, or 2π/ω at a Hopf point. Null where there is none or it is infinite.</summary>
    public double? Period { get; internal init; }

    /// <summary>At a Hopf point: Re(c₁)/ω with |q| = 1 and ⟨p,q⟩ = 1. Positive is subcritical.</summary>
    public double? FirstLyapunov { get; internal init; }

    /// <summary>At a Hopf point, a period doubling or a Neimark-Sacker point. Null if its normal form is degenerate or cannot be computed.</summary>
    public Criticality? Criticality
    {
        get => Kind != SpecialKind.HB ? field
            : FirstLyapunov switch { < 0 => Continuation.Criticality.Supercritical, > 0 => Continuation.Criticality.Subcritical, _ => null };
        internal init => field = Kind == SpecialKind.HB ? null : value;
    }

    /// <summary>At a homoclinic orbit: the sum of the real parts of the saddle's leading stable and unstable eigenvalues.</summary>
    public double? SaddleQuantity { get; internal init; }

    /// <summary>
    /// At the last followed doubling of a cascade: the parameter value at which the cascade accumulates, estimated from the
    /// last two doublings with Feigenbaum's ratio. Null unless simulation has found chaos beyond it.
    /// </summary>
    public double? Accumulation { get; internal init; }

    /// <summary>What is doubtful or unusual about the point, if anything.</summary>
    public string? Note { get; internal init; }
}
