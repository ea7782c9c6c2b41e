using Continuation.Numerics;

namespace Continuation.Models;

/// <summary>
/// Refuses work on a large model that cannot fit in memory, before it starts. The estimates are the least that a run
/// takes.
/// </summary>
internal static class MemoryNeed
{
    // Analyses that use dense matrices take no more variables than this.
    private const int MostDenseVariables = 2000;

    // A smaller model fits anywhere, and is spared the estimate.
    private const int Small = 64;

    // For each entry of the factors: a dozen real factorisations, a complex one, and their patterns.
    private const double BytesPerEntry = 160;

    // For each variable: the formulas, Arnoldi's vectors and the points of a branch.
    private const double BytesPerVariable = 12_000;

    // For each entry of the factors and each interval: blocks of 4 by 4, twice for the orbit and twice for its multipliers.
    private const double BytesPerBlock = 512;

    // The coarsest mesh that is of use.
    private const int Intervals = 16;

    /// <summary>The machine's memory, or the limit set for its container or for this process.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>For a model as it is written, since even the search for its conserved totals factors its Jacobian.</summary>
    public static void Check(Model model, IEnumerable<ParameterRange> ranges, bool cycles)
    {
        using CancellationScope preparing = CancellationScope.Preparing();
        if (model.Variables.Length > MostDenseVariables)
            Check(model.Field([.. ranges.Select(range => Names.Find(model.Parameters, range.Name)).Where(index => index >= 0).Distinct()]), cycles);
    }

    /// <exception cref="InputException">The equilibria, or the cycles if they are wanted, need more than there is.</exception>
    public static void Check(VectorField field, bool cycles, long? available = null)
    {
        if (field.Dimension <= Small)
            return;
        Sparsity pattern = field.Sparsity;
        double limit = available ?? Available, plain = (BytesPerEntry * pattern.Order.Fill) + (BytesPerVariable * pattern.Size);
        double orbits = plain + (BytesPerBlock * Intervals * pattern.Order.Fill) + (sizeof(int) * pattern.Order.Work);
        string Shortage(double need) =>
            FormattableString.Invariant($"at least {need / 1e9:0.0#} GB of memory, and there are {limit / 1e9:0.0#} GB");
        if (plain > limit)
            throw new InputException($"With {pattern.Size} variables, coupled as they are, this model needs {Shortage(plain)}. "
                + "Use a coarser grid or fewer cells.");
        if (cycles && orbits > limit)
            throw new InputException($"The cycles of this model need {Shortage(orbits)}. "
                + "Its equilibria fit: leave the cycles out with --no-cycles.");
    }

    /// <exception cref="InputException">The model has too many variables for dense matrices.</exception>
    public static void CheckDense(Model model, string analysis)
    {
        if (model.Variables.Length > MostDenseVariables)
            throw new InputException($"{analysis} can be computed for at most {MostDenseVariables} variables, and this model has {model.Variables.Length}.");
    }
}
