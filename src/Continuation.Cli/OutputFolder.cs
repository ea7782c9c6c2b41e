using System.Globalization;
using System.Text;

namespace Continuation.Cli;

/// <summary>The value of --out, where that is a folder.</summary>
internal static class OutputFolder
{
    /// <summary>Refuses what cannot be meant for a folder, and a folder that cannot be written to.</summary>
    /// <param name="path">The folder.</param>
    /// <param name="files">Names that will be written in it.</param>
    public static string Checked(string path, params string[] files)
    {
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
            throw new InputException($"--out takes a folder, and '{path}' is not one.");
        if (IsPicture(path) && !Directory.Exists(path))
            throw new InputException($"--out takes a folder here, and '{path}' is the name of a picture. Only 'plot' takes that.");
        WriteTrial.Require(path, files);
        return path;
    }

    public static bool IsPicture(string path) => Path.GetExtension(path).ToLowerInvariant() is ".png" or ".svg" or ".pdf" or ".marks";

    /// <summary>Creates the folder, if one is given, so that a bad one is refused before the work and not after it.</summary>
    public static string? Created(string? path, params string[] files)
    {
        if (path is not null)
            Directory.CreateDirectory(Checked(path, files));
        return path;
    }

    /// <summary>Replaces a file by a rename, so that it is never left half written.</summary>
    public static void Replace(string path, byte[] content)
    {
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
        string partial = Path.Combine(folder, $".{Path.GetRandomFileName()}.partial");
        try
        {
            File.WriteAllBytes(partial, content);
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    /// <summary>Replaces a file with UTF-8 text that has Unix line ends.</summary>
    public static void Replace(string path, Action<TextWriter> write)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        write(text);
        Replace(path, Encoding.UTF8.GetBytes(text.ToString().ReplaceLineEndings("\n")));
    }
}
