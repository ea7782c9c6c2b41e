using static System.FormattableString;

namespace Continuation.Cli.Explore;

/// <summary>The <c>diagram</c> command that computes what the page shows: the model and options given to <c>explore</c>, and what was changed since.</summary>
internal sealed class EquivalentCommand(GivenOptions given)
{
    private static readonly string[] LeftOut = ["--vary", "--port", "--no-open", "--threads"];

    public string For(IReadOnlyList<KeyValuePair<string, double>> changes, IReadOnlyList<ParameterRange> ranges)
    {
        bool IsReplaced(GivenOption option) =>
            option.Name == "--set" && changes.Any(change => change.Key == option.Value!.Split('=')[0].Trim());
        IEnumerable<GivenOption> kept = given.Applied.Where(option => !LeftOut.Contains(option.Name) && !IsReplaced(option));
        List<string> words = ["diagram", given.Source, .. kept.SelectMany(option => option.Words)];
        words.AddRange(changes.SelectMany(change => Pair("--set", Invariant($"{change.Key}={change.Value}"))));
        words.AddRange(ranges.SelectMany(range => Pair("--vary", Invariant($"{range.Name}={range.Low}:{range.High}"))));
        return "continuation " + string.Join(' ', words.Select(ShellWord.Quote));
    }

    private static string[] Pair(string option, string value) => [option, value];
}
