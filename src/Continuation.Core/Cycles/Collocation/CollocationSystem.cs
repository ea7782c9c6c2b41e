using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Tracing;
using static Continuation.Numerics.Simd;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// An orbit by collocation. On each interval, D (Y - x) = h f(Y) at the collocation points, and the polynomial
/// through them ends at the next interval's x; boundary conditions join the two ends. The durations are unknowns too,
/// pinned down by asking every change to be the least one (see <see cref="MeshSlider"/>), which is also the phase condition.
/// Nothing is allocated after the first iteration on a mesh.
/// </summary>
internal abstract class CollocationSystem : DefiningSystem
{
    // In choosing how points slide, changing every duration by a factor e counts as much as moving the orbit by so many amplitudes.
    // They then follow sharp spikes, and otherwise keep their places.
    private const double SlideCost = 2.5;

    // What symmetrising takes off the length of a unit vector that is asymmetric by a hundredth.
    private const double AsymmetricLoss = 5e-5;

    private readonly BoundaryConditions boundary;
    private readonly CondensedSystem condensed;
    private readonly PopulationScales populationScales;
    private readonly IntervalMaps? maps;
    private readonly int n;
    private readonly double[] parameterScales, inverseScales, start, end, boundaryResidual;
    private readonly Stages[] slopes, jacobian;
    private readonly AlignedBuffer<Stages> workspace;
    private readonly Lanes[] link;
    private readonly AlignedBuffer<StageMatrix> factors = new();
    private Stages[] defects = [], forcings = [];
    private Lanes[] gaps = [], durations = [];
    private Lanes stageSigns;
    private OrbitFrame? factoredIn;

    protected CollocationSystem(Problem problem, BoundaryConditions conditions)
    {
        (Problem, Field) = (problem, problem.NewField());
        boundary = conditions;
        n = Field.Dimension;
        parameterScales = [.. problem.Ranges.Select(range => range.Width)];

        (Scheme, StageSolver) = (CollocationScheme.For(n), new(EliminationPlan.Of(Field)));
        maps = CollocationScheme.IsLarge(n) && conditions is Periodicity ? new(StageSolver.Plan, Scheme) : null;

        // Projection conditions mix the variables, and their orbits are cut off before any population is scarce.
        populationScales = new(n, conditions is Periodicity && maps is null ? problem.Populations : []);
        condensed = new(n, parameterScales.Length, boundary.FixesDuration, maps);
        (Scales, inverseScales, start, end, boundaryResidual) = (new double[n], new double[n], new double[n], new double[n], new double[n]);
        (slopes, workspace, jacobian) = (new Stages[n], new(n), new Stages[Field.Pattern.Length]);
        link = new Lanes[n * (maps is null ? n + Globals : Globals)];
    }

    public Problem Problem { get; }

    /// <summary>The mesh's own error is about as large.</summary>
    public override double JacobianReach => 1e-6;

    protected StageSolver StageSolver { get; }

    /// <summary>About how many bytes the factors of one interval take.</summary>
    public long IntervalSize => maps is null ? 100L * n * n : (3 * maps.IntervalSize) + ((long)StageSolver.Size * Unsafe.SizeOf<Stages>());

    private CollocationScheme Scheme { get; }

    private int Globals => 1 + parameterScales.Length;

    /// <summary>The size of each variable in the frame of the last Jacobian.</summary>
    private double[] Scales { get; }

    private OrbitLayout Layout { get; set; }

    public VectorField Field { get; }

    public JacobianRoughness Roughness => field ??= new(Field);

    public abstract override OrbitFrame? FrameAt(double[] u, Frame? near = null, Spectrum? spectrum = null);

    /// <summary>Looks for a slow passage on an orbit, and from now on expects the noise that it makes of rounding.</summary>
    public SlowPassage? DetectSlowPassage(OrbitFrame frame)
    {
        SlowPassage? passage = SlowPassage.Of(frame, Field);
        RoundingLevel = Math.Max(UsualRounding, passage?.Noise ?? 0);
        return passage;
    }

