using Continuation.Numerics;

namespace Continuation.Hybrid;

/// <summary>A segment's closest approach to a grazing, where it would gain or lose an event.</summary>
/// <param name="Depth">
/// How far it goes past a surface before its own event, or how fast it meets its own the wrong way, in scaled units.
/// </param>
/// <param name="Gap">Zero at a grazing: the scaled level of the nearest miss, or the speed at which it meets its own surface.</param>
/// <param name="Time">The time of that miss or meeting.</param>
/// <param name="Surface">The surface that is missed or met.</param>
internal sealed record Approach(double Depth, double Gap, double Time, int Surface)
{
    private const int Halvings = 18;

    /// <summary>Whether its own event is the first that the model would have.</summary>
    public bool IsAdmissible => Depth == 0;

    public double Clearance => Math.Max(Math.Abs(Gap), double.Epsilon) * (IsAdmissible ? 1 : -1);

    public static Approach Of(Segment segment, HybridField field) => segment.Approach ??= Measure(segment, field);

    private static Approach Measure(Segment segment, HybridField field)
    {
        // A cycle with resets crosses jumps freely, and one that is cut at a jump crosses the later ones.
        int own = segment.Surface, watched = Math.Max(field.Thresholds.ResetCount, own + 1), count = field.Thresholds.Count;
        double SizeOf(int surface)
        {
            double size = field.SizeOf(field.Normal(surface, segment.End, segment.Parameters), segment.End);
            return size > 0 ? size : 1;
        }

        double[] sizes = [.. Enumerable.Range(0, watched).Select(SizeOf)];
        field.Thresholds.Field.SetFree(segment.Parameters);

        // The levels, and then their rates.
        double[] At(Piece piece, double time)
        {
            double[] state = piece.At(time), both = new double[2 * count];
            field.Thresholds.Field.Taylor(state, field.Slope(state, piece.Free), 1, both);
            return both;
        }

        Piece[] pieces = [.. segment.Inner];
        double arrival = Vectors.Dot(field.Normal(own, segment.End, segment.Parameters), field.Slope(segment.End, pieces[^1].Free));
        arrival *= segment.Duration / sizes[own];
        var nearest = new Approach(arrival > 0 ? 0 : double.Epsilon - arrival, arrival, segment.Duration, own);
        if (!nearest.IsAdmissible)
            return nearest;

        double[] last = At(pieces[0], Math.Max(pieces[0].Curve.Start, Segment.EndTolerance * segment.Duration));
        bool[] wasBelow = [.. last.Take(watched).Select(level => level < 0)];
        void Record(int k, double level, double time, bool isExtremum)
        {
            double scaled = level / sizes[k];
            wasBelow[k] |= level < 0;
            if (wasBelow[k] && scaled > nearest.Depth && (k != own || isExtremum))
                nearest = nearest with { Depth = scaled };
            if (isExtremum && Math.Abs(scaled) < Math.Abs(nearest.Gap))
                nearest = nearest with { Gap = scaled, Time = time, Surface = k };
        }

        foreach (Piece piece in pieces)
        {
            bool isLast = piece == pieces[^1];
            double end = isLast ? (1 - Segment.EndTolerance) * segment.Duration : piece.Curve.End;
            double[] now = At(piece, end);
            for (int k = 0; k < watched; k++)
            {
                bool rises = now[count + k] > 0;
                if (rises != (last[count + k] > 0))
                {
                    double low = piece.Curve.Start, high = end;
                    for (int halving = 0; halving < Halvings; halving++)
                    {
                        double middle = (low + high) / 2;
                        (low, high) = rises == (At(piece, middle)[count + k] > 0) ? (low, middle) : (middle, high);
                    }

                    Record(k, At(piece, high)[k], high, isExtremum: true);
                }

                if (!isLast || k != own)
                    Record(k, now[k], end, isExtremum: isLast);
            }

            last = now;
        }

        return nearest;
    }
}
