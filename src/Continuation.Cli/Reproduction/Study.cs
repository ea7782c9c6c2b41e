namespace Continuation.Cli.Reproduction;

/// <summary>Published results on one model, as recipes: command lines, and where their output holds each value.</summary>
/// <param name="Name">What <c>reproduce</c> calls it. The commands write into a folder of this name.</param>
/// <param name="Heading">Its heading on the page.</param>
/// <param name="Text">Markdown that opens its section.</param>
internal sealed record Study(string Name, string Heading, string Text)
{
    /// <summary>Every study, in the order of the page.</summary>
    public static Study[] All =>
        [SodiumStudy.Create(), .. ActionPotentialStudies.Create(), .. ClassroomStudies.Create(), PlaneStudy.Create(), ResponseStudy.Create()];

    public Exhibit[] Exhibits { get; init; } = [];

    public Value[] Values { get; init; } = [];
}

/// <summary>A figure: its caption in Markdown, and the commands whose pictures it shows side by side.</summary>
internal sealed record Exhibit(string Caption, params Recipe[] Recipes);
