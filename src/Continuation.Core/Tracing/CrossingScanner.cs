using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>
/// Subdivides a step until every change of reading is confined to a short piece of it. Each probe goes where
/// Chandrupatla's rule expects a zero, and both halves are searched, so a probe that uncovers further changes loses none.
/// </summary>
/// <param name="corrector">Brings probes onto the curve.</param>
/// <param name="resolution">How short a piece must be, given what changes in it and the length of the whole step.</param>
/// <param name="only">If given, the only function whose zeros are sought.</param>
internal sealed class CrossingScanner(Corrector corrector, Func<Crossing, double, double> resolution, Func<Station, SignedLog>? only = null)
{
    private const int MostProbes = 400, MostDepth = 60;

    // Newton's method is singular at a branch point, so probes stay this part of the resolution away from a zero.
    private const double Clearance = 0.3;

    // A piece this short whose probes all fail hides a singular point, and is reported as it is.
    private const double LongestUnresolved = 4e-3;

    // A probe whose tangent strays further from the chord, or that lands further from its guess, is on another branch.
    private const double LargestStraying = 0.65, LargestDetour = 0.25;

    // Branches may cross at a shallow angle. Beside a branch point a probe may stray only as the ends do, and by this many radians more.
    private const double TangentNoise = 2e-3;

    private int probes;
    private double stepLength;

    /// <summary>The crossings in order, or null if the two stations do not seem to lie on one smooth curve.</summary>
    public List<Crossing>? Scan(Station from, Station to)
    {
        List<Crossing> found = [];
        probes = 0;
        return Scan(new(from, to), null, false, 0, found) ? found : null;
    }

    private bool Scan(Crossing piece, Station? outside, bool outsideIsBefore, int depth, List<Crossing> found)
    {
        if (only is null ? !piece.Exists : !only(piece.Before).Opposes(only(piece.After)))
            return true;

        var arc = new Arc(corrector.System, piece.Before, piece.After);
        if (depth == 0)
            stepLength = arc.Length;
        double goal = resolution(piece, stepLength);
        Station? probe = null;
        if (arc.Length > goal && depth < MostDepth && probes++ < MostProbes)
        {
            double margin = Clearance * goal / arc.Length;
            double fraction = Estimate(only ?? piece.Indicator(), arc, outside, outsideIsBefore);
            fraction = Math.Clamp(fraction + (fraction < 0.5 ? margin : -margin), margin, 1 - margin);
            probe = Probe(arc, fraction) ?? Probe(arc, (fraction + (fraction < 0.5 ? 1 : 0)) / 2);
        }
        if (probe is null)
        {
            found.Add(piece);
            return arc.Length <= Math.Max(goal, LongestUnresolved);
        }
        return Scan(new(piece.Before, probe), piece.After, false, depth + 1, found)
            && Scan(new(probe, piece.After), piece.Before, true, depth + 1, found);
    }

    /// <summary>Inverse quadratic interpolation where the three values allow it, else bisection.</summary>
    private double Estimate(Func<Station, SignedLog> indicator, Arc arc, Station? outside, bool outsideIsBefore)
    {
        if (!indicator(arc.From).Opposes(indicator(arc.To)))
            return 0.5;
        if (outside is null)
            return Math.Clamp(SignedLog.ZeroBetween(indicator(arc.From), indicator(arc.To)), 0.02, 0.98);

        var (near, far) = outsideIsBefore ? (arc.From, arc.To) : (arc.To, arc.From);
        double unit = Math.Max(indicator(near).Log, indicator(far).Log);
        double a = indicator(near).InUnitsOf(unit), b = indicator(far).InUnitsOf(unit), c = indicator(outside).InUnitsOf(unit);
        double beyond = corrector.System.Distance(outside.U, near.U) / arc.Length;
        double position = 1 / (1 + beyond), level = (a - b) / (c - b);
        if (!(level * level < position && (1 - level) * (1 - level) < 1 - position))
            return 0.5;
        double fromNear = (a / (b - a) * c / (b - c)) - (beyond * a / (c - a) * b / (c - b));
        return outsideIsBefore ? fromNear : 1 - fromNear;
    }

    private Station? Probe(Arc arc, double fraction)
    {
        DefiningSystem system = corrector.System;
        double[] guess = arc.At(fraction);
        double Straying(Station station) => Math.Acos(Math.Min(1, system.Inner(station.Tangent, arc.Chord) / (arc.Length * system.Norm(station.Tangent))));
        double allowed = arc.From.Orientation.Opposes(arc.To.Orientation) ? TangentNoise + (2 * Math.Max(Straying(arc.From), Straying(arc.To))) : LargestStraying;
        return corrector.Settle([.. guess], arc.Chord, Corrector.FineTolerance) is { } probe
            && Straying(probe) < Math.Min(allowed, LargestStraying)
            && system.Distance(probe.U, guess) < LargestDetour * arc.Length ? probe : null;
    }
}
