using System.CommandLine;
using Continuation.Reporting.Files;

namespace Continuation.Cli;

/// <summary>--out, --format and --title, for the commands that write pictures of fixed names into a folder.</summary>
internal sealed class PictureOptions
{
    private readonly Option<string> folder;
    private readonly Option<string> format = new("--format") { Description = "The format of the pictures: png unless given." };
    private readonly Option<string> title = new("--title") { HelpName = "TEXT", Description = "A heading for the pictures. g_K gives a subscript." };

    /// <summary>Adds the options to a command.</summary>
    public PictureOptions(Command command, string folderDescription, bool required)
    {
        folder = new("--out") { HelpName = "DIR", Description = folderDescription, Required = required };
        format.AcceptOnlyFromAmong("png", "svg", "pdf");
        foreach (Option option in (Option[])[folder, format, title])
            command.Options.Add(option);
    }

    /// <summary>Creates the folder, if one is given, so that a bad one is refused before the work and not after it.</summary>
    public static string? Created(string? path)
    {
        if (path is null)
            return null;
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
            throw new InputException($"--out takes a folder, and '{path}' is not one.");
        Directory.CreateDirectory(path);
        return path;
    }

    public string? Folder(ParseResult parsed) => Created(parsed.GetValue(folder));

    /// <summary>Draws a picture, given its path and title. One that is not wanted is removed, so that the folder shows one result.</summary>
    public void Renew(ParseResult parsed, string name, bool wanted, Action<string, string?> draw)
    {
        string path = Path.Combine(parsed.GetRequiredValue(folder), $"{name}.{parsed.GetValue(format) ?? "png"}");
        if (!wanted)
        {
            AtomicFile.Remove(path);
            return;
        }
        draw(path, parsed.GetValue(title));
        parsed.InvocationConfiguration.Error.WriteLine($"Wrote {path}");
    }
}
