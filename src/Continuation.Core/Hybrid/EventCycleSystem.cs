using Continuation.Cycles.Ends;
using Continuation.Cycles.Floquet;
using Continuation.Ends;
using Continuation.Maps;
using Continuation.Numerics;
using Continuation.Tracing;

namespace Continuation.Hybrid;

/// <summary>
/// Cycles with events, by multiple shooting. With φ the flow, and h and g the condition and the reset of the j-th event,
///
///     g(φ(x_j, T_j)) = x_(j+1),    h(φ(x_j, T_j)) = 0.
///
/// Where the integrator finds the end itself, the second equation says that T_j is that time instead. The solutions are the same.
/// These equations stay regular where an event is lost, and know nothing of one that is gained; <see cref="Approach"/> watches for both.
/// </summary>
internal sealed class EventCycleSystem(ReturnMap posed, int period) : PeriodicPointSystem(posed, period)
{
    // The bound on a multiplier's error is this many times the defect with which the variational equation carries the flow itself.
    private const double Safety = 10;

    // The criticality of a doubling is read from the doubled cycle at this distance from it, or nearer.
    private const double BesideDoubling = 2e-3;

    private readonly Segment?[] segments = new Segment?[period];
    private readonly int n = posed.Problem.Dimension, free = posed.Problem.Free.Length;

    public Shooter Shooter { get; } = new(posed.Problem);

    public override bool IsSmooth => false;

    public override double Accuracy => 100 * Shooter.Tolerance;

    private HybridField Field => Shooter.Field;

    /// <summary>The segments of a solution, or null if one of them cannot be integrated.</summary>
    public Segment[]? SegmentsOf(double[] u)
    {
        int size = Posed.Dimension;
        for (int k = 0; k < Period; k++)
        {
            if (SegmentOf(k, u.AsSpan(k * size, size), u.AsSpan(Period * size)) is null)
                return null;
        }

        return [.. segments!];
    }

    /// <summary>The segment that is nearest to a grazing, or one that is past it.</summary>
    public (int Index, Approach Approach)? NearestGrazing(double[] u) =>
        ApproachesOf(u)?.Index().MinBy(entry => (entry.Item.IsAdmissible, Math.Abs(entry.Item.Gap)));

    public override double Clearance(double[] u) => NearestGrazing(u)?.Approach.Clearance ?? -1;

    public override double Gap(double[] u) => ApproachesOf(u)?.Select(approach => approach.Gap).MinBy(Math.Abs) ?? double.NaN;

    public override bool OnlyTouches(double[] u, double depth) => ApproachesOf(u)?.All(approach => approach.Depth < depth) == true;

    public override EndRule[] NewEndRules(TracedBranch branch) =>
        [new DurationLimit(this, posed), new Budget(_ => branch.Work, posed.Problem.WorkPerBranch, _ => OrbitBudgets.WorkSpent)];

    public override FloquetSpectrum? Examine(double[] u, Frame frame)
    {
        if (SegmentsOf(u) is not { } all)
            return null;
        if (n == 1)
            return MultiplierBounds.SpectrumOf([], _ => 0);

        // A shift along the cycle is no perturbation, so each factor acts on what is normal to the flow.
        double[] scales = Posed.Problem.Scales;
        double[] Scaled(double[] perturbation) => [.. scales.Select((scale, i) => perturbation[i] / scale)];
        double[] Unscaled(double[] scaled) => [.. scaled.Zip(scales, (x, scale) => x * scale)];
        double[][][] bases = [.. all.Select(segment => NormalTo(Scaled(StartSlope(segment))))];
        var schur = new PeriodicSchur(n - 1);
        schur.Reset(Period);
        double error = 0;
        foreach (var (k, segment) in all.Index())
        {
            double[][] images = [.. bases[k].Select(normal => Combine(Shooter.Variations(segment), Unscaled(normal)))];
            ProjectOntoSurface(segment, images);
            Field.Reset(segment.Surface, segment.End, segment.Parameters, images);
            Span<double> factor = schur.Factor(k);
            for (int at = 0; at < factor.Length; at++)
                factor[at] = Vectors.Dot(bases[(k + 1) % Period][at / (n - 1)], Scaled(images[at % (n - 1)]));
            error += Safety * Defect(segment, Scaled) * Math.Max(1, Vectors.Length(factor));
        }

        var eigenvalues = new ScaledEigenvalue[n - 1];
        if (!schur.TryEigenvalues(eigenvalues))
            return null;
        Multiplier[] multipliers = Array.ConvertAll(eigenvalues, MultiplierBounds.ToMultiplier);
        FloquetSpectrum.Sort(multipliers);
        return MultiplierBounds.SpectrumOf(multipliers, multiplier => Accuracy + (error * Math.Exp(-Math.Max(0, multiplier.LogModulus))));
    }

