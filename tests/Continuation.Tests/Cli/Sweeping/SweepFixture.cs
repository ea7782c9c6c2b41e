using Continuation.Tests.Reporting;
using nietras.SeparatedValues;

namespace Continuation.Tests.Cli.Sweeping;

/// <summary>A folder with a model whose one special point is known: a Hopf point at mu = a + b, with period 2π/w.</summary>
public abstract class SweepFixture : IDisposable
{
    /// <summary>For a = 1, one branch that folds to and fro for ever without repeating, so that no budget sees all its stable parts.</summary>
    internal const string Endless = "par mu=0, a=1\nx'=mu-(1-a)*x-a*(sin(x)+sin(sqrt(2)*x))\n";

    protected const string Equations = "par mu=0, a=0, b=0, w=1\nx'=(mu-a-b)*x-w*y-x*(x^2+y^2)\ny'=w*x+(mu-a-b)*y-y*(x^2+y^2)\n";

    protected SweepFixture() => File.WriteAllText(Folder["hopf.ode"], Equations);

    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void CopyFixture(string name)
    {
        string fixture = Path.Combine(AppContext.BaseDirectory, "Fixtures", name);
        foreach (string file in Directory.GetFiles(fixture, "*", SearchOption.AllDirectories))
        {
            string copy = Folder[Path.GetRelativePath(fixture, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy, overwrite: true);
        }
    }

    /// <summary>The words of a command line, in which a leading ~ stands for the folder.</summary>
    protected string[] Words(string line) =>
        [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word is ['~', .. var name] ? Folder[name] : word)];

    protected (int Code, string Output, string Error) Run(string line, CancellationToken cancellation = default) => CommandLine.Run(Words(line), cancellation);

    protected (int Code, string Output, string Error) Sweep(string options) => Run($"sweep ~hopf.ode --vary mu=-1:3 {options}");

    /// <summary>The lines of sweep.csv by heading.</summary>
    protected Dictionary<string, string>[] Results(string folder)
    {
        using SepReader reader = new Sep(',').Reader(options => options with { Unescape = true }).FromFile(Folder[$"{folder}/sweep.csv"]);
        return [.. reader.Enumerate(row => reader.Header.ColNames.Zip(row[..row.ColCount].ToStringsArray()).ToDictionary())];
    }

    protected void AssertSameFiles(string expected, string actual)
    {
        string[] Files(string name) => [.. Directory.GetFiles(Folder[name], "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Folder[name], path)).Order(StringComparer.Ordinal)];
        Assert.Equal(Files(expected), Files(actual));
        Assert.All(Files(expected), file => Assert.Equal(File.ReadAllBytes(Folder[$"{expected}/{file}"]), File.ReadAllBytes(Folder[$"{actual}/{file}"])));
    }
}
