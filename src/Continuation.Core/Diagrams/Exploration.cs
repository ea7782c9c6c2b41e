using System.Collections.Immutable;
using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Tracing;

namespace Continuation.Diagrams;

/// <summary>The branches of one diagram, as they were traced.</summary>
internal sealed record Exploration(Problem Problem, DiagramOptions Options, IReadOnlyList<Trace> Traces, IReadOnlyList<string> Warnings)
{
    // Where in the ranges the variables' sizes are sampled. Round fractions would hit zeros and bifurcations too often.
    private static readonly double[] SampleFractions = [0.137, 0.529, 0.883];

    /// <summary>Checks the input, spells the parameters as the model does, and finds the variables' scales.</summary>
    public static Problem Pose(Model model, ImmutableArray<ParameterRange> ranges, IProgress<DiagramProgress>? progress, CancellationToken cancellation)
    {
        int[] indices = [.. ranges.Select(range => model.ParameterIndex(range.Name))];
        if (indices is [var first, var second] && first == second)
            throw new InputException($"The parameter {model.Parameters[first]} is varied twice. A plane needs two different parameters.");
        ranges = [.. ranges.Select((range, k) => new ParameterRange(model.Parameters[indices[k]], range.Low, range.High))];
        Requirements.Check(ranges.Aggregate(model, (probe, range) => probe.WithParameter(range.Name, range.At(SampleFractions[1]))));

        double[][] samples = [.. SampleFractions.Select(fraction => ranges.Select(range => range.At(fraction)).ToArray())];
        int points = 0;
        VectorField field = model.Field(indices);
        double[] scales = VariableScales.Estimate(model, field, samples);
        return new(model, ranges, scales)
        {
            Populations = Symmetries.Populations(field, scales),
            Cancellation = cancellation,
            OnPoint = progress is null ? null : activity => progress.Report(new(activity, Interlocked.Increment(ref points))),
        };
    }

    /// <summary>Explores the range of one parameter.</summary>
    public static Exploration Run(Problem problem, DiagramOptions options)
    {
        var equilibria = new EquilibriumExplorer(problem);
        equilibria.Explore();
        var cycles = new CycleExplorer(problem, options, equilibria);
        if (options.Cycles)
            cycles.Explore();

        List<Trace> traces = [.. equilibria.Traces, .. cycles.Traces];
        List<string> warnings = [.. equilibria.Warnings, .. cycles.Warnings];
        if (!problem.Model.IsSmooth)
            warnings.Add("The model is not smooth. Changes at its kinks are not listed as bifurcations, and cycles that cross a kink are less accurate.");
        if (!equilibria.Traces.Any() && !problem.Cancellation.IsCancellationRequested)
            warnings.Add("No isolated equilibrium was found in the range. If there is one, give --init values nearer to it.");
        return new(problem, options, traces, warnings);
    }

    public Diagram ToDiagram()
    {
        var labels = new LandmarkRegister(Problem, Traces);
        BranchEnd End(Ending ending) => new(ending.Reason, ending.Message) { Label = labels.Of(ending.Mark) };
        ImmutableArray<BranchPoint> Points(Trace trace) => [.. trace.Stops.Select(stop => stop.Mark is null ? stop.Point : stop.Point with { Label = labels.Of(stop.Mark) })];
        return new(Problem.Model, Problem.Ranges, Options with { Threads = null })
        {
            Branches = [.. Traces.Select((trace, index) => new Branch(trace.Kind, End(trace.Start), End(trace.End), Points(trace))
            {
                Id = index + 1,
                Doublings = trace.Doublings,
                Warnings = [.. trace.Warnings],
            })],
            SpecialPoints = [.. labels.SpecialPoints.OrderBy(special => special.Kind)],
            FocusTransitions = [.. Traces.SelectMany((trace, index) => trace.FocusTransitions.Select(transition => transition with { Branch = index + 1 }))],
            Warnings = [.. Warnings],
            Diagnostics =
            [
                .. Problem.Model.Warnings.Select(warning => new Diagnostic(DiagnosticCode.ModelText, warning, false)),
                .. Problem.Cancellation.IsCancellationRequested ? [new(DiagnosticCode.Interrupted, "The computation was interrupted: branches and points may be missing.", true)] : Array.Empty<Diagnostic>(),
                .. Warnings.Select(warning => new Diagnostic(DiagnosticCode.Other, warning, false)),
                .. Traces.SelectMany((trace, index) => trace.Warnings.Select(warning => new Diagnostic(DiagnosticCode.Other, warning, false) { Branch = index + 1 })),
                .. Traces.SelectMany((trace, index) => new[] { trace.Start, trace.End }.Where(end => end.Reason is EndReason.Limit or EndReason.Failed)
                    .Select(end => new Diagnostic(end.Reason == EndReason.Limit ? DiagnosticCode.BudgetSpent : DiagnosticCode.NoConvergence, end.Message!, true) { Branch = index + 1 })),
            ],
            Interrupted = Problem.Cancellation.IsCancellationRequested,
        };
    }
}
