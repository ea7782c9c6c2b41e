using Continuation.Reporting.Files;

namespace Continuation.Reporting.Sweeps;

/// <summary>
/// Decides whose settings a folder gets when several sweeps start in it at once. Renaming a file replaces another,
/// but renaming a folder onto one that holds something fails, also on shared file systems. So each sweep offers its
/// settings in a folder, one offer takes the claim's name, and all write that one. Nobody waits, so a kill
/// blocks nobody.
/// </summary>
internal static class FolderClaim
{
    private const string ClaimName = ".claim", OfferName = "settings";

    /// <summary>Gives a file the text of the first process to claim it, if it is still vacant.</summary>
    /// <exception cref="InputException">The folder cannot be written to.</exception>
    public static void Settle(string path, string text, Func<bool> isVacant)
    {
        string claim = Path.Combine(Path.GetDirectoryName(path)!, ClaimName);
        if (isVacant())
        {
            Offer(claim, text);

            // The claim is removed only once the file is written. So if it is vacant now, the claim read was the first.
            string? first = Read(claim);
            if (isVacant())
                AtomicFile.WriteText(path, output => output.Write(first ?? text), durable: true);
        }

        Remove(claim);
    }

    private static void Offer(string claim, string text)
    {
        string offer = $"{claim}-{Path.GetRandomFileName()}";
        try
        {
            AtomicFile.WriteText(Path.Combine(offer, OfferName), output => output.Write(text), durable: true);
            Directory.Move(offer, claim);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // Another offer came first.
        }
        finally
        {
            Remove(offer);
        }
    }

    private static string? Read(string claim)
    {
        try
        {
            return File.ReadAllText(Path.Combine(claim, OfferName));
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static void Remove(string folder)
    {
        try
        {
            if (Directory.Exists(folder))
                Directory.Delete(folder, recursive: true);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // Another process is removing it, or has put its own in the place and will remove that.
        }
    }
}
