using Continuation.Tests.Docs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Continuation.Tests;

public class FolderTests
{
    [Fact]
    public void TheCoresFoldersDependOneWay()
    {
        ILookup<string, string> uses = Dependencies(Path.Combine(Page.Root, "src", "Continuation.Core"));
        Assert.Contains("Tracing", uses["Equilibria"]);

        // Folders that use none of those left are peeled off. What cannot be is on a cycle, or above one.
        HashSet<string> left = [.. uses.Select(folder => folder.Key)];
        while (left.RemoveWhere(folder => !uses[folder].Any(left.Contains)) > 0)
            continue;
        Assert.Empty(left.Select(folder => $"{folder} uses {string.Join(", ", uses[folder].Where(left.Contains))}"));
    }

    /// <summary>For each folder, the others that declare a type or a member that it names.</summary>
    private static ILookup<string, string> Dependencies(string project)
    {
        string Folder(SyntaxTree tree) => Path.GetRelativePath(project, Path.GetDirectoryName(tree.FilePath));
        SyntaxTree[] trees =
        [
            .. Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories)
                .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path))
                .Where(tree => Folder(tree).Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj")),
        ];
        var references = CSharpProgram.References.Where(reference => !Path.GetFileName(reference.Display).StartsWith("Continuation", StringComparison.Ordinal));
        var compilation = CSharpCompilation.Create("Core", [.. trees, CSharpSyntaxTree.ParseText(CSharpProgram.ImplicitUsings)], references);
        return trees.SelectMany(tree =>
        {
            SemanticModel model = compilation.GetSemanticModel(tree);
            return tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
                .Select(name => model.GetSymbolInfo(name).Symbol).Where(symbol => symbol is not (null or INamespaceSymbol))
                .SelectMany(symbol => symbol.DeclaringSyntaxReferences).Select(declaration => (From: Folder(tree), To: Folder(declaration.SyntaxTree)));
        }).Where(edge => edge.From != edge.To).Distinct().ToLookup(edge => edge.From, edge => edge.To);
    }
}
