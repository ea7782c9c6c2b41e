using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles;

/// <summary>
/// Names what happens at a crossing on a branch of cycles, by its multipliers alone: on a canard or near a homoclinic orbit
/// the tangent's parameter component is noise. Each point is then located again on meshes twice as fine, until it stops
/// moving. That gives its error, and a crossing that a finer mesh does not have is dropped as an artefact.
/// </summary>
internal sealed class CycleBifurcations(Problem problem, CycleSystem coarse)
{
    public const string InseparableNote = "A fold and a period doubling lie too close together to separate: one multiplier changes sign between huge values.";

    // Halving the mesh should gain a factor of 256; the estimate counts on far less.
    private const double GainPerHalving = 30;

    // The accuracy aimed at, relative to the parameter (or its range, if that is smaller) and to the period.
    private const double ParameterGoal = 1e-9, PeriodGoal = 1e-6;

    // A point this unsure, relative to the range, carries a note.
    private const double Doubtful = 1e-6;

    // Brackets, as parts of the step. A mesh breaks the symmetry of a branch point slightly, so that is kept at a distance.
    private const double FineBracket = 1e-4, BranchPointBracket = 3e-3, FirstReach = 4e-3, BranchPointReach = 0.04, ShiftsPerStep = 20;

    // At a branch point a multiplier is 1. If none is within this of it, the determinant's sign changed for another reason.
    private const double NearOne = 0.1;

    // A sign change at which no multiplier's logarithm is within this of zero is a jump of noise.
    private const double OnCircle = 0.5;

    // Points whose periods agree to this are one, as far as rounding can tell.
    private const double Inseparable = 1e-5;

    // A point whose period still moves by this part on the finest mesh belongs to the mesh.
    private const double Wandering = 1e-4;

    private const int MostHalvings = 3, MostIntervals = 30_000, Samples = 4;

    private readonly Lazy<Corrector> fineCorrector = new(() => new(new CycleSystem(problem)));

    public long Work => fineCorrector.IsValueCreated ? ((CycleSystem)fineCorrector.Value.System).Work : 0;

    /// <summary>The bifurcations at a crossing, in order. The flag says that some sign change was dropped as an artefact.</summary>
    public (List<Landmark> Found, bool Dropped) At(Crossing crossing, Step step, double stepLength)
    {
        List<(SpecialKind Kind, Func<Station, SignedLog> Indicator)> causes = [];
        bool folds = crossing.Flips(CycleReading.FoldTest), flips = crossing.Flips(CycleReading.FlipTest);
        if (folds)
            causes.Add((crossing.Reorients ? SpecialKind.BPC : SpecialKind.SNC, Crossing.ByTest(CycleReading.FoldTest)));
        else if (crossing.Reorients)
            causes.Add((SpecialKind.BPC, Crossing.ByOrientation));
        if (flips)
            causes.Add((SpecialKind.PD, Crossing.ByTest(CycleReading.FlipTest)));
        if (!folds && !flips && crossing.CountChange != 0)
            causes.Add((SpecialKind.NS, Crossing.ByMode(crossing.CrossingMode)));

        List<Landmark> found = [];
        double[] tangent = crossing.Before.Tangent;
        bool dropped = false;

        // Only where a huge multiplier changes sign, which flips both tests, can it pass the circle too fast to be caught on it.
        bool steep = step.Crossings.Any(other => other.Flips(CycleReading.FoldTest)) && step.Crossings.Any(other => other.Flips(CycleReading.FlipTest));
        foreach (var (kind, indicator) in causes)
        {
            double[] u = crossing.Zero(coarse, indicator);
            if (Sharpen(kind, crossing, u, indicator, stepLength) is not { } special || !(steep || IsCritical(special)))
                dropped = true;
            else if (problem.Contains(special.Parameters.AsSpan()))
                found.Add(new(special, u, tangent));
        }
        if (found is [var first, var second] && Math.Abs(Math.Log(first.Point.Cycle!.Period / second.Point.Cycle!.Period)) < Inseparable)
            found.ForEach(mark => mark.Special = mark.Special with { Note = mark.Special.Note is { } doubt ? $"{InseparableNote} {doubt}" : InseparableNote });
        return (found, dropped);
    }

    /// <summary>Whether a multiplier was caught on the unit circle.</summary>
    public static bool IsCritical(SpecialPoint special) => special.Point.Cycle!.Multipliers.Any(multiplier => Math.Abs(multiplier.LogModulus) < OnCircle);

