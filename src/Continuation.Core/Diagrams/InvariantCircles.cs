using Continuation.Attractors;
using Continuation.Curves;
using Continuation.Identity;
using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>
/// Marks the stretches of a fold curve that are saddle-nodes on an invariant circle. There the one orbit that leaves the fold comes back
/// to it from the attracting side, which a simulation shows. Such a stretch usually ends at a saddle-node loop.
/// </summary>
internal sealed class InvariantCircles(Problem problem)
{
    // Every so many points is tried, and those between where two of them disagree.
    private const int Stride = 4;

    // In scaled variables: the orbit starts this near the fold, and is back when it is as near again.
    private const double Beside = 2e-3;

    // It must have been this far away.
    private const double Away = 0.02;

    // One excursion takes a few hundred.
    private const int MostSteps = 1200;

    private const double Tolerance = 1e-6;

    private readonly FoldSystem fold = new(problem);

    /// <summary>Puts the saddle-node loops that lie on a fold curve among its points, and marks those between.</summary>
    public void FindOn(TracedBranch curve, IEnumerable<Bifurcation> loops)
    {
        var signature = new Signature(problem, curve.Kind);
        foreach (Bifurcation loop in loops)
        {
            double[] place = signature.Of(loop.Point);
            int side = curve.Sides.ToList().FindIndex(pair => Polygon.IsOnSide(place, signature.Of(pair.From), signature.Of(pair.To), signature.Same));
            if (side >= 0)
                curve.Vertices.Insert(side + 1, new(loop.Point with { Cycle = null }, loop));
        }

        List<Vertex> vertices = curve.Vertices;
        var verdicts = new bool?[vertices.Count];
        bool Verdict(int k) => verdicts[k] ??= vertices[k].Bifurcation is null && !problem.Cancellation.IsCancellationRequested && Returns(vertices[k].Point);
        for (int first = 0; first < vertices.Count; first += Stride)
        {
            int last = Math.Min(first + Stride, vertices.Count - 1);
            bool isUniform = Verdict(first) == Verdict(last) && vertices[first..last].TrueForAll(vertex => vertex.Bifurcation is null);
            for (int k = first + 1; k < last; k++)
                verdicts[k] = isUniform ? Verdict(first) : Verdict(k);
        }

        bool HasSnicNeighbour(int k) => verdicts.ElementAtOrDefault(k - 1) == true || verdicts.ElementAtOrDefault(k + 1) == true;
        for (int k = 0; k < vertices.Count; k++)
        {
            bool isSnic = vertices[k].Bifurcation is { Kind: SpecialKind.SNL } ? HasSnicNeighbour(k) : Verdict(k);
            vertices[k] = vertices[k] with { Point = vertices[k].Point with { IsSnic = isSnic } };
        }
    }

    private bool Returns(BranchPoint point)
    {
        double[] u = [.. point.State, .. point.Parameters], state = [.. point.State];
        BorderedFrame frame = fold.FrameAt(u);
        double[] scales = frame.ExpansionScales[..^2];
        if (point.UnstableDimension > 0 || fold.Expand(u, frame.ExpansionScales) is not { } f || fold.NullVectors(f, frame) is not var (q, p, _))
            return false;

        // On the centre manifold z′ = a z², with z = ⟨p, x⟩/⟨p, q⟩. The side with the sign of a repels.
        double curvature = Vectors.Dot(p, f.B(q, q));
        double[] outward = [.. q.Select((value, i) => Math.CopySign(Beside, curvature * Vectors.Dot(p, q)) * value * scales[i])];
        var integrator = new Integrator(fold.Field, FlowSolver.ErrorScales(problem), Tolerance);
        integrator.Start(0, Vectors.Along(state, 1, outward));
        var decades = new DecadeMonitor(problem, fold.Field, state);
        bool hasLeft = false;
        for (int step = 0; step < MostSteps && integrator.Step(double.PositiveInfinity); step++)
        {
            double distance = Vectors.ScaledDistance(integrator.State, state, scales);
            hasLeft |= distance > Away;
            if (hasLeft && distance < Beside)
                return curvature * Vectors.Difference(integrator.State, state).Select((offset, i) => p[i] * offset / scales[i]).Sum() < 0;
            if (decades.See(integrator.Time, integrator.State) is Tendency.Still or Tendency.Unbounded)
                return false;
        }
        return false;
    }
}
