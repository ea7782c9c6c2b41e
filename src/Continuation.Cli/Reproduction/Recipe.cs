namespace Continuation.Cli.Reproduction;

/// <summary>A command line as it is typed after "continuation", in which single quotes keep words together.</summary>
internal sealed record Recipe(string Line)
{
    public string[] Words => [.. Line.Split('\'').SelectMany((part, k) => k % 2 == 1 ? [part] : part.Split(' ', StringSplitOptions.RemoveEmptyEntries))];

    /// <summary>The file or folder that the command writes, if any.</summary>
    public string? Output => Words.SkipWhile(word => word != "--out").ElementAtOrDefault(1);

    /// <summary>The pictures that the page shows. A projection, and the time courses of a phase plane, only if the command asks for them.</summary>
    public string[] Pictures => Words[0] switch
    {
        "plot" => [Output!],
        "simulate" => [$"{Output}/trace.png", .. If("--axes", "projection")],
        "phase" => [$"{Output}/phase.png", .. If("--time", "phase-trace")],
        "prc" => [$"{Output}/prc.png", .. If("--coupling", "interaction")],
        "sensitivity" => [$"{Output}/sensitivity.png"],
        _ => [],
    };

    public static implicit operator Recipe(string line) => new(line);

    /// <summary>The arguments that run the command as if from within a folder.</summary>
    public string[] Within(string folder)
    {
        string[] words = Words;
        return [.. words.Select((word, k) => k > 0 && words[k - 1] is "--out" or "plot" or "sensitivity" ? Path.Combine(folder, word) : word)];
    }

    private string[] If(string option, string picture) => Words.Contains(option) ? [$"{Output}/{picture}.png"] : [];
}
