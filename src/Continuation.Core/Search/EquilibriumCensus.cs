using System.Collections.Immutable;
using System.Numerics;
using Continuation.Formulations;
using Continuation.Models;
using Continuation.Simulation;

namespace Continuation.Search;

/// <summary>
/// Classifies the equilibria that the general search finds, and adds those to which their unstable manifolds lead.
/// A saddle often lies between a state of rest and another far away, which Newton's method from nearby starts does not reach.
/// </summary>
internal static class EquilibriumCensus
{
    // Newton's method finishes the work, so the flow need only come near.
    private const double Tolerance = 1e-6;
    private const int MostSteps = 5000, MostFollowed = 50;

    // How far along the eigenvector the flow starts, in natural sizes.
    private const double Offset = 1e-3;

    // Two equilibria this close are one.
    private const double Same = 1e-4;

    /// <summary>Those that have the initial values' totals, and one copy of each if there are angles.</summary>
    public static List<Equilibrium> Take(Model model, CancellationToken cancellation)
    {
        model = FrozenTime.Apply(model);
        model.RequireAutonomous();
        if (!model.HasDelays)
            return TakeRestated(model, cancellation);

        // The equilibria do not depend on the degree, so the lowest finds them and tells which degree their roots need.
        const double Margin = 1.5;
        int[] degrees = DelayDegrees.Of(model);
        List<Equilibrium> found = TakeRestated(model.WithHistoryDegree(degrees[0]), cancellation);
        double needed = found.Where(one => one.Stable).Select(one => DelayDegrees.Needed(model, new([], one.State, 0))).DefaultIfEmpty().Max();
        if (!(needed <= degrees[^1]))
            throw DelayDegrees.TooLong("the stability of its equilibria");
        int degree = DelayDegrees.AtLeast(degrees, Margin * Math.Max(needed, degrees[1]));
        return TakeRestated(model.WithHistoryDegree(degree), cancellation);
    }

    private static List<Equilibrium> TakeRestated(Model model, CancellationToken cancellation)
    {
        var formulation = new Formulation(model, []);
        if (formulation.IsPlain)
            return TakePlain(model, cancellation);
        VectorField variables = formulation.Model.OutputField();
        SpuriousModes? spurious = formulation.Delays is { } delays ? new(delays, [.. formulation.Model.ParameterValues]) : null;
        return TakePlain(formulation.Model, cancellation).ConvertAll(found =>
        {
            double[] values = new double[variables.FormulaCount], entries = variables.JacobianEntries(found.State.AsSpan());
            variables.Evaluate(found.State.AsSpan(), values);
            Complex[] Along(ImmutableArray<Complex> vector)
            {
                var image = new Complex[values.Length];
                foreach (var (e, (row, column)) in variables.Pattern.Index())
                    image[row] += entries[e] * vector[column];
                return image[..model.Variables.Length];
            }

            IEnumerable<Complex> added = found.Eigenvalues.Where(root => spurious?.Has(root, found.Eigenvalues) == true)
                .Concat(formulation.AddedRates.Select(rate => (Complex)rate));
            return Linearization.Restated(found, values[..model.Variables.Length], added, Along);
        });
    }

    /// <summary>In the variables as they are, with every copy of an angle, as a phase plane needs them.</summary>
    public static List<Equilibrium> TakePlain(Model model, CancellationToken cancellation)
    {
        var linearization = new Linearization(model);
        List<Equilibrium> found = [.. EquilibriumSearch.All(model, cancellation).Select(point => linearization.Classify([.. point.State]))];
        var flow = new Flow(model, Tolerance);
        double[] scales = flow.Scales;
        var search = new EquilibriumSearch(model, model.Field(), scales, cancellation);
        foreach (Equilibrium source in found.Where(equilibrium => equilibrium.Eigenvalues is [{ Real: > 0, Imaginary: 0 }, ..]).Take(MostFollowed).ToArray())
        {
            double[] direction = [.. source.Eigenvectors[0].Select(component => component.Real)];
            double share = Offset / direction.Select((component, i) => Math.Abs(component) / scales[i]).Max();
            foreach (double side in (double[])[share, -share])
            {
                flow.Start(0, [.. source.State.Select((value, i) => value + (side * direction[i]))], double.PositiveInfinity);
                while (flow.Steps < MostSteps && flow.Time < flow.Horizon && !cancellation.IsCancellationRequested && flow.Advance(flow.Horizon))
                    flow.ApplyEvents();
                if (flow.Time == flow.Horizon && search.Polish(flow.State.ToArray()) is { } root && !found.Exists(known => Coincide(known, root)))
                    found.Add(linearization.Classify(root));
            }
        }
        cancellation.ThrowIfCancellationRequested();
        return found;

        bool Coincide(Equilibrium known, double[] root) =>
            root.Select((value, i) => Math.Abs(value - known.State[i]) / Math.Max(scales[i], Math.Abs(value))).Max() < Same;
    }
}
