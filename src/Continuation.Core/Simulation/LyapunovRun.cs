using Continuation.Numerics;
using static System.FormattableString;

namespace Continuation.Simulation;

/// <summary>Measures all Lyapunov exponents of a solution. Their spread over equal parts of the run says how uncertain they are.</summary>
internal sealed class LyapunovRun
{
    /// <summary>The number of batches whose means give the standard error.</summary>
    public const int Parts = 20;

    /// <summary>Unless a transient is given, this share of the run is left for the solution to settle and the vectors to align.</summary>
    public const double TransientShare = 0.1;

    // This many substeps may be spent on modes faster than the solution's own steps.
    private const double MostPieces = 4e6;

    // Rates that differ by less than this share across a switch are continuous there, as at the guard of a removable singularity.
    private const double LeastJump = 1e-4;

    private readonly Flow flow;
    private readonly LyapunovMeter meter;
    private readonly RunningStatistics extent;
    private readonly CancellationToken cancellation;

    private LyapunovRun(Model model, double tolerance, double duration, CancellationToken cancellation)
    {
        (flow, extent, this.cancellation) = (new(model, tolerance), new(model.Variables.Length), cancellation);
        double shortestPiece = duration / (MostPieces * LyapunovDuration.Affordable(model.Variables.Length));
        meter = new(flow.System.Field, flow.Curve, flow.Scales, shortestPiece);
        flow.Start(model.StartTime, model.InitialValues.AsSpan(), model.StartTime + duration);
    }

    /// <summary>Null if the run failed or was cancelled.</summary>
    public LyapunovSpectrum? Spectrum { get; private set; }

    public string? Failure { get; private set; }

    public List<string> Warnings { get; } = [];

    /// <exception cref="InputException">The model has events.</exception>
    public static void RefuseEvents(Model model)
    {
        if (model.HasEvents)
            throw new InputException("Lyapunov exponents cannot be measured in a model with events: "
                + "the linearised equations do not hold across a reset.");
    }

    /// <exception cref="InputException">The solution crosses a jump in the equations.</exception>
    public static LyapunovRun Measure(Model model, SimulationOptions options, CancellationToken cancellation)
    {
        double duration = options.Duration
            ?? Math.Max(options.Transient + LyapunovDuration.Choose(model, options.Tolerance, cancellation), model.TotalTime ?? 0);
        var run = new LyapunovRun(model, options.Tolerance, duration, cancellation);
        double transient = options.Transient > 0 ? options.Transient : TransientShare * duration;
        run.Average(model.StartTime + transient, model.StartTime + duration);
        return run;
    }

    public static double StandardError(double[] values)
    {
        double mean = values.Average();
        return Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length * (values.Length - 1)));
    }

    private void Average(double start, double end)
    {
        if (!Reach(start))
            return;
        Array.Clear(meter.Unresolved);
        extent.Clear();
        double earlierTrace = meter.Trace;
        double[][] rates = [.. flow.Scales.Select(_ => new double[Parts])];
        for (int part = 0; part < Parts; part++)
        {
            double[] before = meter.Growth.ToArray();
            if (!Reach(double.Lerp(start, end, (part + 1.0) / Parts)))
                return;
            for (int k = 0; k < rates.Length; k++)
                rates[k][part] = (meter.Growth[k] - before[k]) * Parts / (end - start);
        }

        Spectrum = Conclude(rates, start, end, (meter.Trace - earlierTrace) / (end - start));
        bool rests = flow.Scales.Index().All(scale => extent.Range(scale.Index).Width <= LyapunovDuration.Still * scale.Item);
        if (rests && Spectrum.Exponents[0] > Spectrum.Errors[0])
            Warnings.Add("The solution stays at an unstable equilibrium, so its positive exponent is no sign of chaos. "
                + "Start it elsewhere, with --init.");
    }

    private LyapunovSpectrum Conclude(double[][] rates, double start, double end, double trace)
    {
        double[] exponents = [.. rates.Select(parts => parts.Average())];
        double missing = trace - exponents.Sum();
        int unresolved = meter.Unresolved.Count(flag => flag);

        // What the sum lacks belongs to the unresolved modes, if there are any. If there is only one, that settles its exponent.
        double StepError(int k) =>
            (LyapunovMeter.RelativeError * Math.Abs(exponents[k])) + (unresolved == 0 || meter.Unresolved[k] ? Math.Abs(missing) : 0);
        double[] errors = [.. rates.Select((parts, k) => (2 * StandardError(parts)) + StepError(k))];
        if (unresolved == 1)
        {
            int fastest = Array.IndexOf(meter.Unresolved, true);
            exponents[fastest] += missing;
            errors[fastest] = errors.Select((error, k) => k == fastest ? error - Math.Abs(missing) : error).Sum();
        }
        else if (unresolved > 1 && Math.Abs(missing) > 0.01 * Math.Abs(trace))
        {
            Warnings.Add($"The model is too stiff for {unresolved} of its Lyapunov exponents, as their errors show. "
                + "A shorter --time resolves them better.");
        }

        int[] falling = [.. Enumerable.Range(0, exponents.Length).OrderByDescending(k => exponents[k])];
        return new(start, end, [.. falling.Select(k => exponents[k])], [.. falling.Select(k => errors[k])], trace);
    }

    private bool Reach(double time)
    {
        while (flow.Time < time)
        {
            if (!flow.Advance(time) || !meter.AddStep(cancellation))
            {
                string cause = flow.Failure ?? Invariant($"Near t = {flow.TrueTime:g10} the Jacobian is not finite.");
                if (!cancellation.IsCancellationRequested)
                    Failure = $"{cause} There are no Lyapunov exponents.";
                return false;
            }
            extent.Add(flow.Curve, flow.Curve.Start, flow.Time);
            if (flow.EndsAtEvent)
                CrossSwitch();
        }
        return true;
    }

    private void CrossSwitch()
    {
        double[] before = Rates();
        flow.ApplyEvents();
        double[] after = Rates();
        if (flow.SwitchedByState && Vectors.ScaledDistance(before, after, flow.Scales) > LeastJump * Vectors.ScaledSize(before, flow.Scales))
        {
            throw new InputException(
                Invariant($"Lyapunov exponents cannot be measured: at t = {flow.TrueTime:g7} the solution crosses ")
                + "a jump in the equations. Replace the jump by a steep smooth function, such as tanh.");
        }

        double[] Rates()
        {
            var rates = new double[flow.Scales.Length];
            flow.System.Field.EvaluateAt(flow.Time, flow.State, rates);
            return rates;
        }
    }
}
