using System.Reflection;
using System.Runtime.CompilerServices;
using Continuation.Cli;
using Continuation.Reporting;
using Continuation.Reporting.Json;

namespace Continuation.Tests.Cli;

public class PublicApiTests
{
    private static readonly Assembly[] Libraries = [typeof(Model).Assembly, typeof(DiagramJson).Assembly, typeof(DiagramFiles).Assembly];
    private static readonly Assembly Tool = typeof(Program).Assembly;

    [Fact]
    public void TheCommandLineSeesNoInternalsOfTheLibraries() => Assert.DoesNotContain(
        Tool.GetName().Name, Libraries.SelectMany(library => library.GetCustomAttributes<InternalsVisibleToAttribute>()).Select(friend => friend.AssemblyName));

    // A compiled program names every parameter, so even an optional one that is added breaks it. These are the released signatures.
    [Theory]
    [InlineData("Export", typeof(Diagram), typeof(string), typeof(string))]
    [InlineData("DrawOrbits", typeof(Diagram), typeof(string), typeof(IEnumerable<BranchPoint>), typeof(IReadOnlyList<string>), typeof(string))]
    public void MethodsThatGainedAParameterKeepTheirReleasedSignature(string name, params Type[] parameters) =>
        Assert.True(typeof(DiagramFiles).GetMethod(name, parameters)?.GetParameters()[^1].IsOptional);

    [Fact]
    public void TheProductUsesOneJsonLibrary() => Assert.Equal(
        ["Newtonsoft.Json"],
        Libraries.Append(Tool).SelectMany(part => part.GetReferencedAssemblies()).Select(used => used.Name)
            .Except(Libraries.Select(library => library.GetName().Name)).Where(name => name.Contains("Json")));

    [Fact]
    public void SavingJsonNeedsNoDrawingLibrary() => Assert.Equal(
        ["Continuation.Core", "Newtonsoft.Json"],
        typeof(DiagramJson).Assembly.GetReferencedAssemblies().Select(used => used.Name)
            .Where(name => !name.StartsWith("System", StringComparison.Ordinal)).Order());
}
