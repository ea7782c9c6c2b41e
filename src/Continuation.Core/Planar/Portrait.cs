using System.Collections.Immutable;
using Continuation.Attractors;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Search;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Planar;

/// <summary>Works out the phase portrait of a model with two variables.</summary>
internal sealed class Portrait
{
    // In windows: how far from its saddle a separatrix starts, and how close two equilibria must be to count as one.
    private const double SeparatrixOffset = 1e-6, SamePoint = 1e-5;

    // A cycle whose multiplier has a smaller logarithm cannot be told from one of a family.
    private const double NeutralMultiplier = 1e-5;

    // A periodic model has equilibria without end, and a window around all that were found would show nothing.
    private const int ManyEquilibria = 12, NearestFew = 3;

    // Along a line of equilibria the nullclines intersect in every cell.
    private const int MostIntersections = 300;

    // Even at a double root, where it only halves the distance, Newton's method comes this close in windows.
    private const int MostNewtonSteps = 60;
    private const double NewtonTolerance = 1e-10;

    private readonly VectorField equations;

    private Portrait(Model model) => (Model, equations) = (model, model.Field());

    public Model Model { get; }

    public Window Window { get; private set; }

    /// <summary>For each variable, the curves on which its rate is zero.</summary>
    public List<Point[]>[] Nullclines { get; private set; } = [];

    public List<Equilibrium> Equilibria { get; } = [];

    public List<(BranchPoint Solution, Point[] Path)> Cycles { get; } = [];

    /// <summary>The branches of the saddles' stable and unstable manifolds.</summary>
    public List<(bool Stable, Point[] Path)> Separatrices { get; } = [];

    public List<Point[]> Trajectories { get; } = [];

