namespace Continuation.Models.Reading;

/// <summary>
/// Reads XPPAUT's <c>.ode</c> format. This pass sorts the statements; their order is free, so
/// <see cref="ModelBuilder"/> resolves them afterwards.
/// </summary>
internal sealed class OdeReader
{
    private const int MostArguments = 20;

    private readonly ModelBuilder model;

    // The first equation that was not read as one, because of a factor before its derivative.
    private FactorOnLeft? missed;

    private OdeReader(ModelBuilder model) => this.model = model;

    private Definitions Definitions => model.Definitions;

    public static ParsedModel Read(SourceText source, string name, IReadOnlyList<Setting> held)
    {
        var reader = new OdeReader(new ModelBuilder(source, name, held));
        IEnumerable<Snippet> statements = reader.model.Wrapping.Join(Statements.Of(source, reader.model.Annotations.Add));
        try
        {
            foreach (Snippet statement in new ArrayExpander().Expand(statements))
            {
                if (!reader.Statement(statement))
                    break;
            }

            return reader.model.Build();
        }
        catch (InputException problem) when (reader.missed is { } equation)
        {
            // A refused model shows no warnings, and the missing variable is the likely cause of the refusal.
            throw new InputException($"{problem.Message} Note that {equation.Line.Place} is not read as an equation. "
                + $"{equation.Advice}", problem);
        }
    }

    private static Snippet AfterEquals(Snippet line, int from)
    {
        int equals = line.Find("=", from);
        return equals < line.Length ? line[(equals + 1)..] : throw line.Error("Expected '=' and a formula.", line.Length);
    }

    // Returns whether the model goes on.
    private bool Statement(Snippet line)
    {
        if (line[0] == '@')
        {
            Options(line);
            return true;
        }

        int wordEnd = line.Find(" ='/(", line[0] == '!' ? line.SkipSpaces(1) : 0), next = line.SkipSpaces(wordEnd);
        Snippet word = line[..wordEnd];
        if (line.OffsetOf(0) == 0 && word.Text.All(char.IsAsciiDigit) && word[0] is > '0' and <= '9')
            throw line.Error("A number on the first line marks XPPAUT's obsolete format, which is not supported.");
        FactorOnLeft? factored = FactorOnLeft.In(line);
        if (factored is { IsPlain: true } && (word.Text.Contains('*') || line[next] == '*' || !IsPassedOver(word)))
            throw line.Error(factored.Advice);
        missed ??= factored;
        switch (line[next])
        {
            case '=' when word.Text == "0":
                model.Residuals.Add(line[(next + 1)..]);
                return true;
            case '=':
                Definitions.Declare(word[0] == '!' ? word[1..].Trim() : word, word[0] == '!' ? Role.Derived : Role.Fixed, line[(next + 1)..]);
                return true;
            case '\'':
                Equation(word, line, next, "");
                return true;
            case '/' when word.StartsWith("d"):
                Equation(word[1..], line, next, "dt");
                return true;
            case '(' when line[line.SkipSpaces(line.Find(")", next) + 1)] == '=':
                Bracketed(word, line[(next + 1)..line.Find(")", next)], AfterEquals(line, next));
                return true;
            case '/' or '(' when next == wordEnd && line.Text.Contains('='):
                throw line.Error("Expected an equation such as x'=..., dx/dt=..., f(x)=... or x(0)=...", next);
            default:
                return Keyword(word, line[next..], factored is null ? "" : " " + factored.Advice);
        }
    }

    private void Equation(Snippet name, Snippet line, int mark, string expected)
    {
        Snippet formula = AfterEquals(line, mark), between = line[(mark + 1)..line.Find("=", mark)].Trim();
        if (between[0] == '\'' || (name[0] is '2' or '^' && between.Text.EndsWith('2')))
            throw between.Error("Only first derivatives are allowed. Write x''=f as the two equations x'=y and y'=f.");
        if (!Names.Same(between.Text, expected))
            between.Warn($"As in XPPAUT, this is the time derivative of {name.Quoted}, whatever stands before the '='.");
        model.Forms.FirstDerivative ??= name;
        Definitions.Declare(name, Role.Variable, formula);
    }

