using System.Globalization;

namespace Continuation.Tracing;

/// <summary>When a cause affects stable solutions.</summary>
internal enum Impact
{
    None,

    /// <summary>If no mode is clearly unstable where it applies.</summary>
    IfNotUnstable,

    /// <summary>If one real mode or one complex pair at most is unstable there, so that one bifurcation could make it stable.</summary>
    IfOneCrossingAway,

    /// <summary>
    /// The same, and the leading multiplier is near the unit circle. For branches that are left by choice, where simulation
    /// looks for anything stable.
    /// </summary>
    IfNearlyStable,

    Always,
}

/// <summary>Something that may have to be said about a result. Each is declared beside the code that finds it, and is known by identity.</summary>
/// <param name="code">Null for a remark that explains a result and casts no doubt on it.</param>
/// <param name="impact">When it affects stable solutions.</param>
/// <param name="template">The sentences, in which {place}, {detail} and {count} are filled in last.</param>
internal sealed class Cause(DiagnosticCode? code, Impact impact, string template)
{
    public DiagnosticCode? Code => code;

    public Impact Impact => impact;

    public string Template => template;

    /// <summary>Whether each place gets its own sentences. If not, one stands for all those of a branch.</summary>
    public bool IsListedEachTime { get; init; }

    public static Cause Remark(string template) => new(null, Impact.None, template);

    public Note At(BranchPoint? point, object? detail = null) => new(this, point, Convert.ToString(detail, CultureInfo.InvariantCulture) ?? "");

    /// <summary>The end of a branch that stops for this cause. Only a budget is a limit, and whatever is not a true end is a failure.</summary>
    public Ending End(object? detail = null) => new(
        code switch
        {
            DiagnosticCode.BudgetSpent or DiagnosticCode.Interrupted => EndReason.Limit,
            DiagnosticCode.Unbounded => EndReason.Unbounded,
            DiagnosticCode.OutsideDomain => EndReason.Domain,
            DiagnosticCode.Degenerate => EndReason.Degenerate,
            _ => EndReason.Failed,
        },
        At(null, detail));

    /// <summary>An end that this cause only explains.</summary>
    public Ending Explains(EndReason reason, object? detail = null) => new(reason, At(null, detail));
}

/// <summary>A cause where it applies.</summary>
/// <param name="Cause">The cause.</param>
/// <param name="Point">The solution that it concerns, if there is one.</param>
/// <param name="Detail">A number or a name for the cause's sentences.</param>
internal sealed record Note(Cause Cause, BranchPoint? Point, string Detail) : IFinding
{
    // The logarithm of a multiplier that may soon be back inside the unit circle.
    private const double Mild = 0.5;

    /// <summary>A sentence that says how the place relates to the diagram, if it is not simply in it.</summary>
    public string? Setting { get; init; }

    /// <summary>
    /// Whether it affects no stable solution after all: the place is not physical, or simulation has accounted for it.
    /// </summary>
    public bool IsHarmless { get; init; }

    public bool AffectsStable => Cause.Impact switch
    {
        _ when IsHarmless => false,
        Impact.IfNotUnstable => Point is not { UnstableDimension: > 0 },
        Impact.IfOneCrossingAway => IsOneCrossingAway,
        Impact.IfNearlyStable => IsOneCrossingAway && Point?.Cycle?.Multipliers is not [{ LogModulus: > Mild }, ..],
        _ => Cause.Impact == Impact.Always,
    };

    /// <summary>A complex pair crosses together.</summary>
    private bool IsOneCrossingAway => Point is not { UnstableDimension: > 1 }
        or { UnstableDimension: 2, Eigenvalues: [{ Imaginary: not 0 }, ..] }
        or { UnstableDimension: 2, Eigenvalues: [], Cycle.Multipliers: [{ Argument: not (0 or Math.PI) }, ..] };

    /// <summary>The sentences, given how many notes this one stands for.</summary>
    public string Text(Problem problem, int count = 1)
    {
        string text = Cause.Template
            .Replace("{place}", Point is null ? "" : problem.Where(Point.Parameters.AsSpan()), StringComparison.Ordinal)
            .Replace("{count}", count.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal)
            .Replace("{detail}", Detail, StringComparison.Ordinal);
        return Setting is null ? text : $"{text} {Setting}";
    }
}