    private SpecialPoint? Sharpen(SpecialKind kind, Crossing crossing, double[] u, Func<Station, SignedLog> indicator, double stepLength)
    {
        var fine = (CycleSystem)fineCorrector.Value.System;
        double width = problem.Ranges[0].Width, error = double.PositiveInfinity, moved = double.PositiveInfinity, interpolation = 0, periodMoved = 0, shift = double.PositiveInfinity;
        double[] direction = crossing.Before.Tangent;
        for (int halvings = 0; halvings < MostHalvings && !problem.Cancellation.IsCancellationRequested; halvings++)
        {
            PiecewiseOrbit orbit = fine.AsOrbit(u);
            if (2 * orbit.Intervals > MostIntervals)
                break;
            var (centre, heading) = fine.Remesh(u, direction, PiecewiseOrbit.EvenPositions(2 * orbit.Intervals, 0.5));
            var (located, absent) = Relocate(centre, heading, indicator, stepLength, crossing.Reorients, shift / GainPerHalving);
            if (absent)
                return null;
            if (located is null)
                break;

            double[] next = located.Zero(fine, indicator);

            // Noise changes sign within any reach, however short, and would seem to stay put.
            shift = located.Before.Reading.Growth.Min(Math.Abs) < OnCircle ? fine.Distance(next, centre) : double.PositiveInfinity;

            // Where the last halving gained little, so may the next. Interpolation leaves about the bracket's square over the step.
            double gain = Math.Clamp((moved / Math.Abs(next[^1] - u[^1])) - 1, 1, GainPerHalving);
            moved = Math.Abs(next[^1] - u[^1]);
            error = moved == 0 ? 0 : moved / gain;
            interpolation = Math.Pow(fine.Distance(located.Before.U, located.After.U), 2) / (4 * stepLength);
            periodMoved = Math.Abs(Math.Log(fine.AsOrbit(next).Period / orbit.Period));
            (u, direction) = (next, located.Before.Tangent);
            if (error < ParameterGoal * Math.Clamp(Math.Abs(u[^1]), width / 100, width) && periodMoved < GainPerHalving * PeriodGoal)
                break;
        }

        fine.Fit(u);
        if (fine.Examine(u) is not { } reading || reading.MeshDefect > CycleReading.VoidDefect || (kind == SpecialKind.BPC && !(Math.Abs(reading.NearestToOne) < NearOne)))
            return null;
        bool confirmed = double.IsFinite(error);
        error = confirmed ? error + ((Corrector.FineTolerance + interpolation) * width) : Math.Abs(crossing.After.U[^1] - crossing.Before.U[^1]) + (Doubtful * width);
        int samples = Math.Max(1, Samples * coarse.Layout.Intervals / fine.Layout.Intervals);
        BranchPoint point = fine.ToPoint(reading, samples) with { UnstableDimension = crossing.CrossingMode };

        // Two real multipliers that cross together, as with a symmetry, change no sign but make no torus.
        double argument = reading.Multipliers[Math.Min(crossing.CrossingMode, reading.Multipliers.Length - 1)].Argument;
        if (kind == SpecialKind.NS && Math.Abs(Math.Sin(argument)) < Inseparable)
            kind = Math.Cos(argument) > 0 ? SpecialKind.BPC : SpecialKind.PD;
        var special = new SpecialPoint(kind, point, error)
        {
            Period = point.Cycle!.Period,
            Note = !confirmed ? "Not confirmed on a finer mesh."
                : reading.MeshDefect > NearOne ? "Unsure: the multipliers are inaccurate even on the finest mesh."
                : error > Doubtful * width ? "The value still moved on the finest mesh." : null,
        };

        // Where the parameter has stopped, as on a canard, only the period shows that each mesh puts the sign change elsewhere.
        return periodMoved < Wandering || IsCritical(special) ? special : null;
    }

    /// <summary>Looks for the indicator's zero ever further from the centre. Absent means that the corrector worked and found none.</summary>
    private (Crossing? Located, bool Absent) Relocate(double[] guess, double[] heading, Func<Station, SignedLog> indicator, double stepLength, bool branches, double expectedShift)
    {
        // Newton's method is singular at a branch point. Elsewhere, how far the finer mesh moves the orbit says how far to look.
        Corrector corrector = fineCorrector.Value;
        double[] centre = [.. guess];
        if (!branches && !corrector.Converge(centre, heading, Corrector.StepTolerance, patient: true))
            return (null, false);
        double length = Math.Max(stepLength, ShiftsPerStep * corrector.System.Distance(centre, guess));
        double bracket = length * (branches ? BranchPointBracket : FineBracket);

        // If the zero has hardly moved, the first two stations are its bracket.
        double reach = branches ? length * BranchPointReach : Math.Clamp(expectedShift, 0.4 * bracket, length * FirstReach);

        Station? Beside(double offset) => corrector.Settle(Vectors.Along(centre, offset, heading), heading, Corrector.FineTolerance, patient: true);
        for (; reach < 1.5 * length; reach *= 4)
        {
            if (Beside(-reach) is not { } before || Beside(reach) is not { } after)
                return (null, false);
            if (indicator(before).Opposes(indicator(after)))
                return (new CrossingScanner(corrector, (_, _) => bracket, indicator).Scan(before, after)?.FirstOrDefault(), false);
        }
        return (null, true);
    }
}
