namespace Continuation.Cli;

/// <summary>The value of --out, where that is a folder.</summary>
internal static class OutputFolder
{
    /// <summary>Refuses what cannot be meant for a folder.</summary>
    public static string Checked(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
            throw new InputException($"--out takes a folder, and '{path}' is not one.");
        return Path.GetExtension(path).ToLowerInvariant() is ".png" or ".svg" or ".pdf" && !Directory.Exists(path)
            ? throw new InputException($"--out takes a folder here, and '{path}' is the name of a picture. Only 'plot' takes that.")
            : path;
    }

    /// <summary>Creates the folder, if one is given, so that a bad one is refused before the work and not after it.</summary>
    public static string? Created(string? path)
    {
        if (path is not null)
            Directory.CreateDirectory(Checked(path));
        return path;
    }
}