    public override BranchPoint Describe(double[] u, FloquetSpectrum spectrum, int critical = 0)
    {
        int count = Period * Posed.Dimension;
        var point = new BranchPoint([.. u[count..]], [.. u[..n]], 0);

        // Only a run that has been cancelled fails to integrate a solution again.
        Cycle cycle = SegmentsOf(u) is { } all
            ? new EventOrbit(Posed.Problem, all, Field).Describe()
            : new(1, point.State, point.State, point.State);
        cycle = cycle with { Segments = u[..count], Multipliers = spectrum.Multipliers, MultiplierError = spectrum.Error, Error = Accuracy };
        return Mode.WithStability(point with { Cycle = cycle }, spectrum.Without(critical));
    }

    /// <summary>At a fixed parameter, the errors grow as the branch steepens.</summary>
    public override BranchPoint Describe(ContinuationPoint point)
    {
        BranchPoint result = base.Describe(point);
        double steepness = point.Frame.Norm(point.Tangent) * ((DenseFrame)point.Frame).Scales[^1] / Math.Abs(point.Tangent[^1]);
        return result with { Cycle = result.Cycle! with { Error = Math.Min(1, Accuracy * steepness) } };
    }

    /// <summary>A doubling is supercritical if the multiplier that its doubled cycle has near 1 is less than 1.</summary>
    public override Criticality? CriticalityAt(double[] u, double[] tangent, double argument)
    {
        if (argument != Math.PI)
            return null;
        var corrector = new Corrector(new EventCycleSystem(posed, 2 * Period));
        double[] twice = MapProblem.Twice(u);
        Frame frame = new PeriodicFrame(posed, twice);
        for (double offset = BesideDoubling; offset > Math.Sqrt(Accuracy); offset /= 4)
        {
            if (corrector.SecondDirection(twice, frame, MapProblem.Twice(tangent)) is not { } across
                || corrector.Beside(twice, frame, across, offset, lenient: true) is not { Spectrum.IsClear: true } doubled)
                continue;
            double logModulus = FloquetSpectrum.Of(doubled).NearestToOne;
            if (logModulus is > -0.1 and < 0.1)
                return logModulus < 0 ? Criticality.Supercritical : Criticality.Subcritical;
        }

        return null;
    }

    public double[] StartSlope(Segment segment) => Field.Slope(segment.Pieces[0].At(0), segment.Pieces[0].Free);

    public double[] EndSlope(Segment segment) => Field.Slope(segment.End, segment.Pieces[^1].Free);

    protected override bool Link(int index, ReadOnlySpan<double> point, ReadOnlySpan<double> parameters, Span<double> image, Span<double> jacobian)
    {
        if (SegmentOf(index, point, parameters) is not { } segment)
            return false;

        // The columns are by the state, the logarithm of the duration, the surface and the parameters.
        double[][] columns = [];
        if (!jacobian.IsEmpty)
        {
            double[][] byStart = [.. Shooter.Variations(segment).Select(column => column.ToArray())];
            double[] byDuration = Vectors.Times(segment.IsStopped ? 0 : segment.Duration, EndSlope(segment));
            columns = [.. byStart[..n], byDuration, new double[byStart.Length], .. byStart[n..]];
        }

        double[] condition;
        if (segment.IsStopped)
        {
            image[n] = point[n] - Math.Log(segment.Duration);
            condition = [.. ProjectOntoSurface(segment, columns).Select((delay, k) => k == n ? 1 : -delay / segment.Duration)];
        }
        else
        {
            double[] normal = Field.Normal(segment.Surface, segment.End, segment.Parameters);
            double size = Field.SizeOf(normal, segment.End);
            image[n] = Field.Thresholds.Levels(segment.End, parameters)[segment.Surface] / size;
            condition = [.. columns.Select(column => Vectors.Dot(normal, column) / size)];
        }

        image[n + 1] = point[n + 1] - segment.Surface;
        Field.Reset(segment.Surface, segment.End, segment.Parameters, columns).State.CopyTo(image);
        for (int at = 0; at < jacobian.Length; at++)
        {
            var (i, k) = Math.DivRem(at, point.Length + parameters.Length);

            // A problem without a varied parameter has a dummy one, on which nothing depends.
            jacobian[at] = k == columns.Length ? 0
                : i < n ? columns[k][i]
                : i == n ? condition[k]
                : k == n + 1 ? 1 : 0;
        }

        return true;
    }

