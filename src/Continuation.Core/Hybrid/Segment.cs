using Continuation.Simulation;

namespace Continuation.Hybrid;

/// <summary>One step of a solution, with the free parameters that hold its switches.</summary>
internal sealed record Piece(StepCurve Curve, double[] Free)
{
    public double[] At(double time)
    {
        var state = new double[Curve.Dimension];
        Curve.At(time, state);
        return state;
    }
}

/// <summary>A solution from one event to the next. Its time begins at 0.</summary>
/// <param name="Point">Its unknowns, as <see cref="ReturnMap"/> has them.</param>
/// <param name="Parameters">The varied parameters.</param>
/// <param name="Pieces">Its steps.</param>
internal sealed record Segment(double[] Point, double[] Parameters, List<Piece> Pieces)
{
    /// <summary>What happens within this fraction of its duration from an end belongs to the event there.</summary>
    public const double EndTolerance = 1e-7;

    /// <summary>The surface that it ends on.</summary>
    public int Surface => (int)Math.Round(Point[^1]);

    /// <summary>Whether the integrator found its end, so that the duration among the unknowns was only a guess.</summary>
    public bool IsStopped { get; init; }

    public double Duration => Pieces[^1].Curve.End;

    public double[] End { get; } = Pieces[^1].At(Pieces[^1].Curve.End);

    /// <summary>The steps, but for those that lie within an <see cref="EndTolerance"/> of an end.</summary>
    public IEnumerable<Piece> Inner =>
        Pieces.Where(piece => piece.Curve.End > EndTolerance * Duration && piece.Curve.Start < (1 - EndTolerance) * Duration);

    /// <summary>The derivatives of <see cref="End"/> by each variable of the start and each parameter, once they are needed.</summary>
    public double[][]? Variations { get; set; }

    public Approach? Approach { get; set; }

    public double[] At(double time)
    {
        Piece piece = Pieces[PieceAt(time)];
        return piece.At(Math.Max(time, piece.Curve.Start));
    }

    /// <summary>A time at which two steps meet belongs to the later, however it is rounded.</summary>
    public int PieceAt(double time)
    {
        const double Rounding = 1e-12;
        return StepCurve.IndexAt(Pieces, piece => piece.Curve, time + (Rounding * Duration));
    }
}
