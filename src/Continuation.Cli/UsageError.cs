using System.CommandLine;
using System.CommandLine.Parsing;

namespace Continuation.Cli;

/// <summary>Says what is wrong with a command line that does not parse, in the user's terms rather than the parser's.</summary>
internal static class UsageError
{
    public static string Explain(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;

        // A misspelt option before MODEL is taken for it, so look at every token.
        string? stray = parsed.Tokens.FirstOrDefault(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))?.Value
            ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        string problem = stray is null ? Refused(parsed.Errors[0], command) : Stray(stray, parsed);
        return $"{problem} See 'continuation {(command is RootCommand ? "" : command.Name + " ")}--help'.";
    }

    private static string Stray(string word, ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string suggestion = Names.Suggest(word, command.Subcommands.Select(child => child.Name).Concat(command.Options.Select(option => option.Name)));
        if (word.StartsWith('-') && word is not [_, >= '0' and <= '9', ..])
        {
            string[] takers =
                [.. parsed.RootCommandResult.Command.Subcommands.Where(other => other.Options.Any(option => option.Name == word)).Select(other => other.Name)];
            return takers.Length == 0 || takers.Contains(command.Name)
                ? $"Unknown option {Names.Quote(word)}.{suggestion}"
                : $"Unknown option {Names.Quote(word)} here; it belongs to {string.Join(", ", takers)}.";
        }

        if (command is RootCommand)
            return $"Unknown command {Names.Quote(word)}."
                + (File.Exists(word) ? $" The command comes first, as in 'continuation diagram {Names.Printable(word)}'." : suggestion);

        // Most often it is a second value for the option before it, or a part of the first.
        Token? before = parsed.Tokens.TakeWhile(token => token.Value != word).LastOrDefault(token => token.Type == TokenType.Option);
        return command.Options.FirstOrDefault(option => option.Name == before?.Value) is { HelpName: not null } last
            ? $"Unexpected argument {Names.Quote(word)}. Each {last.Name} takes one {last.HelpName}; quote it if it has spaces."
            : $"Unexpected argument {Names.Quote(word)}.{suggestion}";
    }

    private static SymbolResult? Subject(ParseError error) => error.SymbolResult is ArgumentResult { Parent: OptionResult owner } ? owner : error.SymbolResult;

    private static string Refused(ParseError error, Command command) => Subject(error) switch
    {
        ArgumentResult { Tokens: [], Argument: var missing } => $"{command.Name} needs {missing.Name}. {missing.Description}",
        OptionResult { Tokens: [], Option: var option } => $"{command.Name} needs {option.Name} {option.HelpName ?? "with a value"}.",
        OptionResult { Tokens.Count: > 1, Option: var option } => $"{command.Name} takes {option.Name} once.",
        OptionResult { Tokens: [var given], Option: Option<int?> option } => $"{option.Name} takes a whole number, not {Names.Quote(given.Value)}.",
        OptionResult { Tokens: [var given], Option: var option } when Choices(option) is [_, ..] choices =>
            $"{option.Name} takes {string.Join(", ", choices)}, not {Names.Quote(given.Value)}.",
        _ => Names.Printable(error.Message),
    };

    private static string[] Choices(Option option) =>
        [.. option.GetCompletions(System.CommandLine.Completions.CompletionContext.Empty).Select(choice => choice.Label)];
}
