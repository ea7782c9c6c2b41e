using System.CommandLine;
using Continuation.Reporting.Files;
using Continuation.Reporting.Json;
using Newtonsoft.Json;

namespace Continuation.Cli;

/// <summary>What commands print: text or JSON on standard output, and warnings and the files written on standard error.</summary>
internal static class Answer
{
    public static Option<bool> JsonOption() => new("--json") { Description = "Write JSON for scripts." };

    public static void Text(ParseResult parsed, IEnumerable<string> lines)
    {
        TextWriter output = parsed.InvocationConfiguration.Output;
        output.WriteLine(string.Join(output.NewLine, lines.Select(PlainText.Of)));
    }

    public static void Json(ParseResult parsed, Action<JsonTextWriter, JsonOutput> write)
    {
        TextWriter output = parsed.InvocationConfiguration.Output;
        using var writer = new JsonTextWriter(output) { Formatting = Formatting.Indented, CloseOutput = false };
        write(writer, new JsonOutput(writer, output));
        output.WriteLine();
    }

    public static void Wrote(ParseResult parsed, string path) => parsed.InvocationConfiguration.Error.WriteLine($"Wrote {path}");

    public static void Warn(ParseResult parsed, IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
            parsed.InvocationConfiguration.Error.WriteLine($"warning: {PlainText.Of(warning)}");
    }
}
