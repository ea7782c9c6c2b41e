using Continuation.Reporting;

namespace Continuation.Cli.Reproduction;

/// <summary>What a command printed, and where it wrote.</summary>
internal sealed record Outcome(string Output, string Path)
{
    public Diagram Diagram => field ??= DiagramFiles.Load(Path);

    /// <summary>The special point of a kind that comes at this place, from 0, in order of the first parameter.</summary>
    public SpecialPoint? Find(SpecialKind kind, int place) =>
        Diagram.SpecialPoints.Where(point => point.Kind == kind).OrderBy(point => point.Parameters[0]).ElementAtOrDefault(place);
}

/// <summary>Runs recipes in this process, each once, in a temporary folder.</summary>
internal sealed class RecipeRunner(CancellationToken cancellation) : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("continuation-").FullName;
    private readonly Dictionary<Recipe, Outcome?> outcomes = [];

    /// <summary>The commands that did not succeed, with what they said.</summary>
    public List<string> Problems { get; } = [];

    /// <summary>Null if the command was refused. One that failed in part has still written its result.</summary>
    public Outcome? Run(Recipe recipe)
    {
        if (outcomes.TryGetValue(recipe, out Outcome? known))
            return known;
        using StringWriter output = new(), error = new();
        int code = Program.Run(recipe.Within(folder), output, error, cancellation);
        cancellation.ThrowIfCancellationRequested();
        if (code != ExitCode.Done)
            Problems.Add($"'continuation {recipe.Line}' ended with code {code}. {error.ToString().ReplaceLineEndings(" ")}".TrimEnd());
        return outcomes[recipe] = code == ExitCode.BadInput ? null : new(output.ToString(), Path.Combine(folder, recipe.Output ?? ""));
    }

    /// <summary>Runs a recipe and copies its pictures, leaving its bulky data behind.</summary>
    public void Draw(Recipe recipe, string destination)
    {
        if (Run(recipe) is null)
            return;
        foreach (string picture in recipe.Pictures)
            OutputFolder.Replace(Path.Combine(destination, picture), File.ReadAllBytes(Path.Combine(folder, picture)));
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);
}
