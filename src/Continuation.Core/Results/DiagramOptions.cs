namespace Continuation;

/// <summary>How much of a diagram to compute. There are no step sizes or tolerances to set.</summary>
public sealed record DiagramOptions
{
    internal const int MostDoublings = 10;

    /// <summary>Whether periodic orbits are followed. True unless set.</summary>
    public bool Cycles { get; init; } = true;

    /// <summary>Whether detached branches are searched for. If not, only those connected to the first equilibrium are followed. True unless set.</summary>
    public bool Search { get; init; } = true;

    /// <summary>Doubled branches are followed up to 2^N times the period; 0 detects doublings and follows none. 1 unless set.</summary>
    /// <exception cref="InputException">The value is outside 0 to 10.</exception>
    public int Doublings
    {
        get;
        init => field = value is >= 0 and <= MostDoublings
            ? value
            : throw new InputException($"The number of doublings must be between 0 and {MostDoublings}, not {value}.");
    } = 1;

    /// <summary>In a plane: the periods whose curves are wanted too. None unless set.</summary>
    /// <exception cref="InputException">One is not positive and finite.</exception>
    public IReadOnlyList<double> Isoperiods
    {
        get;
        init => field = value.All(period => period is > 0 and < double.PositiveInfinity)
            ? value
            : throw new InputException("A period must be positive and finite.");
    } = [];

    /// <summary>How much work the diagram may take. Normal unless set.</summary>
    /// <exception cref="InputException">The value is none of the named ones.</exception>
    public DiagramEffort Effort
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new InputException($"The effort must be quick, normal or thorough, not {value}.");
    }

    /// <summary>The most threads to use; null for one on each core. The result does not depend on it.</summary>
    /// <exception cref="InputException">The value is less than 1.</exception>
    public int? Threads
    {
        get;
        init => field = value is null or >= 1 ? value : throw new InputException($"The number of threads must be at least 1, not {value}.");
    }

    internal int ThreadCount => Threads ?? Environment.ProcessorCount;
}