    /// <summary>Moves an orbit and a direction to another mesh. The direction comes back with unit length.</summary>
    public (OrbitFrame Frame, double[] Direction)? Remesh(OrbitFrame frame, double[] direction, double[] positions)
    {
        var (u, moved) = frame.Orbit.Resample(positions, direction);
        if (FrameAt(u, frame) is not { } remeshed)
            return null;
        remeshed.Normalize(moved);
        return (remeshed, moved);
    }

    public override bool IsDefinedAt(double[] u, Frame frame)
    {
        Prepare((OrbitFrame)frame);
        EvaluateResidual(u);
        return Vectors.AllFinite(Scalars(gaps.AsSpan(0, Layout.Groups * n)))
            && Vectors.AllFinite(Scalars(Stages.Flatten(defects.AsSpan(0, Layout.Groups * n))));
    }

    public override void Evaluate(ReadOnlySpan<double> u) => EvaluateResidual(u);

    public override bool Linearize(ReadOnlySpan<double> u, Frame frame)
    {
        Prepare((OrbitFrame)frame);
        Field.SetFree(u[^parameterScales.Length..]);
        condensed.Chain.Begin(Layout.Groups);
        populationScales.Update(u, Layout, Scales);
        stageSigns = default;
        for (int group = 0; group < Layout.Groups; group++)
        {
            ReadOnlySpan<Lanes> states = MemoryMarshal.Cast<Stages, Lanes>(Layout.Inside(u, group));
            Field.Linearize(states, Stages.Flatten(slopes), Stages.Flatten(jacobian), Stages.Count);
            durations[group] = Layout.Durations(u, group);
            StoreResidual(u, group, durations[group]);
            Condense(group);
            StoreVelocities(u, group);
            if (CollocationScheme.IsLarge(n) && CancellationScope.IsCancelled)
                return false;
        }
        for (int i = 0; i < n && condensed.Chain is ChainSolver chain; i++)
        {
            Span<double> row = chain.ClosingRow(i);
            boundary.Differentiate(i, row[..n], row.Slice(chain.EndColumn, n), row[(chain.GlobalColumn + 1)..]);
        }
        return condensed.Close(durations);
    }

    public override void Correction(Span<double> z)
    {
        Span<Lanes> rightSide = condensed.RightSide;
        Span<Stages> scratch = workspace.Span;
        for (int group = 0; group < Layout.Groups; group++)
        {
            defects.AsSpan(group * n, n).CopyTo(scratch);
            StageSolver.Solve(Factors(group), scratch);
            for (int i = 0; i < n; i++)
                rightSide[(group * n) + i] = -(gaps[(group * n) + i] + Scheme.End.Dot(scratch[i])) * inverseScales[i];
            populationScales.ToLocal(group + 1, rightSide.Slice(group * n, n));
        }
        for (int i = 0; i < n; i++)
            condensed.BoundaryValues[i] = -boundaryResidual[i];
        populationScales.ToLocal(condensed.BoundaryValues);
        condensed.Solve();
        Expand(z, withDefects: true);
        factoredIn!.Symmetry?.Symmetrize(z, Layout, isChange: true);
    }

    public override SignedLog Kernel(Span<double> v)
    {
        SignedLog determinant = condensed.Determinant * SignedLog.Of(Kernel(v, 0));
        if (factoredIn!.Symmetry is { } symmetry)
        {
            // A kernel that is not symmetric of itself has a second dimension to rounding, and the determinant is noise.
            symmetry.Symmetrize(v, Layout, isChange: true);
            if (!(factoredIn.Normalize(v) > 1 - AsymmetricLoss))
                return default;
        }
        return OddSigns(stageSigns) ? -determinant : determinant;
    }

    /// <summary>A unit vector of the kernel's basis, which has two if two parameters vary. Returns its length before scaling.</summary>
    public double Kernel(Span<double> v, int index)
    {
        condensed.Kernel(index);
        Expand(v, withDefects: false);
        return factoredIn!.Normalize(v);
    }

    public override void RandomizeResidual(SeededRandom random)
    {
        Array.Clear(defects);
        Span<double> values = Scalars(gaps.AsSpan(0, Layout.Groups * n));
        for (int at = 0; at < values.Length; at++)
            values[at] = random.NextSigned() * Scales[at / Width % n];
    }

