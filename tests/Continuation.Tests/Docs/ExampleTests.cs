using System.Globalization;
using System.Text.RegularExpressions;
using Continuation.Cli;
using Continuation.Cli.Reproduction;
using Continuation.Tests.Cli;
using Continuation.Tests.Reporting;
using Markdig.Syntax;

namespace Continuation.Tests.Docs;

/// <summary>
/// Follows each page from the top in an empty folder, as a reader would. The opening line of a block says what is done with it:
/// "sh" runs its lines that call continuation, and "sh slow" only parses them; "csharp" is compiled and run;
/// "ode file=NAME", in any language, is saved; and "text" must be in the output of the example before it, under the same heading.
/// </summary>
[CollectionDefinition(nameof(ExampleTests), DisableParallelization = true)]
[Collection(nameof(ExampleTests))]
public sealed partial class ExampleTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string formerFolder = Environment.CurrentDirectory;

    public ExampleTests() => Environment.CurrentDirectory = folder.Path;

    public void Dispose()
    {
        Environment.CurrentDirectory = formerFolder;
        folder.Dispose();
    }

    [Theory]
    [MemberData(nameof(Page.Names), MemberType = typeof(Page))]
    public void TheExamplesWorkAsShown(string page)
    {
        string printed = "";
        foreach (Block block in new Page(page).Document.Descendants<LeafBlock>())
        {
            if (block is HeadingBlock)
                printed = "";
            if (block is not FencedCodeBlock example)
                continue;
            string text = example.Lines + "\n";
            if (example.Arguments?.Split('=') is ["file", var name])
                File.WriteAllText(name, text);
            else if (example.Info == "sh")
                printed = string.Concat(Call().Matches(text.Replace("\\\n", " ")).Select(call => Run(call, parseOnly: example.Arguments == "slow")));
            else if (example.Info == "csharp")
                printed = CSharpProgram.Run(text);
            else if (example.Info == "text" && printed != "")
                AssertShown(text, printed);
        }
    }

    private static string Run(Match call, bool parseOnly)
    {
        string line = call.Groups["line"].Value;
        if (parseOnly)
        {
            Assert.Empty(Program.Commands().Parse(new Recipe(line).Words).Errors);
            return "";
        }

        (int code, string output, string error) = CommandLine.Run(line);
        Assert.True(code == ExitCode.Done && !error.Contains("warning:"), $"'continuation {line}' gave {code}: {error}");
        if (call.Groups["file"] is { Success: true } file)
            File.WriteAllText(file.Value, output);
        return output;
    }

    // The words must be the same, and numbers to five digits. Those with an exponent are error estimates, which may change.
    private static void AssertShown(string shown, string printed)
    {
        static string Words(string line) => string.Join(' ', Number().Replace(line, "#").Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));
        static double Value(Match number) => double.Parse(number.Value, CultureInfo.InvariantCulture);
        static bool Agree((Match Shown, Match Printed) pair) => pair.Shown.Value.Contains('e') || Math.Abs(Value(pair.Shown) - Value(pair.Printed)) <= 1e-5 * Math.Abs(Value(pair.Shown));

        foreach (string line in shown.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            bool found = printed.Split('\n').Any(other => Words(other) == Words(line) && Number().Matches(line).Zip(Number().Matches(other)).All(Agree));
            Assert.True(found, $"The page shows\n{line}\nbut the example printed\n{printed}");
        }
    }

    [GeneratedRegex(@"^(?:(?:\S*/)?continuation|dotnet run --project \S*Continuation\.Cli .*?--) (?<line>.*?)(?: > (?<file>\S+))?(?: +#.*)?$", RegexOptions.Multiline)]
    private static partial Regex Call();

    [GeneratedRegex(@"(?<![A-Za-z\d])-?\d+(\.\d+)?(e[-+]?\d+)?")]
    private static partial Regex Number();
}
