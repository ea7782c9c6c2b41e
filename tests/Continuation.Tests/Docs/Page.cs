using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;

namespace Continuation.Tests.Docs;

/// <summary>A page of the manual, by its path from the root of the repository.</summary>
internal sealed class Page(string name)
{
    private static readonly MarkdownPipeline GitHub = new MarkdownPipelineBuilder().UsePipeTables().UseAutoIdentifiers(AutoIdentifierOptions.GitHub).Build();

    // Found from the assembly, since the examples change the working directory.
    public static string Root { get; } = RootAbove(new(AppContext.BaseDirectory));

    public static TheoryData<string> Names =>
        ["README.md", .. Directory.GetFiles(Path.Combine(Root, "docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Order(StringComparer.Ordinal)];

    public string Text { get; } = File.ReadAllText(Path.Combine(Root, name));

    public MarkdownDocument Document => Markdown.Parse(Text, GitHub);

    public IEnumerable<string> Anchors => Document.Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id);

    private static string RootAbove(DirectoryInfo folder) => File.Exists(Path.Combine(folder.FullName, "Continuation.sln"))
        ? folder.FullName
        : RootAbove(folder.Parent ?? throw new DirectoryNotFoundException("The tests of the manual must run inside the repository."));
}
