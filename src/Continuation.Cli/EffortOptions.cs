using System.CommandLine;

namespace Continuation.Cli;

/// <summary>--effort and --threads, for every command that computes diagrams.</summary>
internal sealed class EffortOptions
{
    private readonly Option<string> effort = new("--effort") { HelpName = "quick|normal|thorough" };
    private readonly Option<int?> threads = ThreadsOption();

    /// <summary>Adds the options to a command.</summary>
    public EffortOptions(Command command, string usual = "normal")
    {
        effort.Description = $"How much work a diagram may take: {usual} unless given. Stable solutions come first; thorough follows more unstable ones.";
        command.AddOptions(effort, threads);
    }

    public static Option<int?> ThreadsOption() => new("--threads")
    {
        HelpName = "N",
        Description = "The most threads to use. One on each core unless given; the result does not depend on it.",
    };

    public DiagramOptions Read(ParseResult parsed, DiagramOptions usual) => usual with
    {
        Threads = parsed.GetValue(threads),
        Effort = parsed.GetValue(effort)?.ToLowerInvariant() switch
        {
            null => usual.Effort,
            "quick" => DiagramEffort.Quick,
            "normal" => DiagramEffort.Normal,
            "thorough" => DiagramEffort.Thorough,
            var other => throw new InputException($"--effort takes quick, normal or thorough, not {Names.Quote(other)}."),
        },
    };
}
