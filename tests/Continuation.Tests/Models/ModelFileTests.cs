using System.Globalization;
using System.Text;
using Continuation.Tests.Reporting;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models;

public sealed class ModelFileTests : IDisposable
{
    private const string Clean = "# Zürich, 20 °C\npar i=1.5, µ=2\nx'=i*µ-x\ninit x=0.25\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("utf-8", true, "\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\r\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("latin1", false, "\r\n")]
    public void AnyEncodingAndLineEndGivesTheSameText(string name, bool mark, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        string path = folder["saved.ode"];
        File.WriteAllBytes(path, [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean.TrimEnd().Replace("\n", lineEnd))]);
        Model model = Model.Load(path);
        Assert.Equal(("saved", Clean, "Zürich, 20 °C"), (model.Name, model.Text, model.Description));
        Assert.Equal([2.75], AtStart(model));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void LocaleCaseAndTabsDoNotMatter(string locale)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        try
        {
            Assert.Equal([1.25], AtStart(Model.Parse("PAR\ti=1.5\n\tDX/DT\t=\tMIN(I,2)\u00A0-x\nINIT x=0.25")));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void IncludesAreWrittenOutSoThatTheTextStandsAlone()
    {
        Write("parts/values.inc", "par a=3\n#include rate.inc\n#done\npar a=4");
        Write("parts/rate.inc", "r(u)=a*u\ndone");
        Model model = Model.Load(Write("main.ode", "#include parts/values.inc\nx'=r(2)"));
        Assert.Equal([6], AtStart(Model.Parse(model.Text)));
    }

    [Theory]
    [InlineData("#include bad.inc\nx'=q", "main.ode, line 2 of bad.inc, column 3: Unknown name")]
    [InlineData("#include good.inc\nx'=nothing", "main.ode, line 2, column 4: Unknown name")]
    [InlineData("x'=1\n#include gone.inc", "line 2: The included file 'gone.inc' is not")]
    [InlineData("#include main.ode", "include itself")]
    [InlineData("PK\u0003\u0004\0\0\0x", "archive is damaged")]
    [InlineData("MZ\u0003\u0004\0\0\0x", "not a text file")]
    public void FaultsInFilesNameTheFileAndLine(string text, string message)
    {
        Write("bad.inc", "# rates\nq=nothing");
        Write("good.inc", "# rates\nq=1\nr=2");
        Assert.Contains(message, Assert.Throws<InputException>(() => Model.Load(Write("main.ode", text))).Message);
    }

    [Fact]
    public void WhatIsNotAModelFileIsRefused()
    {
        Assert.Contains("folder", Assert.Throws<InputException>(() => Model.Load(folder.Path)).Message);
        Assert.Contains("limit", Assert.Throws<InputException>(() => Model.Load(Write("huge.ode", new string('#', 8_000_001)))).Message);
        Assert.Contains("Did you mean 'morris-lecar'?", Assert.Throws<InputException>(() => Model.Load("moris-lecar")).Message);
    }

    [Fact]
    public void TheManualsExampleIsReadAsDescribed()
    {
        string page = new Docs.Page("docs/model-format.md").Text;
        Model model = Model.Parse(page.Split("```ode")[1].Split("```")[0]);
        Assert.Empty(model.Warnings);
        Assert.Equal(("ms", "I", 500), (model.TimeUnit, model.DefaultRange.Name, model.TotalTime));
        Assert.Equal(12, model.WithSet("snic").ParameterValues[model.ParameterIndex("v3")]);
        Assert.All(AtStart(model), (rate, i) => Close(AtStart(Model.Load("morris-lecar"))[i], rate));
    }

    private string Write(string name, string text)
    {
        string path = folder[name];
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
        return path;
    }
}