    /// <summary>The same trajectories in time, if they were given a duration.</summary>
    public List<Trajectory> Runs { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Computes the portrait. A side of the window that is not given takes in what was found.</summary>
    public static Portrait Compute(Model model, Bounds?[] sides, IReadOnlyList<Point> starts, double? duration, CancellationToken cancellation)
    {
        if (model.UsesTime)
            throw new InputException($"The equations depend on the time t, so their phase plane changes. Use {model.FreezeAdvice}.");
        var portrait = new Portrait(model);
        portrait.Search(starts[0], cancellation);
        if (duration is not null)
            portrait.Simulate(starts, duration.Value, cancellation);

        var tracer = new PathTracer(model, [.. portrait.Cycles.Select(cycle => cycle.Path)], cancellation);
        Window fitted = sides is [{ } x, { } y] ? new(x, y) : WindowFit.Choose(portrait, tracer, starts);
        portrait.Window = new(sides[0] ?? fitted.X, sides[1] ?? fitted.Y);
        var grid = new Nullclines(portrait.equations, portrait.Window);
        portrait.Nullclines = [grid.Of(0), grid.Of(1)];
        portrait.AddIntersections([.. grid.Intersections().Take(MostIntersections)]);
        portrait.AddSeparatrices(tracer);
        if (duration is null)
            portrait.Trajectories.AddRange(starts.Select(start => tracer.Follow(start, portrait.Window)).Where(path => path.Length > 2));
        return portrait;
    }

    public static Point PlaceOf(Equilibrium equilibrium) => new(equilibrium.State[0], equilibrium.State[1]);

    /// <summary>The points just off each saddle, both ways along its stable or its unstable eigenvector.</summary>
    public static IEnumerable<Point> SeparatrixStarts(IEnumerable<Equilibrium> equilibria, Window window, bool stable) =>
        from saddle in equilibria
        where saddle.Type == "saddle"
        from side in (double[])[SeparatrixOffset, -SeparatrixOffset]
        select AlongEigenvector(saddle, stable ? 1 : 0, side, window);

    /// <summary>The point at a distance, in windows, from an equilibrium along a real eigenvector.</summary>
    public static Point AlongEigenvector(Equilibrium equilibrium, int index, double distance, Window window)
    {
        var vector = new Point(equilibrium.Eigenvectors[index][0].Real, equilibrium.Eigenvectors[index][1].Real);
        double share = distance / window.Distance(default, vector);
        return new(equilibrium.State[0] + (share * vector.X), equilibrium.State[1] + (share * vector.Y));
    }

    // Around a center every orbit is closed, and none attracts.
    private static bool Attracts(BranchPoint point) => point is { Stable: true, Cycle.Multipliers: [{ LogModulus: < -NeutralMultiplier }] };

    private static BranchPoint InForwardTime(BranchPoint reversed)
    {
        Cycle cycle = reversed.Cycle!;
        Orbit orbit = cycle.Orbit!;
        var forward = new Orbit(
            [.. orbit.Times.Reverse().Select(time => orbit.Times[^1] - time)], [.. orbit.Values.Select(values => values.Reverse().ToImmutableArray())]);
        return reversed with { UnstableDimension = 1, Cycle = cycle with { Orbit = forward, Multipliers = [new(-cycle.Multipliers[0].LogModulus, 0)] } };
    }

    private static Point[] Path(IEnumerable<double> x, IEnumerable<double> y) => [.. x.Zip(y, (a, b) => new Point(a, b))];

    private void Search(Point centre, CancellationToken cancellation)
    {
        if (Model.HasEvents)
        {
            Warnings.Add("The model has events, so cycles are not sought, and equilibria only within the window. Trajectories do jump.");
            return;
        }
        if (Model.ConservedQuantity is { } quantity)
        {
            Warnings.Add($"{quantity} is conserved, so equilibria are not isolated. They are where the nullclines coincide.");
            return;
        }
        Equilibrium[] found = [.. EquilibriumCensus.TakePlain(Model, cancellation).OrderBy(equilibrium => equilibrium.State[0])];
        double[] scales = equations.NaturalScales();
        var unit = new Window(new(0, scales[0]), new(0, scales[1]));
        bool areMany = found.Length > ManyEquilibria;
        Equilibria.AddRange(found.OrderBy(equilibrium => unit.Distance(PlaceOf(equilibrium), centre)).Take(areMany ? NearestFew : ManyEquilibria));
        if (areMany)
            Warnings.Add("The model has many equilibria. Only those near the start or within the window are listed; --x and --y choose another window.");

        // In the plane an unstable cycle attracts when time runs backward, so the same search finds it.
        foreach (bool stable in (bool[])[true, false])
        {
            foreach (BranchPoint attractor in StableCycles(stable ? Model : ModelCopy.Reversed(Model), cancellation).Where(Attracts))
            {
                BranchPoint solution = stable ? attractor : InForwardTime(attractor);
                Cycles.Add((solution, Path(solution.Cycle!.Orbit!.Values[0], solution.Cycle.Orbit.Values[1])));
            }
        }
        cancellation.ThrowIfCancellationRequested();
    }

    private static IEnumerable<BranchPoint> StableCycles(Model model, CancellationToken cancellation)
    {
        const int RandomStarts = 12;
        VectorField field = model.Field();
        double[] scales = VariableScales.Estimate(model, field, [[]]);
        var problem = new Problem(model, [Problem.IdleRange], scales)
        {
            Cancellation = cancellation,
            Populations = Populations.Of(field, scales),
        };
        var inventory = new Inventory(problem, 0, _ => true);
        inventory.FindEquilibria([], thoroughly: true);
        inventory.SimulateWidely(RandomStarts);
        return inventory.Cycles.Select(cycle => cycle with { Parameters = [] });
    }

    private void Simulate(IReadOnlyList<Point> starts, double duration, CancellationToken cancellation)
    {
        foreach (Point start in starts)
        {
            Model started = Model.WithInitial(Model.Variables[0], start.X).WithInitial(Model.Variables[1], start.Y);
            var run = Trajectory.Simulate(started, new() { Duration = duration, IsPlain = true }, cancellation);
            cancellation.ThrowIfCancellationRequested();
            Runs.Add(run);
            Trajectories.Add(Path(run.Values[0], run.Values[1]));
            Warnings.AddRange(run.Failure is null ? run.Warnings : run.Warnings.Add(run.Failure));
        }
    }

    // Where the picture shows the nullclines crossing, there must be an equilibrium, whatever the general search found.
    private void AddIntersections(Point[] intersections)
    {
        var linearization = new Linearization(Model);
        foreach (Point root in intersections.Where(_ => Model.ConservedQuantity is null).Select(Root).OfType<Point>())
        {
            if (Window.Contains(root) && !Equilibria.Exists(known => Window.Distance(PlaceOf(known), root) < SamePoint))
                Equilibria.Add(linearization.Classify([root.X, root.Y]));
        }
        Equilibria.Sort((a, b) => (a.State[0], a.State[1]).CompareTo((b.State[0], b.State[1])));
    }

    private Point? Root(Point point)
    {
        Span<double> f = stackalloc double[2], j = stackalloc double[4];
        for (int iteration = 0; iteration < MostNewtonSteps; iteration++)
        {
            equations.Linearize([point.X, point.Y], f, j);
            double determinant = (j[0] * j[3]) - (j[1] * j[2]);
            var next = new Point(point.X - (((j[3] * f[0]) - (j[1] * f[1])) / determinant), point.Y - (((j[0] * f[1]) - (j[2] * f[0])) / determinant));
            if (Window.Distance(point, next) < NewtonTolerance)
                return next;
            point = next;
        }
        return null;
    }

    private void AddSeparatrices(PathTracer tracer)
    {
        foreach (bool stable in (bool[])[true, false])
        {
            foreach (Point start in SeparatrixStarts(Equilibria, Window, stable))
                Separatrices.Add((stable, tracer.Follow(start, Window, backward: stable)));
        }
    }
}