    private void Bracketed(Snippet name, Snippet inside, Snippet formula)
    {
        string compact = inside.Text.Replace(" ", "");
        if (Names.Same(compact, "t+1"))
        {
            model.Forms.FirstNextValue ??= name;
            Definitions.Declare(name, Role.Variable, formula);
            return;
        }

        if (compact == "0")
        {
            formula = WithoutFurtherInitials(formula, out List<ValueText.Item> further);
            Snippet value = formula[..formula.Text.TrimEnd(' ', ';', ',').Length].Trim();
            if (NumberText.IsPlain(value.Text) && (value[0] == '+' || (value[0] == '-' && formula[0] == ' ')) && !ValueText.IsArrayElement(value))
            {
                string cause = value[0] == '+' ? "plus sign" : "space before the minus";
                value.Warn($"Read the initial value as {value.Text}; XPPAUT would read 0, because of the {cause}.");
            }

            model.Initials.Add(new(name, value.Length > 0 ? value : formula.Replaced("="), false));
            model.Past.Add(model.Initials[^1]);
            model.Initials.AddRange(further);
            return;
        }

        List<Snippet> arguments = inside.Split(",");
        if (arguments.Count > MostArguments)
            throw inside.Error($"A function takes at most {MostArguments} arguments.");
        var seen = new HashSet<string>(Names.Comparer);
        foreach (Snippet written in arguments)
        {
            Snippet argument = written.Trim();
            if (!FormulaParser.IsNameStart(argument[0]) || !argument.Text.All(FormulaParser.IsNamePart) || !seen.Add(argument.Text))
                throw argument.Error($"Expected the name of a new argument, but found {argument.Quoted}.");
            if (argument.Length < written.Length)
                inside.Warn($"Read {argument.Quoted} as an argument of {name.Quoted}. "
                    + $"XPPAUT would keep the space in its name, and look for a global {argument.Quoted} instead.");
        }

        Definitions.Declare(name, Role.Function, formula).Arguments = [.. arguments.Select(argument => argument.Text.Trim())];
    }

    // The rest of x(0)=1, y(0)=2. XPPAUT takes the first number and passes over what follows.
    private static Snippet WithoutFurtherInitials(Snippet formula, out List<ValueText.Item> further)
    {
        int end = ValueText.EndOfValue(formula, formula.SkipSpaces(0));
        further = [.. ValueText.Items(formula[end..])];
        if (!further.TrueForAll(item => item.Value.Length > 0 && FormulaParser.IsNameStart(item.Name[0])))
            further.Clear();
        further = further.ConvertAll(WithoutZero);
        foreach (ValueText.Item item in further)
            item.Name.Warn($"Read the initial value of {item.Name.Quoted}; XPPAUT reads only the first on a line.");
        return further.Count > 0 ? formula[..end] : formula;
    }

    private static ValueText.Item WithoutZero(ValueText.Item item) =>
        item.Name.Text.EndsWith("(0)", StringComparison.Ordinal) ? item with { Name = item.Name[..^3] } : item;

    // Whether XPPAUT runs a file in spite of a line that starts with this word, which may then be prose.
    private static bool IsPassedOver(Snippet word) => word.Text.ToLowerInvariant() switch
    {
        ['p' or 'n' or 'i' or 'g' or 'w', ..] or ['a', 'u', ..] or ['s', 'e' or 'p' or 'o', ..] or ['t', 'a', ..] or ['o', 'n', ..] => false,
        var spelling => Foreign(spelling) is null,
    };

