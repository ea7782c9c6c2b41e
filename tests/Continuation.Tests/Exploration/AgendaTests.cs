using Continuation.Exploration;
using Continuation.Numerics;

namespace Continuation.Tests.Exploration;

public class AgendaTests
{
    private readonly List<string> taken = [];

    [Fact]
    public void EarlierStagesComeFirstAndAreReopened()
    {
        var agenda = new Agenda(_ => long.MaxValue, default);
        agenda.Add(Stage.Unstable, null, Taking("canard"));
        agenda.Add(Stage.Checks, null, Taking("check", () => agenda.Add(Stage.Cycles, null, Taking("found"))));
        agenda.Add(Stage.Checks, null, Taking("next check"));
        agenda.Add(Stage.Cycles, null, Taking("hopf"));
        agenda.Run();
        Assert.Equal(["hopf", "check", "found", "next check", "canard"], taken);
    }

    [Fact]
    public void ASourceIsAskedOnlyWhenNothingEarlierWaits()
    {
        var agenda = new Agenda(_ => long.MaxValue, default);
        int proposed = 0;
        agenda.Subscribe(Stage.Checks, () =>
        {
            if (proposed++ < 2)
                agenda.Add(Stage.Checks, null, Taking($"gap after {taken.Count}", () => agenda.Add(Stage.Cycles, null, Taking("window"))));
        });
        agenda.Add(Stage.Cycles, null, Taking("hopf"));
        agenda.Run();
        Assert.Equal(["hopf", "gap after 1", "window", "gap after 3", "window"], taken);
    }

    [Fact]
    public void ASpentAllowanceDeclinesTheRestWithItsCause()
    {
        var agenda = new Agenda(_ => 150, default);
        for (int k = 0; k < 4; k++)
            agenda.Add(Stage.Cycles, null, Taking("branch", () => WorkMeter.Charge(100)));
        agenda.Add(new(Stage.Cycles, null, Taking("required")) { IsRequired = true });
        agenda.Run();
        Assert.Equal(["branch", "branch", "required"], taken);
        Assert.Equal([(Stage.Cycles.Spent, true), (Stage.Cycles.Spent, true)], agenda.Notes.Select(note => (note.Cause, note.AffectsStable)));
        StageWork work = Assert.Single(agenda.Work);
        Assert.Equal((200, 3, 0, 2), (work.Operations, work.Followed, work.Known, work.Declined));
    }

    [Fact]
    public void ADeclinedSeedThatLaterWorkCoversRaisesNoAlarm()
    {
        var agenda = new Agenda(stage => stage == Stage.Cycles ? 0 : 1, default);
        Seed seed = agenda.Add(new(Stage.Cycles, null, Taking("never")) { IsKnown = () => taken.Count > 0 });
        agenda.Add(Stage.Checks, null, Taking("covers it"));
        agenda.Run();
        Assert.NotNull(seed.Outcome.Reason);
        Assert.Empty(agenda.Notes);
    }

    [Fact]
    public void WorkInsideASeedIsChargedToItsOwnStage()
    {
        var agenda = new Agenda(_ => long.MaxValue, default);
        agenda.Add(Stage.RootSearch, null, Taking("search", () =>
        {
            WorkMeter.Charge(7);
            agenda.Add(Stage.Equilibria, null, Taking("branch", () => WorkMeter.Charge(100)));
            agenda.Run(last: Stage.Equilibria);
        }));
        agenda.Run();
        Assert.Equal((100, 7), (agenda.Spent(Stage.Equilibria), agenda.Spent(Stage.RootSearch)));
    }

    [Fact]
    public void AfterACancellationEverySeedIsDeclined()
    {
        using var stop = new CancellationTokenSource();
        var agenda = new Agenda(_ => long.MaxValue, stop.Token);
        agenda.Add(Stage.Cycles, null, Taking("first", stop.Cancel));
        agenda.Add(Stage.Cycles, null, Taking("second"));
        agenda.Subscribe(Stage.Checks, () => agenda.Add(Stage.Checks, null, Taking("endless")));
        agenda.Run();
        Assert.Equal(["first"], taken);
        Assert.Equal([false, true], agenda.Seeds.Select(seed => seed.Outcome.Reason is not null));
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 5)]
    public void ASearchGoesOnOnlyWhileItFindsBranches(bool finds, int visits)
    {
        var agenda = new Agenda(_ => 450, default) { WorkWithoutFind = _ => 150 };
        for (int k = 0; k < 8; k++)
        {
            agenda.Add(Stage.Sampling, null, Taking("visit", () =>
            {
                WorkMeter.Charge(100);
                agenda.Add(Stage.Cycles, null, () => finds ? Outcome.Followed : Outcome.Known);
            }));
        }
        agenda.Run();
        Assert.Equal(visits, taken.Count);
    }

    [Fact]
    public void WhatCannotBeAffordedIsDeclinedBeforeItBegins()
    {
        var agenda = new Agenda(_ => 150, default);
        agenda.Add(new(Stage.Unstable, null, Taking("canard")) { LeastWork = 1000 });
        agenda.Add(new(Stage.Unstable, null, Taking("short")) { LeastWork = 100 });
        agenda.Run();
        Assert.Equal(["short"], taken);
        Assert.Equal(Stage.Unstable.Spent, Assert.Single(agenda.Notes).Cause);
    }

    private Func<Outcome> Taking(string name, Action work = null) => () =>
    {
        taken.Add(name);
        work?.Invoke();
        return Outcome.Followed;
    };
}
