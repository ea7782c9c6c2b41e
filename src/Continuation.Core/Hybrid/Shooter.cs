using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Hybrid;

/// <summary>
/// Integrates from one event to the next, with no resets between and every switch located, and solves the variational equation
/// on the same steps by three-stage Radau IIA. It belongs to one thread.
/// </summary>
internal sealed class Shooter
{
    public const double Tolerance = 1e-10;

    private const int MostSteps = 50_000;

    // A surface ends a segment only within this factor of the duration that is expected.
    private const double Leeway = 4.0 / 3;

    // An arrival is fast if at that speed the duration would change the surface's level by this many times its size.
    private const double Fast = 5;

    // A segment ends near its surface if the level there is within this fraction of that size.
    private const double Near = 0.01;

    // The work of a step besides that of its kernels.
    private const int Bookkeeping = 600;

    private const int Stages = 3;

    private readonly Problem problem;
    private readonly Flow flow;
    private readonly DenseLu stages;
    private readonly double[] state, rates, jacobian, solution, forcing;
    private readonly int n, free;

    public Shooter(Problem problem)
    {
        (this.problem, n, free) = (problem, problem.Dimension, problem.Free.Length);
        Model withoutResets = problem.Model.HasEvents ? problem.Model.WithEvents([]) : problem.Model;
        flow = new(withoutResets, Tolerance, problem.Free, problem.Formulation!.Jumps);
        (Field, stages) = (new(problem, flow.System), new(Stages * n));
        (state, rates, jacobian) = (new double[n], new double[n], new double[n * (n + flow.System.Free.Length)]);
        (solution, forcing) = (new double[Stages * n], new double[Stages * n * free]);
    }

    public HybridField Field { get; }

    /// <summary>Whether the last segment failed because it slid along a jump.</summary>
    public bool HasSlid => flow.HasSlid;

    /// <summary>
    /// The segment from a point of the <see cref="ReturnMap"/>, or null if it cannot be integrated. It stops at its surface if the rates
    /// jump there, or if it arrives so fast that no guess of the time would be good enough, as on the upstroke of a spike. A slow
    /// arrival may be near a grazing, where that time is singular, so such a segment lasts as long as its point says.
    /// </summary>
    public Segment? Shoot(double[] point, double[] parameters)
    {
        int surface = (int)Math.Round(point[^1]), jump = surface - Field.Thresholds.ResetCount;
        double duration = Math.Exp(point[^2]), end = Leeway * duration, level = double.NaN;
        if (!Vectors.AllFinite(point) || !double.IsNormal(end))
            return null;
        flow.Varied = parameters;
        flow.Start(0, Field.WithFlagsRounded(point.AsSpan(0, n), parameters), end);
        List<Piece> pieces = [];
        Segment? timed = null;
        for (double[] held = flow.Free.ToArray(); flow.Time < end; held = flow.EndsAtEvent ? flow.Free.ToArray() : held)
        {
            WorkMeter.Charge(Bookkeeping + (30 * n));
            if (pieces.Count == MostSteps || flow.HasSlid || problem.Cancellation.IsCancellationRequested
                || !flow.Advance(jump < 0 && timed is null ? duration : end))
                break;
            pieces.Add(new(flow.Curve.Copy(), held));
            flow.ApplyEvents();
            if (Leeway * flow.Time > duration && (jump < 0 ? ArrivesFast() : HasCrossedJump(held)))
                return new(point, parameters, pieces) { IsStopped = true };
            if (jump < 0 && flow.Time == duration)
            {
                timed = new(point, parameters, [.. pieces]);
                if (EndsSlowlyNearSurface(timed))
                    break;
            }
        }

        return timed;

        double LevelAt(double time) => Field.Thresholds.Levels(pieces[^1].At(time), parameters)[surface];
        bool HasCrossedJump(double[] before) => flow.Free[Field.JumpModes[jump]] > before[Field.JumpModes[jump]];

        double Speed(double[] at)
        {
            double[] normal = Field.Normal(surface, at, parameters);
            return duration * Vectors.Dot(normal, Field.Slope(at, pieces[^1].Free)) / Field.SizeOf(normal, at);
        }

        bool EndsSlowlyNearSurface(Segment ended) =>
            Speed(ended.End) < Fast && level > -Near * Field.SizeOf(Field.Normal(surface, ended.End, parameters), ended.End);

        // If it does, the last step is cut at the surface.
        bool ArrivesFast()
        {
            StepCurve last = pieces[^1].Curve;
            double before = double.IsNaN(level) ? LevelAt(last.Start) : level;
            level = LevelAt(last.End);
            if (!(before < 0 && level >= 0))
                return false;
            double low = last.Start, high = last.End;
            for (double middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2)
                (low, high) = LevelAt(middle) < 0 ? (middle, high) : (low, middle);
            bool isFast = Speed(pieces[^1].At(high)) >= Fast;
            if (isFast)
                last.End = high;
            return isFast;
        }
    }

