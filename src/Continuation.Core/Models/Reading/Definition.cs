using Continuation.Expressions;

namespace Continuation.Models.Reading;

internal enum Role
{
    Variable,
    Parameter,
    Fixed,
    Derived,
    Function,
    Output,
    Table,
    Convolution,
}

/// <summary>A declared name, with the text that defines it.</summary>
/// <param name="name">The name where it is declared.</param>
/// <param name="role">What it names.</param>
/// <param name="index">Its place among the names of that role.</param>
/// <param name="formula">A variable's rate, a parameter's value, or the formula of anything else.</param>
internal sealed class Definition(Snippet name, Role role, int index, Snippet formula)
{
    public Snippet Name => name;

    public Role Role => role;

    public int Index => index;

    public Snippet Formula => formula;

    /// <summary>The name by which results and options know it.</summary>
    public string Title { get; set; } = name.Text;

    /// <summary>The computed quantities that its formula names.</summary>
    public List<Definition> Reads { get; } = [];

    /// <summary>Whether its formula names the time.</summary>
    public bool ReadsTime { get; set; }

    public string[] Arguments { get; set; } = [];

    /// <summary>A variable's initial value as written, if it has one.</summary>
    public Snippet? Initial { get; set; }

    /// <summary>Set if a function is computed directly, and not by its formula.</summary>
    public ExactFunction? Exact { get; set; }

    /// <summary>For a parameter, derived or not, its place among all those.</summary>
    public int? PlaceAmongConstants { get; set; }

    public Table? Table { get; set; }

    public Convolution? Convolution { get; set; }

    public Syntax? Syntax { get; set; }

    public Node? Expression { get; set; }

    /// <summary>A parameter's or variable's value in the file.</summary>
    public double? Value { get; set; }

    /// <summary>Set while the definition is being worked out, to catch one that needs itself.</summary>
    public bool IsOpen { get; set; }

    /// <summary>If a parameter's value decides which terms exist, how it does: "sets the bounds of a sum".</summary>
    public string? Structural { get; set; }
}
