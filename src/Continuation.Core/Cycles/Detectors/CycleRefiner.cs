using Continuation.Cycles.Collocation;
using Continuation.Cycles.Floquet;
using Continuation.Cycles.NormalForms;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Cycles.Detectors;

/// <summary>
/// Locates the zero of a test function again on meshes twice as fine, until it stops moving. That gives its error, and shows up
/// a change of sign that only the branch's own mesh has.
/// </summary>
internal sealed class CycleRefiner(Problem problem)
{
    /// <summary>Halving the mesh should gain a factor of 256; estimates count on far less.</summary>
    public const double GainPerHalving = 30;

    // A mesh breaks the symmetry of a branch point slightly, so that is bracketed only to this part of the step.
    private const double BranchPointBracket = 3e-3;

    // The bracket of any other point.
    private const double FineBracket = 1e-4;

    // How far from where it was a zero is first looked for, as a part of the step.
    private const double FirstReach = 4e-3, BranchPointReach = 0.04;

    // Either side of a predicted zero: a part of its bracket, or of the way to it if that is more.
    private const double Margin = 0.4;
    private const double SlopeError = 0.02;

    // The part of an unchecked prediction that counts as its error.
    private const double PoorestSlope = 0.2;

    // The search goes on to so many times the distance by which the finer mesh moves the orbit, if that is more than a step.
    private const double ShiftsPerStep = 20;

    // The accuracy aimed at, relative to the parameter, or to its range if that is smaller.
    private const double ParameterGoal = 1e-9;

    // The same for the period.
    private const double PeriodGoal = 1e-6;

    // Noise changes sign within any reach, and would seem to stay put. A zero is predicted only with a logarithm this near to 0.
    private const double OnCircle = 0.5;

    // Multipliers with a greater error may owe it to a rough Jacobian, which halving alone would not mend.
    private const double SmoothError = 1e-4;

    private const int MostHalvings = 3, MostIntervals = 30_000;

    private readonly Lazy<Corrector> corrector = new(() => new(new CycleSystem(problem)));

    private CycleSystem System => (CycleSystem)corrector.Value.System;

    /// <summary>The zero in a bracket, or null if a finer mesh has none there.</summary>
    public Zero? Locate(Bracket bracket, TestFunction test, double stepLength, bool isSingular)
    {
        double width = problem.Ranges[0].WidthAt(bracket.Before.U[^1]), moved = double.PositiveInfinity, periodMoved = 0;
        double? error = null;
        OrbitFrame frame = System.FrameAt(bracket.Zero(test), bracket.Frame);
        double[] direction = bracket.Before.Tangent;
        Bracket last = bracket;
        List<OrbitFrame> meshes = [];
        System.DetectSlowPassage(frame);
        for (int halvings = 0; halvings < MostHalvings; halvings++)
        {
            if (2 * frame.Layout.Intervals > MostIntervals || problem.Cancellation.IsCancellationRequested)
                break;
            double[] positions = PiecewiseOrbit.HalvedPositions(frame.Layout.Intervals);
            if (halvings > 0 || FloquetSpectrum.Of(bracket.Before).Error > SmoothError)
                positions = System.Roughness.Resolve(frame, positions, SmoothError / Math.Pow(GainPerHalving, halvings + 1));
            var (centre, heading) = System.Remesh(frame, direction, positions)!.Value;
            var (located, absent) = Relocate(centre, heading, test, stepLength, isSingular, Slope(last, test), isConfirmed: halvings > 0);
            if (absent)
                return null;
            if (located is null)
                break;
            OrbitFrame next = System.FrameAt(located.U, centre);
            meshes.Add(next);

            // Where the last halving gained little, so may the next. Interpolation leaves about the bracket's square over the step.
            double change = Math.Abs(next.U[^1] - frame.U[^1]);
            double discretization = change == 0 ? 0 : change / Math.Clamp((moved / change) - 1, 1, GainPerHalving);
            double interpolation = located.Length * located.Length / (4 * stepLength);
            error = discretization + located.PredictionError + (width * (Corrector.FineTolerance + interpolation));
            (moved, periodMoved) = (change, Math.Abs(Math.Log(next.Orbit.Period / frame.Orbit.Period)));
            (frame, direction, last) = (next, located.Tangent, located.Bracket ?? last);

            // A slice's point only starts a curve, which corrects it again.
            double goal = ParameterGoal * Math.Clamp(Math.Abs(frame.U[^1]), width / 100, width);
            if ((problem.LocatesRoughly || discretization < goal) && periodMoved < GainPerHalving * PeriodGoal)
                break;
        }
        return System.Examine(frame.U, frame) is { } spectrum
            ? new(frame, spectrum, error, periodMoved, last.FlipsDeterminant) { Meshes = meshes }
            : null;
    }

