using System.Text.RegularExpressions;

namespace Continuation.Models.Reading;

/// <summary>
/// An equation as papers write it, tau x'=... or R*C*dV/dt=..., whose factor XPPAUT takes for a keyword or for part of
/// a name.
/// </summary>
internal sealed partial record FactorOnLeft(Snippet Line, string Factor, string Derivative)
{
    /// <summary>Whether the factor is one name or number.</summary>
    public bool IsPlain => Factor.All(c => char.IsLetterOrDigit(c) || c is '_' or '.');

    public string Advice => $"A derivative must stand alone on the left. Divide by its factor: {Derivative}=(...)/{(IsPlain ? Factor : $"({Factor})")}.";

    /// <summary>Null if the line is no such equation.</summary>
    public static FactorOnLeft? In(Snippet line) => Equation().Match(line.Text) is { Success: true } match && !Keyword().IsMatch(match.Groups["factor"].Value)
        ? new(line, match.Groups["factor"].Value, match.Groups["derivative"].Value)
        : null;

    [GeneratedRegex(@"^(?<factor>[\w.()*/+^-]{1,60}?)( *\* *| +)(?<derivative>\w{1,60}'|d\w{1,60}/dt) *=", RegexOptions.IgnoreCase)]
    private static partial Regex Equation();

    // Files do give an output or a parameter such a name.
    [GeneratedRegex("^(aux?|p|par|param|params|parameters?|num|number|init)$", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();
}