    // As in XPPAUT, only the first letters of a keyword count.
    private bool Keyword(Snippet word, Snippet rest, string hint)
    {
        switch (word.Text.ToLowerInvariant())
        {
            case ['p', ..] or ['n', ..]:
                foreach (ValueText.Item item in ValueText.Items(rest))
                    Parameter(item);
                break;
            case ['i', ..]:
                model.Initials.AddRange(ValueText.Items(rest).Select(WithoutZero));
                break;
            case ['a', 'u', ..] when rest.Length > 0 && rest.Text.All(FormulaParser.IsNamePart):
                rest.Warn($"The output {rest.Quoted} is left out, since it has no formula. Write aux name=formula.");
                break;
            case ['a', 'u', ..]:
                Definitions.Declare(rest[..rest.Find("=")].Trim(), Role.Output, AfterEquals(rest, 0));
                break;
            case ['s', 'o', ..]:
                Snippet unknown = rest[..rest.Find("=")].Trim(), guess = AfterEquals(rest, 0).Trim();
                model.Unknowns.Add(Definitions.Declare(unknown, Role.Variable, guess));
                model.Initials.Add(new(unknown, guess, false));
                break;
            case ['s', 'e', ..]:
                model.Sets.Add(rest);
                break;
            case ['t', 'a', not 'b', ..] when !rest.Text.Contains('%') && (rest.Text.Contains('=') || !rest.Text.Contains(' ')):
                throw word.Error($"Expected '=' after {word.Quoted}. "
                    + "Without it, XPPAUT takes a word that starts with 'ta' for the keyword 'table'.");
            case ['t', 'a', ..]:
                model.Tables.Declare(rest);
                break;
            case ['s', 'p', ..]:
                Snippet network = AfterEquals(rest, 0).Trim();
                Definitions.Declare(rest[..rest.Find("=")].Trim(), Role.Convolution, network).Convolution = Convolution.Read(network);
                break;
            case ['g', ..]:
                model.Events.Add(rest.Length > 0 ? rest : word);
                break;
            case ['w', ..]:
                foreach (ValueText.Item item in ValueText.Items(rest))
                    Definitions.Declare(item.Name, Role.Fixed, item.Name).Expression = Definitions.Unavailable(word, "Noise (wiener) is");
                break;
            case ['d', ..] spelling:
                if (!"done".StartsWith(spelling.TrimEnd(';', '.'), StringComparison.Ordinal) || rest.Text.Contains('='))
                    word.Warn($"As in XPPAUT, a line that starts with {word.Quoted} ends the model, like 'done'. "
                        + $"Nothing after it is read.{hint}");
                return false;
            case ['b', ..]:
                word.Warn("This boundary condition (bdry) is not used. It serves only XPPAUT's boundary-value solver, and does not change the equations."
                    + hint);
                break;
            case ['o', 'n', ..] or "end":
                break;
            case var spelling when Foreign(spelling) is { } feature:
                throw word.Unsupported(feature);
            default:
                word.Warn($"As in XPPAUT, this line is skipped: {word.Quoted} is not a keyword.{hint}");
                break;
        }

        return true;
    }

    private void Parameter(ValueText.Item item)
    {
        if (item.Name.Text.Contains('('))
        {
            string advice = item.Name.Text.EndsWith("(0)", StringComparison.Ordinal)
                ? " It sets no initial value: for that, write it on a line of its own."
                : "";
            item.Name.Warn($"{item.Name.Quoted} is left out, since a name cannot hold a bracket; "
                + $"XPPAUT would make an unused parameter of it.{advice}");
            return;
        }

        Definitions.Declare(item.Name, Role.Parameter, item.Value);
        if (item.Value.Length == 0)
            item.Name.Warn($"As in XPPAUT, {item.Name.Quoted} is a parameter with the value 0.");
    }

    private static string? Foreign(string keyword) => keyword switch
    {
        ['m', 'a', ..] => "Markov processes (markov) are",
        ['v', ..] => "Volterra equations (volterra) are",
        ['e', 'x', ..] => "Calls to compiled code (export) are",
        ['o', ..] => "Option files (options) are",
        _ => null,
    };

    private void Options(Snippet line)
    {
        bool indented = !line.Source.LineUpTo(line.OffsetOf(0)).IsEmpty;
        foreach (ValueText.Item item in ValueText.Items(line[1..]))
        {
            if (item.Name.StartsWith("meth"))
                model.Forms.Method = item.Value;
            model.Hints.Add(item);
            bool folds = Folding.IsOption(item.Name.Text), reverses = IsBackwardStep(item);
            if (ModelNotes.IsStep(item.Name.Text))
                model.BackwardStep = reverses ? item.Name : null;
            if (!ModelNotes.IsUsedOption(item.Name.Text) && !folds && !reverses)
                continue;
            if (indented || item.HasSpaces || item.Name.OffsetOf(0) == line.OffsetOf(1))
                item.Name.Warn($"Read the option {item.Name.Quoted} as {item.Value.Quoted}; "
                    + "XPPAUT would drop it, because of the spacing, and use its default.");
            if (!reverses)
                (folds ? model.Folds : model.Options).Add(item);
        }
    }

    private static bool IsBackwardStep(ValueText.Item option) =>
        ModelNotes.IsStep(option.Name.Text) && option.Value[0] == '-';
}