    /// <summary>
    /// The sign of the normal form's coefficient. On a slow-fast cycle its terms cancel by many digits, so it counts only once two meshes agree
    /// on its size. Null if none do, or where a second multiplier or a strong resonance spoils it.
    /// </summary>
    public Criticality? CriticalityAt(Zero zero, OrbitFrame coarse, SpecialKind kind)
    {
        const double Critical = 1e-2, Coincident = 1e-5, Agreement = 0.2;
        bool isDoubling = kind == SpecialKind.PD;
        var multipliers = zero.Spectrum.Multipliers;
        Multiplier nearest = multipliers.Where(m => isDoubling ? m.Argument == Math.PI : m.Argument is > 0 and < Math.PI)
            .DefaultIfEmpty(new(double.PositiveInfinity, 0)).MinBy(m => Math.Abs(m.LogModulus));
        bool isSimple = multipliers.Count(m => Math.Abs(m.LogModulus - nearest.LogModulus) < Coincident) == (isDoubling ? 1 : 2);
        bool IsRootOfUnity(int order) => Math.Abs(nearest.Argument - (Math.Tau / order)) < Coincident;
        bool isResonant = kind == SpecialKind.NS && (IsRootOfUnity(3) || IsRootOfUnity(4));
        if (!(Math.Abs(nearest.LogModulus) < Critical) || !isSimple || isResonant)
            return null;

        CycleNormalForm Form(OrbitFrame frame) => CycleNormalForm.At(System.Field, frame, nearest.Argument);
        static bool Agree(CycleNormalForm rough, CycleNormalForm fine) => Math.Abs((rough.Cubic / fine.Cubic) - 1) < Agreement;
        CycleNormalForm first = Form(coarse);
        if (first.IsWellConditioned || first.Criticality is null || zero.Error is null)
            return first.IsWellConditioned ? first.Criticality : null;
        bool mayAgree = true;
        foreach (CycleNormalForm next in zero.Meshes.Select(Form))
        {
            if (Agree(first, next) || next.Criticality is null)
                return next.Criticality;
            (mayAgree, first) = (Math.Abs((first.Cubic / next.Cubic) - 1) < GainPerHalving * Agreement, next);
        }
        if (!mayAgree)
            return null;
        OrbitFrame finer = System.FrameAt(zero.Frame.Orbit.Resample(PiecewiseOrbit.HalvedPositions(zero.Frame.Layout.Intervals)), zero.Frame);
        if (corrector.Value.Solve(finer.U, finer, null, Corrector.FineTolerance, lenient: true) is not { } solution)
            return null;
        CycleNormalForm finest = Form(System.FrameAt(solution.U, finer));
        return Agree(first, finest) ? finest.Criticality : null;
    }

    /// <summary>The slope of a test function along the branch. Null where no mode is near the unit circle, since noise has none.</summary>
    private static SignedLog? Slope(Bracket bracket, TestFunction test)
    {
        var (before, after) = (test(bracket.Before), test(bracket.After));
        double unit = Math.Max(before.Log, after.Log);
        return bracket.Before.Spectrum.Modes.Any(mode => Math.Abs(mode.Growth) < OnCircle)
            ? SignedLog.Of((after.InUnitsOf(unit) - before.InUnitsOf(unit)) / bracket.Length) * new SignedLog(1, unit)
            : null;
    }

