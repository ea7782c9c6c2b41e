using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>
/// Subdivides a step until every change of spectrum is confined to a short piece of it. Each probe goes where
/// Chandrupatla's rule expects a zero, and both halves are searched, so a probe that uncovers further changes loses none.
/// </summary>
/// <param name="corrector">Brings probes onto the curve.</param>
/// <param name="resolution">How short a piece must be, given what changes in it and the length of the whole step.</param>
/// <param name="only">If given, the only function whose zeros are sought.</param>
internal sealed class BracketScanner(Corrector corrector, Func<Bracket, double, double> resolution, TestFunction? only = null)
{
    private const int MostProbes = 400, MostDepth = 60;

    // Newton's method is singular at a branch point, so probes stay this part of the resolution away from a zero.
    private const double Clearance = 0.3;

    // A piece this short whose probes all fail hides a singular point, and is reported as it is.
    private const double LongestUnresolved = 4e-3;

    // A probe whose tangent strays further from the chord, in radians, is on another branch.
    private const double LargestStraying = 0.65;

    // So is one that lands further from its guess, as a part of the piece.
    private const double LargestDetour = 0.25;

    // Branches may cross at a shallow angle. Beside a branch point a probe may stray only as the ends do, and by this many radians more.
    private const double TangentNoise = 2e-3;

    private int probes;
    private double stepLength;

    /// <summary>The brackets in order, or null if the two points do not seem to lie on one smooth curve.</summary>
    public List<Bracket>? Scan(ContinuationPoint from, ContinuationPoint to, Frame frame)
    {
        List<Bracket> found = [];
        probes = 0;
        return Scan(new(from, to, frame), null, false, 0, found) ? found : null;
    }

    /// <summary>Inverse quadratic interpolation where the three values allow it, else bisection.</summary>
    private static double Estimate(TestFunction test, Arc arc, Frame frame, ContinuationPoint? outside, bool outsideIsBefore)
    {
        if (!test(arc.From).Opposes(test(arc.To)))
            return 0.5;
        if (outside is null)
            return Math.Clamp(SignedLog.ZeroBetween(test(arc.From), test(arc.To)), 0.02, 0.98);

        var (near, far) = outsideIsBefore ? (arc.From, arc.To) : (arc.To, arc.From);
        double unit = Math.Max(test(near).Log, test(far).Log);
        double a = test(near).InUnitsOf(unit), b = test(far).InUnitsOf(unit), c = test(outside).InUnitsOf(unit);
        double beyond = frame.Distance(outside.U, near.U) / arc.Length;
        double position = 1 / (1 + beyond), level = (a - b) / (c - b);
        if (!(level * level < position && (1 - level) * (1 - level) < 1 - position))
            return 0.5;
        double fromNear = (a / (b - a) * c / (b - c)) - (beyond * a / (c - a) * b / (c - b));
        return outsideIsBefore ? fromNear : 1 - fromNear;
    }

    private bool Scan(Bracket piece, ContinuationPoint? outside, bool outsideIsBefore, int depth, List<Bracket> found)
    {
        if (only is null ? !piece.HasChange : !only(piece.Before).Opposes(only(piece.After)))
            return true;

        var arc = new Arc(piece.Frame, piece.Before, piece.After);
        if (depth == 0)
            stepLength = arc.Length;
        double goal = resolution(piece, stepLength);
        bool inNoise = false;
        if (arc.Length > goal && depth < MostDepth && probes++ < MostProbes)
        {
            double margin = Clearance * goal / arc.Length;
            double fraction = Estimate(only ?? piece.SmoothestTest(), arc, piece.Frame, outside, outsideIsBefore);
            fraction = Math.Clamp(fraction + (fraction < 0.5 ? margin : -margin), margin, 1 - margin);
            foreach (double place in (ReadOnlySpan<double>)[fraction, (fraction + (fraction < 0.5 ? 1 : 0)) / 2])
            {
                if (Probe(arc, piece.Frame, place) is not { } probe)
                    continue;

                // The sign of a mode within its noise would make false brackets, so no bracket ends at such a probe.
                inNoise = only is null && probe.Spectrum.HasModeInNoise;
                if (inNoise)
                    continue;
                return Scan(piece with { After = probe }, piece.After, false, depth + 1, found)
                    && Scan(piece with { Before = probe }, piece.Before, true, depth + 1, found);
            }
        }
        found.Add(piece);
        return inNoise || arc.Length <= Math.Max(goal, LongestUnresolved);
    }

    private ContinuationPoint? Probe(Arc arc, Frame frame, double fraction)
    {
        double Straying(double[] tangent) => Math.Acos(Math.Min(1, frame.Inner(tangent, arc.Chord) / (arc.Length * frame.Norm(tangent))));
        double allowed = arc.From.Orientation.Opposes(arc.To.Orientation)
            ? Math.Min(LargestStraying, TangentNoise + (2 * Math.Max(Straying(arc.From.Tangent), Straying(arc.To.Tangent))))
            : LargestStraying;
        double[] guess = arc.At(fraction);
        return corrector.Solve(guess, frame, arc.Chord, Corrector.FineTolerance) is { } probe
            && Straying(probe.Tangent) < allowed && frame.Distance(probe.U, guess) < LargestDetour * arc.Length
            ? corrector.Complete(probe, frame)
            : null;
    }
}