    protected override IEnumerable<int> Sides(double[] u)
    {
        IEnumerable<int> Of(Segment segment)
        {
            IEnumerable<int> Modes(double[] values) => values.SkipLast(segment.Parameters.Length).Select(mode => (int)mode);
            double[][] held = [.. segment.Inner.Select(piece => piece.Free).Distinct()];
            int admissible = Approach.Of(segment, Field).IsAdmissible ? 1 : 0;
            List<int> chain = Field.Reset(segment.Surface, segment.End, segment.Parameters, []).Chain;
            return [admissible, held.Length, .. Modes(held[0]), .. Modes(held[^1]), .. chain];
        }

        return SegmentsOf(u)?.SelectMany(Of).ToArray() ?? [];
    }

    private static double[] Combine(double[][] columns, double[] weights)
    {
        var sum = new double[columns[0].Length];
        foreach (var (column, weight) in columns.Zip(weights))
            Vectors.AddScaled(sum, weight, column);
        return sum;
    }

    /// <summary>An orthonormal basis of what is normal to a vector, from Householder's reflection.</summary>
    private static double[][] NormalTo(double[] vector)
    {
        double[] mirror = [.. vector];
        mirror[0] += Math.CopySign(Vectors.Length(vector), vector[0]);
        double[] Reflected(int i) => Vectors.Along(Vectors.Unit(vector.Length, i), -2 * mirror[i] / Vectors.Dot(mirror, mirror), mirror);
        return [.. Enumerable.Range(1, vector.Length - 1).Select(Reflected)];
    }

    private IEnumerable<Approach>? ApproachesOf(double[] u) => SegmentsOf(u)?.Select(segment => Approach.Of(segment, Field));

    /// <summary>Moves perturbations of a segment's end along the flow onto its surface. Returns how much later each arrives.</summary>
    private double[] ProjectOntoSurface(Segment segment, double[][] perturbations)
    {
        double[] normal = Field.Normal(segment.Surface, segment.End, segment.Parameters), slope = EndSlope(segment);
        double[] delays = [.. perturbations.Select(perturbation => -Vectors.Dot(normal, perturbation) / Vectors.Dot(normal, slope))];
        foreach (var (perturbation, delay) in perturbations.Zip(delays))
            Vectors.AddScaled(perturbation, delay, slope);
        return delays;
    }

    /// <summary>The relative error with which a segment's variations carry the flow at its start to that at its end.</summary>
    private double Defect(Segment segment, Func<double[], double[]> scaled)
    {
        double[][] columns = Shooter.Variations(segment);
        double[] start = StartSlope(segment), end = EndSlope(segment);
        double terms = columns.Take(n).Select((column, i) => Math.Abs(start[i]) * Vectors.Length(scaled(column))).Sum();
        double size = Vectors.Length(scaled(end)) + terms;
        return Vectors.Length(scaled(Vectors.Difference(Combine(columns, start), end))) / size;
    }

    private Segment? SegmentOf(int index, ReadOnlySpan<double> point, ReadOnlySpan<double> parameters) =>
        segments[index] is { } known && point.SequenceEqual(known.Point) && parameters.StartsWith(known.Parameters)
            ? known
            : segments[index] = Shooter.Shoot(point.ToArray(), parameters[..free].ToArray());
}
