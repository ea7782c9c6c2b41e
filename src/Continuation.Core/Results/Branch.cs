using System.Collections.Immutable;

namespace Continuation;

/// <summary>What the points of a branch are.</summary>
public enum BranchKind
{
    /// <summary>Equilibria, in one parameter.</summary>
    Equilibrium,

    /// <summary>Periodic orbits, in one parameter.</summary>
    Cycle,

    /// <summary>Folds of equilibria, or of a map's fixed and periodic points (SN), in two parameters.</summary>
    FoldCurve,

    /// <summary>Hopf points (HB), in two parameters.</summary>
    HopfCurve,

    /// <summary>Folds of cycles (SNC), in two parameters.</summary>
    CycleFoldCurve,

    /// <summary>Period doublings (PD), in two parameters.</summary>
    PeriodDoublingCurve,

    /// <summary>Neimark-Sacker points (NS), in two parameters.</summary>
    TorusCurve,

    /// <summary>Homoclinic orbits (HC), in two parameters; or heteroclinic ones, as <see cref="Branch.IsHeteroclinic"/> tells.</summary>
    HomoclinicCurve,

    /// <summary>Branch points of equilibria (BP), in two parameters.</summary>
    BranchPointCurve,

    /// <summary>Branch points of cycles (BPC), in two parameters.</summary>
    CycleBranchPointCurve,

    /// <summary>Grazings of cycles (GR), in two parameters.</summary>
    GrazingCurve,

    /// <summary>Equilibria on the threshold of an event (BC), in two parameters.</summary>
    BorderCurve,

    /// <summary>Cycles of one period, in two parameters.</summary>
    Isoperiod,
}

/// <summary>A connected curve of solutions.</summary>
public sealed record Branch
{
    internal Branch(BranchKind kind, BranchEnd start, BranchEnd end, ImmutableArray<BranchPoint> points) =>
        (Kind, Start, End, Points) = (kind, start, end, points);

    /// <summary>The branch's number in its diagram, from 1.</summary>
    public int Id { get; internal init; }

    /// <summary>What the points are.</summary>
    public BranchKind Kind { get; }

    /// <summary>How many period doublings lead to this branch: its cycles have 2^N loops.</summary>
    public int Doublings { get; internal init; }

    /// <summary>Whether the orbits of a curve of kind HC lead from one saddle to another.</summary>
    public bool IsHeteroclinic { get; internal init; }

    /// <summary>Why there is nothing before the first point.</summary>
    public BranchEnd Start { get; internal init; }

    /// <summary>Why there is nothing after the last point.</summary>
    public BranchEnd End { get; internal init; }

    /// <summary>The points in order along the curve, special points included.</summary>
    public ImmutableArray<BranchPoint> Points { get; internal init; }

    /// <summary>What is doubtful about the branch, if anything.</summary>
    public ImmutableArray<string> Warnings { get; internal init; } = [];

    internal bool Failed => Start.Reason == EndReason.Failed || End.Reason == EndReason.Failed;
}
