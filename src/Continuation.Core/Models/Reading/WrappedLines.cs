using System.Text.RegularExpressions;

namespace Continuation.Models.Reading;

/// <summary>
/// Joins a formula that was wrapped without a backslash. XPPAUT refuses such a file, or else skips the second line and
/// solves other equations than those meant. A line that can be a statement of its own is never joined.
/// </summary>
internal sealed partial class WrappedLines
{
    /// <summary>Whether any line has been joined.</summary>
    public bool Joined { get; private set; }

    public IEnumerable<Snippet> Join(IEnumerable<Snippet> statements)
    {
        // Lines that start with '%' wait here, since such a comment may stand between the parts of a formula.
        List<Snippet> formula = [], waiting = [];
        int openBrackets = 0;
        foreach (Snippet line in statements)
        {
            if (formula.Count > 0 && line[0] == '%')
            {
                waiting.Add(line);
                continue;
            }

            bool unfinished = formula.Count > 0 && (openBrackets > 0 || "+-*/^<>&|=".Contains(formula[^1].Text[^1]));
            if (formula.Count > 0 && Continues(line, unfinished))
            {
                string xppautAction = unfinished ? "refuse the file" : "skip it, and cut the formula short";
                line.Warn($"Joined this line to the formula on {formula[0].Place}; "
                    + $"XPPAUT would {xppautAction}. End the line before it with a backslash.");
                formula.Add(line.Replaced(" "));
                Joined = true;
            }
            else
            {
                foreach (Snippet finished in Release(formula, waiting))
                    yield return finished;
                openBrackets = 0;
                if (!Definition().IsMatch(line.Text))
                {
                    yield return line;
                    continue;
                }
            }

            formula.Add(line);
            openBrackets += line.Text.AsSpan().Count('(') - line.Text.AsSpan().Count(')');
        }

        foreach (Snippet finished in Release(formula, waiting))
            yield return finished;
    }

    private static bool Continues(Snippet line, bool unfinished) =>
        !OwnStatement().IsMatch(line.Text) && (unfinished || OpensWithOperator().IsMatch(line.Text)) && !Prose().IsMatch(line.Text);

    private static List<Snippet> Release(List<Snippet> formula, List<Snippet> waiting)
    {
        List<Snippet> statements = formula.Count > 0 ? [Snippet.Join(formula), .. waiting] : [];
        formula.Clear();
        waiting.Clear();
        return statements;
    }

    // aux a=, x'=, dx/dt=, f(x)=, a= or !a=; but not a keyword with its list.
    [GeneratedRegex(@"^(au[^ =]* [^=]*=|(! *)?[^ ='/(@%]+ *(=|['/(][^=]*=))", RegexOptions.IgnoreCase)]
    private static partial Regex Definition();

    // An option, the end of the model, or a line with an '=' that is no comparison.
    [GeneratedRegex(@"^@|^(d|done)$|(^|[^<>!=])=([^=]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex OwnStatement();

    // An operator with its operand, or alone; rulers such as ----- and comments such as // or /* have neither.
    [GeneratedRegex(@"^((\*\*|&&|\|\||[<>!=]=|[-+*/^<>&|])( *[\w.(\[]| +[-+][\w.(\[]|$)|[*/^][-+][\w.(\[]|(then|else) *\()", RegexOptions.IgnoreCase)]
    private static partial Regex OpensWithOperator();

    // Two words in a row, as in "- see the paper" or "only x".
    [GeneratedRegex(@"\p{L}(?<!\bnot) +\p{L}", RegexOptions.IgnoreCase)]
    private static partial Regex Prose();
}