    /// <summary>
    /// The errors that the intervals' own errors and rounding leave in the cycle that was last linearised at, which may
    /// amplify them. Their signs are unknown, so it is the greater of two draws. Zero if that was in another frame.
    /// </summary>
    protected (double Period, double OffBranch) AmplifiedErrors(OrbitFrame frame)
    {
        const int Draws = 2;
        const double Rounding = 1e-15;
        var (random, period, offBranch) = (new SeededRandom(1), 0.0, 0.0);
        for (int draw = 0; draw < Draws && frame == factoredIn; draw++)
        {
            Span<double> gap = Scalars(condensed.RightSide);
            for (int at = 0; at < gap.Length; at++)
            {
                int interval = (at % Width * Layout.Groups) + (at / Width / n);
                gap[at] = (frame.Monitor.StepErrors[interval] + Rounding) * random.NextSigned();
            }
            condensed.BoundaryValues.Clear();
            var response = condensed.Response();
            (period, offBranch) = (double.MaxNumber(period, response.Period), double.MaxNumber(offBranch, response.OffBranch));
        }
        return (period, offBranch);
    }

    /// <summary>
    /// Takes out of a direction what only moves the points along the orbit last linearised at. At a branch point the solver
    /// cannot, as solving again after sliding excites the null mode anew.
    /// </summary>
    public void RemoveSliding(Span<double> direction)
    {
        Lanes[] points = new Lanes[Layout.Groups * n], stretches = new Lanes[Layout.Groups];
        for (int group = 0; group < Layout.Groups; group++)
        {
            for (int i = 0; i < n; i++)
                points[(group * n) + i] = Layout.Starts(direction, group)[i] * inverseScales[i];
            populationScales.ToLocal(group, points.AsSpan(group * n, n));
            stretches[group] = Layout.LogDurations(direction, group);
        }
        double[] parameters = [.. direction[^parameterScales.Length..].ToArray().Zip(parameterScales, (change, scale) => change / scale)];
        condensed.SlideOnly(points, stretches, parameters);
        Expand(direction, withDefects: false);
    }

    /// <summary>Makes room for a frame's mesh, and takes on its scales.</summary>
    private void Prepare(OrbitFrame frame)
    {
        if (frame == factoredIn)
            return;
        (factoredIn, Layout) = (frame, frame.Layout);
        for (int i = 0; i < n; i++)
            (Scales[i], inverseScales[i]) = (frame.Scales[i], 1 / frame.Scales[i]);
        int groups = Layout.Groups;
        factors.Reserve(groups * StageSolver.Size);
        Reserve(ref defects, groups * n);
        Reserve(ref forcings, groups * Globals * n);
        Reserve(ref gaps, groups * n);
        Reserve(ref durations, groups);
        condensed.Resize(groups, SlideCost * SlideCost * frame.Amplitude * frame.Amplitude);
    }

    private void EvaluateResidual(ReadOnlySpan<double> u)
    {
        Field.SetFree(u[^parameterScales.Length..]);
        for (int group = 0; group < Layout.Groups; group++)
        {
            Field.Evaluate(MemoryMarshal.Cast<Stages, Lanes>(Layout.Inside(u, group)), Stages.Flatten(slopes), Stages.Count);
            StoreResidual(u, group, Layout.Durations(u, group));
        }
    }

    private Span<StageMatrix> Factors(int group) => factors.Span.Slice(group * StageSolver.Size, StageSolver.Size);

    /// <summary>The defects h f - D (Y - x), and the gaps between each polynomial's end and the next one's start.</summary>
    private void StoreResidual(ReadOnlySpan<double> u, int group, Lanes duration)
    {
        bool last = group == Layout.Groups - 1;
        ReadOnlySpan<Lanes> x = Layout.Starts(u, group), next = Layout.Starts(u, last ? 0 : group + 1);
        ReadOnlySpan<Stages> inside = Layout.Inside(u, group);
        for (int i = 0; i < n; i++)
        {
            Stages rise = inside[i] - x[i];
            defects[(group * n) + i] = Scheme.Differentiation.SubtractedFrom(slopes[i] * duration, rise);
            Lanes arrival = x[i] + Scheme.End.Dot(rise);
            gaps[(group * n) + i] = last ? (arrival - FromNext(next[i])).WithElement(Width - 1, 0) : arrival - next[i];
            if (last)
                (start[i], end[i]) = (next[i][0] * inverseScales[i], arrival[Width - 1] * inverseScales[i]);
        }
        if (last)
            boundary.Evaluate(start, end, u[^parameterScales.Length..], boundaryResidual);
    }

