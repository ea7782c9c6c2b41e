using System.CommandLine;

namespace Continuation.Cli;

/// <summary>The options that say which diagram to compute, for every command that computes one.</summary>
internal sealed class DiagramArguments
{
    private readonly Option<string[]> vary = new("--vary")
    {
        HelpName = "P=LOW:HIGH",
        Description = "The parameter to vary, and its range. Twice for a plane of two parameters. A range left out is taken from the model, if it states one.",
    };

    private readonly Option<int?> doublings = new("--doublings")
    {
        HelpName = "N",
        Description =
            $"Follow doubled branches up to 2^N times the period; 0 detects doublings and follows none. {new DiagramOptions().Doublings} unless given.",
    };

    private readonly Option<bool> noCycles = new("--no-cycles") { Description = "Equilibria only." };
    private readonly Option<bool> noSearch = new("--no-search") { Description = "Follow only the branches connected to the first equilibrium." };
    private readonly Option<bool> strict = new("--strict") { Description = "Exit with code 3 unless the result is complete." };
    private readonly Option<string> period = new("--period")
    {
        HelpName = "FORMULA",
        Description = "The period of the forcing, as a number or a formula in the parameters. Needed only if it cannot be read from the equations.",
    };

    private readonly Option<string[]> isoperiods = new("--isoperiod")
    {
        HelpName = "T",
        Description = "In a plane: also follow the curves on which cycles have this period. Repeatable.",
    };

    private readonly InputOption input;
    private readonly EffortOptions effort;

    public DiagramArguments(Command command, bool planes = true)
    {
        if (!planes)
        {
            vary.Description = "The parameter to vary in each diagram, and its range. A range left out is taken from the model, if it states one.";
            vary.Validators.Add(given =>
            {
                if (given.Tokens.Count > 1)
                    given.AddError($"{command.Name} takes --vary once.");
            });
        }

        command.AddOptions(vary, doublings, noCycles, noSearch, strict, period);
        effort = new(command);
        if (planes)
            command.Options.Add(isoperiods);
        input = new(command, "Force the model periodically: put a formula of time in place of a parameter, such as 'I=I*sin(t)'.");
    }

    /// <summary>The model with the forcing that was asked for.</summary>
    public Model Forced(ParseResult parsed, Model model)
    {
        model = input.Read(parsed, model).OrderBy(entry => model.ParameterIndex(entry.Key))
            .Aggregate(model, (driven, entry) => driven.WithInput(entry.Key, entry.Value));
        return parsed.GetValue(period) is { } formula ? model.WithPeriod(formula) : model;
    }

    public bool IsStrict(ParseResult parsed) => parsed.GetValue(strict);

    public bool HasRanges(ParseResult parsed) => parsed.GetValue(vary) is [_, ..];

    public DiagramOptions Options(ParseResult parsed)
    {
        var options = new DiagramOptions
        {
            Cycles = !parsed.GetValue(noCycles),
            Search = !parsed.GetValue(noSearch),
            Isoperiods = parsed.GetResult(isoperiods) is null ? []
                : Array.ConvertAll(parsed.GetValue(isoperiods)!, text => OptionValue.Number(text, isoperiods.Name)),
        };
        return effort.Read(parsed, parsed.GetValue(doublings) is { } depth ? options with { Doublings = depth } : options);
    }

    /// <summary>One range or two.</summary>
    public ParameterRange[] Ranges(ParseResult parsed, Model model) => parsed.GetValue(vary) switch
    {
        null or [] => [model.DefaultRange ?? throw new InputException(Advice(model))],
        { Length: > 2 } => throw new InputException("--vary can be given once or twice, not more often."),
        var texts => Array.ConvertAll(texts, text => Range(text, model)),
    };

    private static string Advice(Model model)
    {
        const string Lack = "This model states no range of its own. Say what to vary";
        if (Screening.Suggest(model) is not { } range)
            return $"{Lack}, as in --vary {model.Parameters.FirstOrDefault() ?? "P"}=LOW:HIGH. 'continuation screen' tells which parameters matter.";
        string suggested = FormattableString.Invariant($"{range.Name}={range.Low:g4}:{range.High:g4}");
        return $"{Lack}: what is stable changes within --vary {suggested}. 'continuation screen' ranks all parameters.";
    }

    private static ParameterRange Range(string text, Model model)
    {
        if (text.Contains('=') || text.Contains(':'))
            return OptionValue.Range(text, "--vary");
        return model.RangeOf(text.Trim())
            ?? throw new InputException($"The model states no range for {Names.Quote(text)}: give one, as in --vary {Names.Printable(text)}=LOW:HIGH.");
    }
}