    /// <summary>
    /// Looks for the zero where the slope on the coarser mesh puts it, and then ever further from the centre. Absent means that
    /// the corrector worked and found none. One that two meshes have bracketed, and that hardly moves, needs no third bracket.
    /// </summary>
    private (Location? Located, bool Absent) Relocate(
        OrbitFrame frame, double[] heading, TestFunction test, double stepLength, bool isSingular, SignedLog? slope, bool isConfirmed)
    {
        // Newton's method is singular at a branch point. Elsewhere, how far the finer mesh moves the orbit says how far to look.
        ContinuationPoint? here = isSingular ? null : corrector.Value.Correct(frame.U, frame, heading, Corrector.FineTolerance, lenient: true);
        if ((isSingular ? frame.U : here?.U) is not { } centre)
            return (null, false);
        double length = Math.Max(stepLength, ShiftsPerStep * frame.Distance(centre, frame.U));
        double resolution = length * (isSingular ? BranchPointBracket : FineBracket);
        ContinuationPoint? Beside(double offset) =>
            offset == 0 ? here : corrector.Value.Beside(centre, frame, heading, offset, lenient: true);
        Location? Narrowed(ContinuationPoint before, ContinuationPoint after) =>
            new BracketScanner(corrector.Value, (_, _) => resolution, test).Scan(before, after, frame) is [var found, ..]
                ? new(found.Zero(test), found.Before.Tangent, found.Length) { Bracket = found }
                : null;

        double predicted = here is not null && slope is { } rate ? -rate.Sign * test(here).InUnitsOf(rate.Log) : double.NaN;
        if (here is not null && Math.Abs(predicted) < length)
        {
            if (isConfirmed && Math.Abs(predicted) < resolution)
            {
                double error = Math.Abs(PoorestSlope * predicted * here.Tangent[^1]);
                return (new(Vectors.Along(centre, predicted, here.Tangent), here.Tangent, 2 * predicted) { PredictionError = error }, false);
            }

            // The centre itself is one end if the zero has hardly moved.
            double margin = Math.Max(Margin * resolution, SlopeError * Math.Abs(predicted));
            var (low, high) = Math.Abs(predicted) > margin ? (predicted - margin, predicted + margin)
                : predicted < 0 ? (predicted - margin, 0.0)
                : (0.0, predicted + margin);
            if (Beside(low) is { } before && Beside(high) is { } after && test(before).Opposes(test(after)))
                return (Narrowed(before, after), false);
        }
        for (double reach = length * (isSingular ? BranchPointReach : FirstReach); reach < 1.5 * length; reach *= 4)
        {
            if (Beside(-reach) is not { } before || Beside(reach) is not { } after)
                return (null, false);
            if (test(before).Opposes(test(after)))
                return (Narrowed(before, after), false);
        }
        return (null, true);
    }

    /// <summary>A zero on the finest mesh that was reached.</summary>
    /// <param name="Frame">The cycle.</param>
    /// <param name="Spectrum">Its multipliers.</param>
    /// <param name="Error">The error of its parameter, or null if no finer mesh converged.</param>
    /// <param name="PeriodMoved">By what part the last halving changed its period.</param>
    /// <param name="Reorients">Whether the orientation changes sign there too.</param>
    internal sealed record Zero(OrbitFrame Frame, FloquetSpectrum Spectrum, double? Error, double PeriodMoved, bool Reorients)
    {
        /// <summary>The zero on each of the finer meshes.</summary>
        public required List<OrbitFrame> Meshes { get; init; }
    }

    /// <summary>A zero on one mesh, from points that are so far apart.</summary>
    private sealed record Location(double[] U, double[] Tangent, double Length)
    {
        /// <summary>Null if it was only predicted.</summary>
        public Bracket? Bracket { get; init; }

        /// <summary>The error that a prediction may leave in the parameter.</summary>
        public double PredictionError { get; init; }
    }
}
