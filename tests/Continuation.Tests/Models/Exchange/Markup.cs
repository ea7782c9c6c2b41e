using System.Text.RegularExpressions;

namespace Continuation.Tests.Models.Exchange;

/// <summary>Short ways to write SBML and CellML. Each part is on a line of its own, the first on line 2.</summary>
internal static partial class Markup
{
    private const string Symbols = "http://www.sbml.org/sbml/symbols/";

    public static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", "Exchange", name);

    /// <summary>MathML from prefix notation: (plus x 1), (:f x) for a call, [piece a b] for any element, and #pi or @time for constants.</summary>
    public static string MathMl(params string[] formulas)
    {
        var open = new Stack<string>();
        string Open(string element, string inside = "")
        {
            open.Push(element);
            return $"<{element}>{inside}";
        }

        static string Atom(string word) => word switch
        {
            ['@', ..] => $"<csymbol definitionURL='{Symbols}{word[1..]}'>s</csymbol>",
            ['#', ..] => $"<{word[1..]}/>",
            [':', ..] => $"<ci>{word[1..]}</ci>",
            [>= '0' and <= '9' or '-', ..] => $"<cn>{word}</cn>",
            _ => $"<ci>{word}</ci>",
        };
        return "<math xmlns='http://www.w3.org/1998/Math/MathML'>" + Token().Replace(string.Concat(formulas), token => token.Value switch
        {
            ")" or "]" => $"</{open.Pop()}>",
            ['(', ':' or '@', ..] word => Open("apply", Atom(word[1..])),
            ['(', ..] word => Open("apply", $"<{word[1..]}/>"),
            ['[', ..] word => Open(word[1..]),
            var word => Atom(word),
        }) + "</math>";
    }

    public static string Sbml(params string[] parts) =>
        $"<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'><model>\n{string.Join('\n', parts)}\n</model></sbml>";

    public static string List(string kind, params string[] items) => $"<listOf{kind}>{string.Concat(items)}</listOf{kind}>";

    /// <summary>From "k=1 x=2".</summary>
    public static string Parameters(string values) =>
        List("Parameters", [.. values.Split(' ').Select(pair => pair.Split('=')).Select(pair => $"<parameter id='{pair[0]}' value='{pair[1]}'/>")]);

    public static string Rate(string id, string formula) => List("Rules", $"<rateRule variable='{id}'>{MathMl(formula)}</rateRule>");

    public static string Rule(string id, string formula) => List("Rules", $"<assignmentRule variable='{id}'>{MathMl(formula)}</assignmentRule>");

    public static string Initially(string id, string formula) =>
        List("InitialAssignments", $"<initialAssignment symbol='{id}'>{MathMl(formula)}</initialAssignment>");

    public static string Cell(double size = 1) => List("Compartments", FormattableString.Invariant($"<compartment id='cell' size='{size}'/>"));

    public static string Species(string id, string attributes) => List("Species", $"<species id='{id}' compartment='cell' {attributes}/>");

    public static string Reaction(string id, string from, string to, string law)
    {
        static string Side(string kind, string ids) =>
            List(kind, [.. ids.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(name => $"<speciesReference species='{name}' stoichiometry='1'/>")]);
        return List("Reactions", $"<reaction id='{id}'>{Side("Reactants", from)}{Side("Products", to)}<kineticLaw>{MathMl(law)}</kineticLaw></reaction>");
    }

    public static string CellMl(params string[] parts) =>
        $"<model name='m' xmlns='http://www.cellml.org/cellml/2.0#' xmlns:xlink='http://www.w3.org/1999/xlink'>\n{string.Join('\n', parts)}\n</model>";

    /// <summary>The variables are written as "t:second x=1 y", and are dimensionless unless they say.</summary>
    public static string Component(string name, string variables, params string[] equations) => $"<component name='{name}'>"
        + string.Concat(variables.Split(' ').Select(text => text.Split(':')).Select(parts => $"<variable name='{parts[0].Split('=')[0]}' "
            + $"units='{parts.ElementAtOrDefault(1) ?? "dimensionless"}'{(parts[0].Split('=') is [_, var value] ? $" initial_value='{value}'" : "")}/>"))
        + (equations.Length == 0 ? "" : MathMl(equations)) + "</component>";

    public static string Connection(string first, string second, string variables) => $"<connection component_1='{first}' component_2='{second}'>"
        + string.Concat(variables.Split(' ').Select(name => $"<map_variables variable_1='{name}' variable_2='{name}'/>")) + "</connection>";

    public static string Refusal(string text) => Assert.Throws<InputException>(() => Model.Parse(text)).Message;

    public static double Final(Model model, string name, double time) => Trajectory.Simulate(model, new() { Duration = time })[name][^1];

    [GeneratedRegex(@"[(\[]?[^\s()\[\]]+|[)\]]")]
    private static partial Regex Token();
}
