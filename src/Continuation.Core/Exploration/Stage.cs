using Continuation.Tracing;

namespace Continuation.Exploration;

/// <summary>
/// A class of seeds with an account of its own. What may be stable comes first, and wide stretches before narrow ones.
/// </summary>
/// <param name="Rank">Seeds of a lower rank are taken first.</param>
/// <param name="Name">Its name in the result.</param>
/// <param name="Spent">What is said of the seeds that are left when its allowance is spent.</param>
internal sealed record Stage(int Rank, string Name, Cause Spent)
{
    private const string Remedy = "A narrower range or a greater effort allows more.";

    private static readonly Cause BranchesLeft = new(
        DiagnosticCode.BudgetSpent,
        Impact.Always,
        $"The work allowed for branches was spent, and {{count}} that may be stable were left, as at {{place}}. {Remedy}");

    private static readonly Cause ChecksLeft = new(
        DiagnosticCode.BudgetSpent,
        Impact.Always,
        $"The work allowed for simulation was spent, and {{count}} checks were left, as at {{place}}. {Remedy}");

    private static readonly Cause SearchesLeft = new(
        DiagnosticCode.BudgetSpent,
        Impact.None,
        $"The search for further solutions beside the known ones was cut short at {{count}} values, such as {{place}}. "
        + $"{Remedy}");

    private static readonly Cause DetailsLeft = new(
        DiagnosticCode.BudgetSpent,
        Impact.None,
        $"Some stretches narrower than the resolution were not examined, as at {{place}}. {Remedy}");

    private static readonly Cause OutsideLeft = new(
        DiagnosticCode.BudgetSpent,
        Impact.None,
        "Not every branch was followed far beyond the range, "
        + "so unstable solutions that enter it from outside may be missing. A wider range shows them.");

    private static readonly Cause UnstableLeft = new(
        DiagnosticCode.BudgetSpent,
        Impact.None,
        $"The work allowed for unstable cycles was spent, and {{count}} were left, as at {{place}}. {Remedy}");

    private static readonly Cause CurvesLeft = new(
        DiagnosticCode.BudgetSpent,
        Impact.IfOneCrossingAway,
        $"The work allowed for curves of cycles went to the shortest, and some are left out, as at {{place}}. {Remedy}");

    /// <summary>Branches of equilibria, and all branches of a map.</summary>
    public static Stage Equilibria { get; } = new(0, "equilibria", BranchesLeft);

    public static Stage RootSearch { get; } = new(1, "root search", SearchesLeft);

    /// <summary>Cycles from Hopf points, from the ends of stable stretches, and from simulations.</summary>
    public static Stage Cycles { get; } = new(2, "cycles", BranchesLeft);

    /// <summary>Cycles beyond the range, which may lead into it.</summary>
    public static Stage Surroundings { get; } = new(3, "surroundings", OutsideLeft);

    /// <summary>
    /// The simulations that a complete diagram needs: from the initial values, past each loss of stability, and across wide
    /// gaps.
    /// </summary>
    public static Stage Checks { get; } = new(4, "checks", ChecksLeft);

    /// <summary>
    /// Where cycles are not sought: simulations from the initial values, for the equilibria that Newton's method does not
    /// reach.
    /// </summary>
    public static Stage Rest { get; } = new(4, "rest", SearchesLeft);

    /// <summary>Simulations from other starts, for what coexists with the known solutions.</summary>
    public static Stage Coexistence { get; } = new(5, "coexistence", SearchesLeft) { IsSearch = true };

    /// <summary>Simulations in gaps that are narrower than the resolution.</summary>
    public static Stage Details { get; } = new(6, "details", DetailsLeft) { IsSearch = true };

    /// <summary>
    /// What lies at the edges of narrow windows: their doubled cycles, and the least gaps with their windows.
    /// </summary>
    public static Stage Slivers { get; } = new(7, "slivers", DetailsLeft) { IsSearch = true };

    /// <summary>Further values and starts, while they find anything.</summary>
    public static Stage Sampling { get; } = new(8, "sampling", SearchesLeft) { IsSearch = true };

    /// <summary>Cycles that are born unstable, and the unstable stretches that were set aside.</summary>
    public static Stage Unstable { get; } = new(9, "unstable cycles", UnstableLeft);

    /// <summary>The orbit diagram of a map.</summary>
    public static Stage Columns { get; } = new(10, "orbit diagram", ChecksLeft);

    /// <summary>The diagrams in one parameter that give a plane its seeds.</summary>
    public static Stage Slices { get; } = new(11, "slices", BranchesLeft);

    public static Stage Curves { get; } = new(12, "curves of equilibria", CurvesLeft);

    public static Stage CycleCurves { get; } = new(13, "curves of cycles", CurvesLeft);

    public static Stage IssuingCurves { get; } = new(14, "curves from points of codimension 2", CurvesLeft);

    public static Stage Loops { get; } = new(15, "homoclinic curves", CurvesLeft);

    public static Stage Isoperiods { get; } = new(16, "curves of constant period", CurvesLeft);

    public static Stage Regions { get; } = new(17, "regions", ChecksLeft);

    /// <summary>Whether it looks for what may not be there, and so goes on only while it finds something.</summary>
    public bool IsSearch { get; private init; }

    public bool Simulates => IsSearch || this == Checks;
}
