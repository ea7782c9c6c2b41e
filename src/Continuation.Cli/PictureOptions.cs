using System.CommandLine;

namespace Continuation.Cli;

/// <summary>--out, --format and --title, for the commands that write pictures of fixed names into a folder.</summary>
internal sealed class PictureOptions
{
    private readonly Option<string> folder;
    private readonly string? defaultFolder;
    private readonly Option<string> format =
        new("--format") { Description = "The format of the pictures: png unless given. marks is JSON, for another program to draw." };
    private readonly Option<string> title = new("--title") { HelpName = "TEXT", Description = "A heading for the pictures. g_K gives a subscript." };

    /// <summary>Adds the options to a command.</summary>
    public PictureOptions(Command command, string folderDescription, string? defaultFolder = null)
    {
        folder = new("--out") { HelpName = "DIR", Description = folderDescription };
        this.defaultFolder = defaultFolder;
        format.AcceptOnlyFromAmong("png", "svg", "pdf", "marks");
        command.AddOptions(folder, format, title);
    }

    /// <summary>The folder of a command that has a default one, once it is known that a file can be written there. It is not created.</summary>
    public string CheckFolder(ParseResult parsed, string file) => OutputFolder.Checked(Destination(parsed)!, file);

    /// <summary>Creates the folder, if there is one, and makes sure that it and these files can be written.</summary>
    public string? CreateFolder(ParseResult parsed, params string[] files) => OutputFolder.Created(Destination(parsed), files);

    /// <summary>Draws a picture, given its path and title. One that is not wanted is removed, so that the folder shows one result.</summary>
    public void Renew(ParseResult parsed, string name, bool wanted, Action<string, string?> draw) =>
        RenewFile(parsed, $"{name}.{parsed.GetValue(format) ?? "png"}", wanted, path => draw(path, parsed.GetValue(title)));

    /// <summary>The same for any other file of the folder.</summary>
    public void RenewFile(ParseResult parsed, string name, bool wanted, Action<string> write)
    {
        string path = Path.Combine(Destination(parsed)!, name);
        if (!wanted)
        {
            if (File.Exists(path))
                File.Delete(path);
            return;
        }
        write(path);
        Answer.Wrote(parsed, path);
    }

    private string? Destination(ParseResult parsed) => parsed.GetValue(folder) ?? defaultFolder;
}
