using System.Collections.Immutable;
using Continuation.Expressions;

namespace Continuation.Models.Reading;

/// <summary>A name and the number given to it.</summary>
internal sealed record Setting(string Name, double Value);

/// <summary>
/// All that a model has besides its equations and values: what its text says, and what has been given to it since.
/// </summary>
internal sealed record ModelNotes(string Name, string Text, StringComparer? Titles = null)
{
    // XPPAUT's values for a bound that the file leaves out.
    private const double DefaultParMin = 0;
    private const double DefaultParMax = 2;

    public string? Description { get; init; }

    public string? Source { get; init; }

    public ParameterRange? Range { get; init; }

    public ImmutableArray<string> Warnings { get; init; } = [];

    /// <summary>Whether a formula goes on in a line that XPPAUT, and release 0.1.0, would skip.</summary>
    public bool HasWrappedLines { get; init; }

    /// <summary>Whether each equation gives its variable's next value, and not its derivative.</summary>
    public bool IsMap { get; init; }

    /// <summary>The formulas that have been put in place of parameters.</summary>
    public ImmutableArray<KeyValuePair<string, string>> Inputs { get; init; } = [];

    /// <summary>The period of the forcing, if it has been given.</summary>
    public string? Period { get; init; }

    /// <summary>The variables that a simulation takes modulo a period.</summary>
    public Folding Folding { get; init; } = Folding.None;

    /// <summary>Whether the equations are those of the file with the time negated.</summary>
    public bool IsReversed { get; init; }

    /// <summary>With delays: the variables before the start, and the initial values that those formulas go with.</summary>
    public Dictionary<string, (Node Formula, double Initial)> Past { get; } = [];

    public int? HistoryDegree { get; init; }

    public InitialFormulas Starts { get; init; } = InitialFormulas.None;

    public Dictionary<string, string> Units { get; init; } = new(Titles ?? Names.Comparer);

    public Dictionary<string, string> Symbols { get; } = new(Titles ?? Names.Comparer);

    /// <summary>The values that the annotations allow a variable, whatever the equations suggest.</summary>
    public Dictionary<string, (double Low, double High)> Domains { get; } = new(Titles ?? Names.Comparer);

    /// <summary>False if an annotation allows any value to all that has no domain of its own.</summary>
    public bool InfersDomains { get; init; } = true;

    public PlotSettings Plot { get; init; } = PlotSettings.None;

    public Dictionary<string, List<Setting>> Sets { get; } = new(Names.Comparer);

    public List<Setting> Options { get; init; } = [];

    /// <summary>Whether an option means anything here. XPPAUT's step and mesh settings do not.</summary>
    public static bool IsUsedOption(string name) =>
        Array.Exists(["total", "t0", "parmin", "parmax"], used => name.StartsWith(used, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether an option is XPPAUT's step. Only its sign means anything here.</summary>
    public static bool IsStep(string name) => Names.Same(name, "dt");

    /// <summary>The last value given to an option. As in XPPAUT, a longer spelling counts too.</summary>
    public double? Option(string name) =>
        Options.FindLast(option => option.Name.StartsWith(name, StringComparison.OrdinalIgnoreCase))?.Value;

    public ParameterRange? AutoRange(string parameter)
    {
        double? low = Option("parmin"), high = Option("parmax");
        return low is null && high is null ? null : new(parameter, low ?? DefaultParMin, high ?? DefaultParMax);
    }
}
