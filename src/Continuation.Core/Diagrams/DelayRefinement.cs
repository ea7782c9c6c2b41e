using Continuation.Formulations;

namespace Continuation.Diagrams;

/// <summary>Computes the diagram of a model with delays at rising degrees, until it stops moving. The last move is added to the errors.</summary>
internal static class DelayRefinement
{
    // As parts of a range or of a period: a move that is small enough, and one beyond which two points are not the same.
    private const double Settled = 1e-5, Unrelated = 1e-2;

    // The degree that a branch needs is judged at so many of its stable solutions.
    private const int Samples = 8;

    private const string TooLong = "A delay is too long for the model's fastest oscillations: at the highest degree of its past, the diagram has not settled. "
        + "Points and stability may be wrong or missing. Narrow the range, and check with simulate, which solves the true equation.";

    private const string Unsettled = "The computation was interrupted before the degree of the past had been confirmed.";

    private const string Unconfirmed = "It was not found at the next lower degree of the past, so its error is not known.";

    public static Diagram Of(Model model, DiagramOptions options, Func<Model, Diagram> compute)
    {
        if (!model.HasDelays)
            return compute(model);
        int[] degrees = DelayDegrees.Of(model);
        Diagram At(int degree) => compute(model.WithHistoryDegree(degree));

        // Two degrees are needed in any case.
        Task<Diagram>? first = options.ThreadCount > 1 ? Task.Run(() => At(degrees[0])) : null;
        Diagram fine = At(degrees[1]), coarse = first?.GetAwaiter().GetResult() ?? At(degrees[0]);
        for (double last = 0; !fine.Interrupted && !coarse.Interrupted;)
        {
            (fine, double move) = Compared(coarse, fine);
            var (needed, degree) = (Needed(fine), fine.Model.HistoryDegree!.Value);

            // A move is the error of the coarser diagram. Two in a row show how fast that falls.
            if ((move < Settled || (last < Unrelated && move * move < Settled * last)) && needed <= degree)
                return fine;
            if (degree == degrees[^1])
                return Doubted(fine);
            (coarse, fine, last) = (fine, At(DelayDegrees.AtLeast(degrees, Math.Max(degree + 1, needed))), move);
        }

        return Doubted((fine.Interrupted && !coarse.Interrupted ? coarse : fine) with { Interrupted = true }, Unsettled, DiagnosticCode.Interrupted);
    }

    private static Diagram Doubted(Diagram diagram, string message = TooLong, DiagnosticCode code = DiagnosticCode.Inexact) =>
        diagram with { Warnings = diagram.Warnings.Add(message), Diagnostics = diagram.Diagnostics.Add(new(code, message, true)) };

    private static double Needed(Diagram diagram) => diagram.Branches
        .Select(branch => branch.Points.Where(point => point is { UnstableDimension: 0, Physical: true }).ToArray())
        .SelectMany(stable => stable.Where((_, k) => k % (1 + (stable.Length / Samples)) == 0 || k == stable.Length - 1))
        .Select(point => DelayDegrees.Needed(Restart.ModelAt(diagram, point), point)).DefaultIfEmpty().Max();

    /// <summary>The finer diagram with its errors, and the greatest move of what matters: all that belongs to equilibria or bounds stable cycles.</summary>
    private static (Diagram Diagram, double Move) Compared(Diagram coarse, Diagram fine)
    {
        double Distance(BranchPoint one, BranchPoint other) =>
            fine.Ranges.Select((range, k) => Math.Abs(one.Parameters[k] - other.Parameters[k]) / range.Width).Max();
        double Move(SpecialPoint special, Diagram other) => other.SpecialPoints.Where(twin => twin.Kind == special.Kind)
            .Select(twin => Distance(special.Point, twin.Point)).DefaultIfEmpty(1).Min();
        static bool Matters(BranchPoint point) => point is { Physical: true } and ({ Cycle: null } or { UnstableDimension: 0 });
        double width = fine.Ranges[0].Width;
        double MoveBeyondError(SpecialPoint special, Diagram other) => Move(special, other) - (double.IsFinite(special.Error) ? special.Error / width : 1);
        double ExitMove((BranchKind Kind, BranchPoint Point) exit, Diagram other) => Exits(other).Where(twin => twin.Kind == exit.Kind)
            .Select(twin => Distance(exit.Point, twin.Point)).DefaultIfEmpty(1).Min();
        IEnumerable<double> Moves(Diagram one, Diagram other) =>
        [
            .. one.SpecialPoints.Where(special => Matters(special.Point)).Select(special => MoveBeyondError(special, other)),
            .. Exits(one).Where(exit => Matters(exit.Point)).Select(exit => ExitMove(exit, other)),
        ];
        SpecialPoint WithError(SpecialPoint special)
        {
            double move = Move(special, coarse);
            return move < Unrelated
                ? special with { Error = special.Error + (move * width) }
                : special with { Error = double.NaN, Note = $"{special.Note} {Unconfirmed}".TrimStart() };
        }

        double[] ofCycles = [.. fine.Branches.Select(branch => CycleMove(coarse.Model, fine, branch))];
        Diagram judged = fine with
        {
            SpecialPoints = [.. fine.SpecialPoints.Select(WithError)],
            Branches = [.. fine.Branches.Zip(ofCycles, WithCycleError)],
        };
        return (judged, Moves(fine, coarse).Concat(Moves(coarse, fine)).Concat(ofCycles).Append(0).Max());
    }

    private static Branch WithCycleError(Branch branch, double move)
    {
        BranchPoint Widened(BranchPoint point) => point.Cycle is { } cycle ? point with { Cycle = cycle with { Error = cycle.Error + move } } : point;
        return move == 0 ? branch : branch with { Points = [.. branch.Points.Select(Widened)] };
    }

    /// <summary>Where the curves of a plane leave it.</summary>
    private static IEnumerable<(BranchKind Kind, BranchPoint Point)> Exits(Diagram diagram) =>
        from curve in diagram.Branches
        where diagram.Ranges.Length == 2
        from point in new[] { curve.Points[0], curve.Points[^1] }
        where diagram.Ranges.Zip(point.Parameters).Any(at => at.Second == at.First.Low || at.Second == at.First.High)
        select (curve.Kind, point);

    /// <summary>The move of a branch's widest stable cycle, which is computed again at the lower degree.</summary>
    private static double CycleMove(Model coarse, Diagram fine, Branch branch)
    {
        int shown = fine.Model.Principal.Index;
        BranchPoint? widest = branch.Points.Where(point => branch.Kind == BranchKind.Cycle && point is { Stable: true, Label: null })
            .MaxBy(point => point.Cycle!.Maximum[shown] - point.Cycle.Minimum[shown]);
        if (widest?.Cycle is not { } cycle)
            return 0;
        try
        {
            double move = (fine with { Model = coarse, Branches = [branch] }).CyclesAt(widest.Parameters[0])
                .Select(twin => DelayDegrees.Difference(cycle, twin.Cycle!)).DefaultIfEmpty(1).Min();
            return move > 2 * cycle.Error ? move : 0;
        }
        catch (InputException)
        {
            return 1;
        }
    }
}
