using Continuation.Tests.Cli;
using Continuation.Tests.Reporting;
using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models;

public sealed class SetFileTests : IDisposable
{
    private const string Equations =
        "par gain=1, timeconstant=1 | number k=1 | x'=(gain-x)/timeconstant | y'=-k*y | @ total=9";

    // The layout is XPPAUT's, without most of its settings for solvers and windows. It cuts names to ten letters.
    private const string Saved = """
        ## Set file for m.ode on Mon Jan  4 10:00:00 2021
        2   Number of equations and auxiliaries
        2   Number of parameters
        # Numerical stuff
        1    nout
        40    nullcline mesh
        3   Runge-Kutta
        4  total
        0.05  DeltaT
        1  T0
        0  Transient
        # Delays
        0.0
        0.0
        # Bndry conds
        0
        y-y'
        # Old ICs
        0.5  X
        -2e-05  Y
        # Ending  ICs
        7  X
        8  Y
        # Parameters
        3  gain
        2  timeconsta
        # Graphics
        0.7071  rm
        # Torus information
        0    Torus flag 1=ON
        6.283185307179586  Torus period
        RHS etc ...
        dX/dT=(GAIN-X)/TIMECONSTA
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ItGivesTheParametersTheFirstInitialValuesAndTheTimeSpan()
    {
        Model model = Lines(Equations).WithSetFile(Write(Saved.ReplaceLineEndings("\r\n")));
        Assert.Equal([3, 2, 1], model.ParameterValues.AsSpan());
        Assert.Equal([0.5, -2e-5], model.InitialValues.AsSpan());
        Assert.Empty(model.Warnings);
        var run = Trajectory.Simulate(model);
        Assert.Equal((1, 5), (run.Times[0], run.Times[^1]));
        Close(3 - (2.5 * Math.Exp(-2)), run["x"][^1], 1e-9);
    }

    [Theory]
    [InlineData("3  gain", "3  gian", "no parameter or variable 'gian'")]
    [InlineData("-2e-05  Y", "", "no initial value for 'y'")]
    [InlineData("3   Runge-Kutta", "0   Discrete", "that of a map")]
    [InlineData("0    Torus", "1    Torus", "torus is not used")]
    [InlineData("0.05  DeltaT", "-0.05  DeltaT", "backward")]
    public void WhatDoesNotFitHasAWarning(string line, string edited, string warning) =>
        Assert.Contains(warning, Assert.Single(Edited(line, edited).Warnings));

    [Theory]
    [InlineData("3  gain", "3,5  gain", "line 25: '3,5' is not a finite number. Decimals")]
    [InlineData("0.5  X", "nan  X", "line 19: 'nan' is not a finite number")]
    [InlineData("3  gain", "3", "line 25: Expected a number, and then its name")]
    [InlineData("3  gain", "", "announces 2 parameters, and has 1")]
    [InlineData("# Old ICs", "", "no line '# Old ICs'")]
    public void AFaultyFileIsRefused(string line, string edited, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Edited(line, edited)).Message);

    [Fact]
    public void TheFileOfAnotherModelIsRefused() => Assert.Contains(
        "another model", Assert.Throws<InputException>(() => Lines("v'=1").WithSetFile(Write(Saved))).Message);

    [Fact]
    public void TheCommandLineAppliesItFirstAndASweepResumesOnlyWithTheSameValues()
    {
        File.WriteAllText(folder["m.ode"], Equations.Replace(" | ", "\n"));
        string[] model = [folder["m.ode"], "--set", "gain=5", "--use-set", Write(Saved.Replace("Y", "Z"))];
        var (_, output, error) = CommandLine.Run(["check", .. model, "--json"]);
        Assert.Matches("\"gain\": ?5,\\s*\"timeconstant\": ?2", output);
        Assert.Contains("warning: figure.set: The model has no parameter or variable 'Z'", error);

        string[] sweep =
            ["sweep", .. model, "--vary", "gain=0:1", "--grid", "k=1,2", "--no-plots", "--out", folder["s"]];
        Assert.Equal(0, CommandLine.Run(sweep).Code);
        Assert.Contains("Resuming: 2 of 2", CommandLine.Run(sweep).Error);
        Write(Saved.Replace("2  timeconsta", "4  timeconsta"));
        Assert.Contains("different sweep: its value of timeconstant is '2'", CommandLine.Run(sweep).Error);
    }

    private Model Edited(string line, string edited) =>
        Lines(Equations).WithSetFile(Write(Saved.Replace(line, edited)));

    private string Write(string text)
    {
        File.WriteAllText(folder["figure.set"], text);
        return folder["figure.set"];
    }
}