    /// <summary>See <see cref="Segment.Variations"/>.</summary>
    public double[][] Variations(Segment segment)
    {
        if (segment.Variations is { } known)
            return known;
        segment.Variations = Identity(n + free);
        Propagate(segment, segment.Variations);
        return segment.Variations;
    }

    /// <summary>
    /// Carries perturbations along a whole segment. Their cost grows with the cube of the dimension, so a large model takes several
    /// steps as one, at the price of some digits of its multipliers.
    /// </summary>
    public void Propagate(Segment segment, double[][] perturbations)
    {
        const int VariablesPerStep = 4, MostTogether = 8;
        int together = Math.Clamp(n / VariablesPerStep, 1, MostTogether);
        for (int first = 0, last; first < segment.Pieces.Count; first = last + 1)
        {
            Piece piece = segment.Pieces[first];
            last = first;
            while (last + 1 < Math.Min(segment.Pieces.Count, first + together) && segment.Pieces[last + 1].Free == piece.Free)
                last++;
            PropagateAcrossSwitch(segment, first, perturbations);
            TangentFrame.Solution solutionAt = last == first ? piece.Curve.At : (time, at) => segment.At(time).CopyTo(at);
            Propagate(solutionAt, piece.Free, piece.Curve.Start, segment.Pieces[last].Curve.End, perturbations);
        }
    }

    /// <summary>The unit perturbations of the first <paramref name="count"/> variables and parameters.</summary>
    public double[][] Identity(int count) => [.. Enumerable.Range(0, count).Select(i => Vectors.Unit(n + free, i))];

    /// <summary>Carries perturbations from the end of the step before to the start of one.</summary>
    public void PropagateAcrossSwitch(Segment segment, int step, double[][] perturbations)
    {
        if (step == 0)
            return;
        double[] before = segment.Pieces[step - 1].Free;
        Piece piece = segment.Pieces[step];
        if (piece.Free != before)
            Field.Switch(piece.At(piece.Curve.Start), before, piece.Free, perturbations);
    }

    /// <summary>Carries perturbations to the end of a step, from its start or from a later time.</summary>
    public void Propagate(Piece piece, double[][] perturbations, double? from = null) =>
        Propagate(piece.Curve.At, piece.Free, from ?? piece.Curve.Start, piece.Curve.End, perturbations);

    private void Propagate(TangentFrame.Solution solutionAt, double[] held, double start, double end, double[][] perturbations)
    {
        double length = end - start;
        int size = Stages * n, width = n + held.Length;
        Span<double> matrix = stages.Matrix;
        Array.Clear(forcing);
        Field.Rates.SetFree(held);
        for (int stage = 0; stage < Stages; stage++)
        {
            solutionAt(start + (Radau.Nodes[stage] * length), state);
            Field.Rates.Linearize(state, rates, jacobian);
            for (int row = 0; row < size; row++)
            {
                var (block, i) = Math.DivRem(row, n);
                double weight = length * Radau.ButcherMatrix[block, stage];
                for (int j = 0; j < n; j++)
                    matrix[(row * size) + (stage * n) + j] = (row == (stage * n) + j ? 1 : 0) - (weight * jacobian[(i * width) + j]);
                for (int k = 0; k < free; k++)
                    forcing[(k * size) + row] += weight * jacobian[((i + 1) * width) - free + k];
            }
        }

        WorkMeter.Charge(Bookkeeping + (2L * size * size));
        bool isRegular = stages.Factor();
        foreach (double[] perturbation in perturbations)
        {
            for (int stage = 0; stage < Stages; stage++)
                perturbation.AsSpan(0, n).CopyTo(solution.AsSpan(stage * n));
            for (int k = 0; k < free; k++)
                Vectors.AddScaled(solution, isRegular ? perturbation[n + k] : double.NaN, forcing.AsSpan(k * size, size));
            if (isRegular)
                stages.Solve(solution);
            solution.AsSpan(size - n).CopyTo(perturbation);
        }
    }
}
