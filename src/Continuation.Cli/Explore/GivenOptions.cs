using System.CommandLine;
using System.CommandLine.Parsing;

namespace Continuation.Cli.Explore;

/// <summary>An option as it was typed, with one of its values if it takes any.</summary>
internal sealed record GivenOption(string Name, string? Value)
{
    public string[] Words => Value is null ? [Name] : [Name, Value];
}

/// <summary>
/// The options given to <c>explore</c> that apply to the model's file as it is now. An edit may take away a name that one of
/// them uses, and the command line cannot be edited along with the file. So such an option is left out until the name is back.
/// </summary>
/// <param name="parsed">The command line.</param>
/// <param name="load">Loads the model as a command line says.</param>
internal sealed class GivenOptions(ParseResult parsed, Func<ParseResult, Model> load)
{
    // In the order in which they are applied, since one may need what an earlier one has made.
    private static readonly string[] OfModel = ["--use-set", "--init", "--freeze", "--set", "--input", "--period"];

    private readonly GivenOption[] all =
    [
        .. from given in parsed.CommandResult.Children.OfType<OptionResult>()
           where !given.Implicit
           from value in given.Tokens.Select(token => token.Value).DefaultIfEmpty()
           select new GivenOption(given.Option.Name, value),
    ];

    private (GivenOption Option, string Reason)[] leftOut = [];

    public string Source { get; } = parsed.GetRequiredValue<string>("MODEL");

    public IEnumerable<GivenOption> Applied => all.Where(option => leftOut.All(item => item.Option != option));

    /// <summary>A line for each option that is left out, or null if none is.</summary>
    public string? Notice() => leftOut is [_, ..] items
        ? string.Join('\n', items.Select(item => $"{string.Join(' ', item.Option.Words)} is left out. {item.Reason}"))
        : null;

    /// <exception cref="InputException">The file itself cannot be read.</exception>
    public Model Reload()
    {
        try
        {
            Model whole = load(parsed);
            leftOut = [];
            return whole;
        }
        catch (InputException) when (all.Any(option => OfModel.Contains(option.Name)))
        {
            return LoadWithWhatApplies();
        }
    }

    private Model LoadWithWhatApplies()
    {
        List<GivenOption> applied = [];
        List<(GivenOption, string)> refused = [];
        Model model = LoadWith([]);
        foreach (GivenOption option in OfModel.SelectMany(name => all.Where(option => option.Name == name)))
        {
            try
            {
                model = LoadWith([.. applied, option]);
                applied.Add(option);
            }
            catch (InputException problem)
            {
                refused.Add((option, problem.Message));
            }
        }
        leftOut = [.. refused];
        return model;
    }

    private Model LoadWith(GivenOption[] options)
    {
        // A word that starts with @ is no file of further words here.
        var plainly = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult fewer = parsed.CommandResult.Command.Parse([.. options.SelectMany(option => option.Words), "--", Source], plainly);

        // The file's warnings have just been printed.
        fewer.InvocationConfiguration.Error = TextWriter.Null;
        return load(fewer);
    }
}