    /// <summary>Eliminates the values at the collocation points, leaving a relation between consecutive mesh points.</summary>
    private void Condense(int group)
    {
        Lanes duration = durations[group];
        Span<StageMatrix> blocks = Factors(group);
        Span<Stages> scratch = workspace.Span;
        stageSigns ^= StageSolver.Factor(blocks, jacobian, duration, Scheme);
        if (maps is null)
            StageSolver.Transfer(blocks, Scheme, Scales, inverseScales, scratch, link);
        else
            maps.Store(group, blocks, jacobian, duration, Scales);

        // The derivatives of h f by the log-duration and by each parameter.
        Span<Stages> forcing = forcings.AsSpan(group * Globals * n, Globals * n);
        forcing[n..].Clear();
        for (int i = 0; i < n; i++)
            forcing[i] = slopes[i] * duration;
        for (int e = 0; e < jacobian.Length; e++)
        {
            var (row, column) = Field.Pattern[e];
            if (column >= n)
                forcing[((1 + column - n) * n) + row] = jacobian[e] * (duration * parameterScales[column - n]);
        }
        for (int k = 0; k < Globals; k++)
        {
            forcing.Slice(k * n, n).CopyTo(scratch);
            StageSolver.Solve(blocks, scratch);
            for (int i = 0; i < n; i++)
                link[link.Length - ((Globals - k) * n) + i] = Scheme.End.Dot(scratch[i]) * inverseScales[i];
        }
        populationScales.Convert(group, link);
        condensed.Append(group, link);
    }

    private void StoreVelocities(ReadOnlySpan<double> u, int group)
    {
        ReadOnlySpan<Lanes> x = Layout.Starts(u, group);
        ReadOnlySpan<Stages> inside = Layout.Inside(u, group);
        Span<Lanes> velocity = condensed.Slider.Velocities(group);
        Lanes rate = Lanes.One / durations[group];
        for (int i = 0; i < n; i++)
            velocity[i] = Scheme.Power(1).Dot(inside[i] - x[i]) * rate * inverseScales[i];
        populationScales.ToLocal(group, velocity);
    }

    /// <summary>Recovers the whole change from that of the mesh points, durations and parameters.</summary>
    private void Expand(Span<double> z, bool withDefects)
    {
        ReadOnlySpan<double> parameters = condensed.Parameters;
        ReadOnlySpan<Lanes> points = condensed.Points;
        for (int group = 0; group < Layout.Groups; group++)
        {
            Span<Lanes> x = Layout.Starts(z, group);
            Span<Stages> inside = Layout.Inside(z, group);
            ReadOnlySpan<Stages> forcing = forcings.AsSpan(group * Globals * n, Globals * n);
            Lanes stretch = Layout.LogDurations(z, group) = condensed.Stretch(group);
            for (int i = 0; i < n; i++)
                x[i] = points[(group * n) + i] * Scales[i];
            populationScales.FromLocal(group, x);
            for (int i = 0; i < n; i++)
            {
                Stages rightSide = (forcing[i] * stretch).Plus(Scheme.StartWeights, x[i]);
                for (int k = 0; k < parameters.Length; k++)
                    rightSide = rightSide.Plus(forcing[((1 + k) * n) + i], All(parameters[k]));
                inside[i] = withDefects ? rightSide + defects[(group * n) + i] : rightSide;
            }
            StageSolver.Solve(Factors(group), inside);
        }
        for (int k = 0; k < parameters.Length; k++)
            z[z.Length - parameters.Length + k] = parameters[k] * parameterScales[k];
    }
}
