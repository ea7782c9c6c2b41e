namespace Continuation.Cli;

/// <summary>
/// Finds out before the work whether its results can be written, by writing. It leaves nothing behind.
/// </summary>
internal static class WriteTrial
{
    /// <summary>Tries a folder, which need not exist yet, and the names of some files in it.</summary>
    /// <exception cref="InputException">They cannot be written.</exception>
    public static void Require(string folder, params string[] files)
    {
        folder = folder.Length == 0 ? "." : folder;
        if (files.Select(file => Path.Combine(folder, file)).FirstOrDefault(Directory.Exists) is { } taken)
            throw new InputException($"Cannot write '{taken}': it is a folder.");
        try
        {
            Try(Path.GetFullPath(folder), files);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot write to the folder '{folder}': {Cause(problem)}.", problem);
        }
    }

    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void RequireFile(string path) => Require(Path.GetDirectoryName(path) ?? "", Path.GetFileName(path));

    // Missing folders are made inside one of the trial's own, since another run may be about to use the real ones.
    private static void Try(string folder, string[] files)
    {
        string existing = folder;
        while (!Path.Exists(existing) && Path.GetDirectoryName(existing) is { } parent)
            existing = parent;
        if (!Directory.Exists(existing))
            throw new IOException($"'{existing}' is not a folder");
        string trial = Path.Combine(existing, $".{Path.GetRandomFileName()}.trial");
        try
        {
            string copy = Directory.CreateDirectory(Path.Combine(trial, Path.GetRelativePath(existing, folder))).FullName;
            foreach (string file in files.DefaultIfEmpty("file"))
                File.WriteAllBytes(Path.Combine(copy, file), [0]);
        }
        finally
        {
            if (Directory.Exists(trial))
                Directory.Delete(trial, recursive: true);
        }
    }

    // The system's messages name the trial's path, which means nothing to the user.
    private static string Cause(Exception problem) => problem switch
    {
        UnauthorizedAccessException => "permission is denied",
        PathTooLongException => "the name is too long",
        FileNotFoundException or DirectoryNotFoundException => "nothing can be created there",
        _ => problem.Message.Split(" : '")[0].TrimEnd('.'),
    };
}
