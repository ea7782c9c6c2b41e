using System.Collections.Immutable;
using System.Diagnostics;
using Continuation.Numerics;
using Continuation.Threads;
using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>
/// The one queue of a search. It always takes the oldest seed of the first stage that has any, charges the work to that
/// stage, and keeps the outcome. Nothing is dropped: a seed that is cancelled or cannot be afforded is declined like any
/// other.
/// </summary>
internal sealed class Agenda(Func<Stage, long> allowance, CancellationToken cancellation)
{
    // Seeds for each other thread to begin on.
    private const int LookAhead = 4;

    private static readonly Cause Cancelled = Cause.Remark("The computation was interrupted.");

    private readonly List<Account> accounts = [];
    private readonly List<Seed> seeds = [];
    private long charged;
    private Seed? current;
    private int finds;

    /// <summary>The work that a stage may go on for without a find. It grows as the root of the finds of all stages.</summary>
    public Func<Stage, long> WorkWithoutFind { get; init; } = _ => long.MaxValue;

    /// <summary>The part of its allowance that a stage gets, given the number of its seeds.</summary>
    public Func<Stage, int, double> Share { get; init; } = (_, _) => 1;

    public WorkerPool Workers { get; init; } = new(1);

    /// <summary>All, in the order in which they were added.</summary>
    public IReadOnlyList<Seed> Seeds => seeds;

    /// <summary>Why seeds were declined, but for those that later work has made needless.</summary>
    public IEnumerable<Note> Notes
    {
        get
        {
            // The tests run with assertions, so this holds for each of their diagrams.
            Debug.Assert(seeds.TrueForAll(seed => seed.Outcome is not null), "Every seed must have an outcome before the accounts are read.");
            return seeds.Where(seed => seed.Outcome?.Reason is { Cause.Code: not null } && !seed.IsKnown())
                .Select(seed => seed.Outcome!.Reason!);
        }
    }

    public ImmutableArray<StageWork> Work =>
        [.. accounts.Select(account => account.Work).Where(work => work.Followed + work.Known + work.Declined > 0)];

    public Seed Add(Seed seed)
    {
        seed.Finder = current?.Stage.Simulates == true ? current.Stage : null;
        seeds.Add(seed);
        AccountOf(seed.Stage).Waiting.Enqueue(seed);
        AccountOf(seed.Stage).Seeds++;
        return seed;
    }

    public Seed Add(Stage stage, BranchPoint? place, Func<Outcome> take) => Add(new(stage, place, take));

    /// <summary>
    /// Adds a source. It is asked for more whenever its stage has no seed waiting, so it sees all that has been found by then.
    /// </summary>
    public void Subscribe(Stage stage, Action propose) => AccountOf(stage).Sources.Add(propose);

    public long Spent(Stage stage) => AccountOf(stage).Work.Operations;

    public long Left(Stage stage)
    {
        Account account = AccountOf(stage);
        double whole = allowance(stage) * Share(stage, account.Seeds);
        double untilGivenUp = account.SpentAtLastFind + (WorkWithoutFind(stage) * Math.Sqrt(1 + finds));
        return (long)Math.Min(whole, untilGivenUp) - Spent(stage);
    }

    /// <summary>Says that a stage has found something, and so may go on.</summary>
    public void Renew(Stage stage)
    {
        AccountOf(stage).SpentAtLastFind = Spent(stage);
        finds++;
    }

    /// <summary>
    /// Takes seeds until none is left, or none up to a stage. A seed may call this for stages before its own.
    /// </summary>
    public void Run(Stage? last = null)
    {
        while (Next(last?.Rank ?? int.MaxValue) is { } seed)
            Close(seed);
    }

    /// <summary>Drops the seeds and the sources of a search that is begun again. Its work stays counted.</summary>
    public void Restart()
    {
        seeds.Clear();
        accounts.ForEach(account => account.Sources.Clear());
    }

    private Seed? Next(int lastRank)
    {
        for (int k = 0; k < accounts.Count && accounts[k].Stage.Rank <= lastRank; k++)
        {
            int before = seeds.Count;
            Account account = accounts[k];
            for (int source = 0; source < account.Sources.Count && account.Waiting.Count == 0 && !cancellation.IsCancellationRequested; source++)
                account.Sources[source]();
            if (seeds.Count > before)
                k = accounts.FindIndex(other => other.Waiting.Count > 0);
            if (accounts[k].Stage.Rank <= lastRank && accounts[k].Waiting.TryDequeue(out Seed? seed))
                return seed;
            k = accounts.IndexOf(account);
        }
        return null;
    }

    private void Close(Seed seed)
    {
        long reading = WorkMeter.Reading, chargedBefore = charged;
        Outcome outcome = seed.Outcome = Decide(seed);

        // Seeds that were taken meanwhile have been charged to their own stages.
        long cost = WorkMeter.Reading - reading - (charged - chargedBefore);
        Account account = AccountOf(seed.Stage);
        charged += cost;
        account.Work = account.Work with
        {
            Operations = account.Work.Operations + cost,
            Followed = account.Work.Followed + (outcome == Outcome.Followed ? 1 : 0),
            Known = account.Work.Known + (outcome == Outcome.Known ? 1 : 0),
            Declined = account.Work.Declined + (outcome.Reason is null ? 0 : 1),
        };
        if (outcome == Outcome.Followed && seed is { Stage.Simulates: false, Finder: { } finder })
            Renew(finder);
        seed.OnClosed?.Invoke(outcome);
    }

    private Outcome Decide(Seed seed)
    {
        if (cancellation.IsCancellationRequested)
            return Outcome.Declined(Cancelled.At(seed.Place));
        if (seed.IsKnown())
            return Outcome.Known;
        if (Left(seed.Stage) <= seed.LeastWork && !seed.IsRequired)
            return Outcome.Declined(seed.Stage.Spent.At(seed.Place));
        return Take(seed);
    }

    private Outcome Take(Seed seed)
    {
        IEnumerable<Seed> upcoming = accounts.Where(account => Left(account.Stage) > 0).SelectMany(account => account.Waiting);
        foreach (Seed next in upcoming.Where(next => next.Prefetch is not null && next.LeastWork < Left(next.Stage)).Take(LookAhead * (Workers.Size - 1)))
            next.Prefetch!();
        (Seed? outer, current) = (current, seed);
        Outcome outcome = seed.Take();
        current = outer;
        return outcome;
    }

    private Account AccountOf(Stage stage)
    {
        if (accounts.Find(account => account.Stage == stage) is { } known)
            return known;
        var added = new Account(stage);
        accounts.Insert(accounts.Count(account => account.Stage.Rank < stage.Rank), added);
        return added;
    }

    private sealed class Account(Stage stage)
    {
        public Stage Stage => stage;

        public Queue<Seed> Waiting { get; } = new();

        public List<Action> Sources { get; } = [];

        public int Seeds { get; set; }

        public long SpentAtLastFind { get; set; }

        public StageWork Work { get; set; } = new(stage.Name);
    }
}
