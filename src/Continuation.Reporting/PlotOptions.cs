namespace Continuation.Reporting;

/// <summary>What the vertical axis of a one-parameter diagram shows.</summary>
public enum Measure
{
    /// <summary>A variable's value at equilibria, and its maximum and minimum on cycles.</summary>
    Extremes,

    /// <summary>The period of the cycles.</summary>
    Period,

    /// <summary>The rate at which the whole cycle repeats, in hertz where the model's time is in seconds or milliseconds.</summary>
    Frequency,

    /// <summary>A variable's maximum less its minimum on cycles.</summary>
    Amplitude,

    /// <summary>A variable's value at equilibria, and its time average on cycles.</summary>
    Mean,

    /// <summary>Every local maximum of a variable on cycles, so that each period doubling shows as a fork.</summary>
    Peaks,

    /// <summary>The mean rate of the cycles' spikes, in the unit of <see cref="Frequency"/>. A period doubling leaves it as it is.</summary>
    FiringRate,

    /// <summary>The spikes in a burst; see <see cref="RhythmMeasures"/> for this and the next four.</summary>
    Spikes,

    /// <summary>The small oscillations in a period.</summary>
    SmallOscillations,

    /// <summary>The duration of the active phase.</summary>
    ActivePhase,

    /// <summary>The part of the period that is active.</summary>
    DutyCycle,

    /// <summary>The duration of each action potential at 90% repolarisation, so that alternans shows as a fork.</summary>
    ActionPotentialDuration,
}

/// <summary>How to draw a diagram.</summary>
public sealed record PlotOptions
{
    /// <summary>What the vertical axis shows. It does not apply to a diagram in two parameters.</summary>
    public Measure Show { get; init; }

    /// <summary>The variable or output that is measured. Unless set, it is the file's choice, a membrane potential, or the first that varies.</summary>
    public string? Variable { get; init; }

    /// <summary>The ends of the horizontal axis; the range of the parameter unless set.</summary>
    public (double Low, double High)? XRange { get; init; }

    /// <summary>The ends of the vertical axis; unless set, it fits what lies within the horizontal ones.</summary>
    public (double Low, double High)? YRange { get; init; }

    /// <summary>Whether the horizontal axis is logarithmic. Its ends must lie on one side of zero. A range of over two decades is logarithmic anyway.</summary>
    public bool LogX { get; init; }

    /// <summary>
    /// Whether the vertical axis is logarithmic. Without <see cref="YRange"/> it shows the positive values, or the negative if there are none.
    /// </summary>
    public bool LogY { get; init; }

    /// <summary>The picture's size on paper, in millimetres. Its type is then set for print, with the numbers in 8 points.</summary>
    public (double Width, double Height)? Size { get; init; }

    /// <summary>Whether there is a legend. True unless set.</summary>
    public bool Legend { get; init; } = true;

    /// <summary>Whether special points are marked and named. True unless set.</summary>
    public bool Labels { get; init; } = true;

    /// <summary>The labels of the special points to mark and name. Unless set, at most a dozen are named, by their importance.</summary>
    public IReadOnlyList<string>? Points { get; init; }

    /// <summary>The ids of the branches to draw. Unless set, all are drawn, and what simulation found.</summary>
    public IReadOnlyList<int>? Branches { get; init; }

    /// <summary>Whether only the stable parts of branches are drawn, with the points at which they end.</summary>
    public bool StableOnly { get; init; }

    /// <summary>The model's unit of time, if its file gives none or another. With "ms" or "s", frequencies are in hertz.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>Whether the regions of a plane are shaded. True unless set.</summary>
    public bool Regions { get; init; } = true;

    /// <summary>Whether solutions outside the physical domain are drawn too, in grey.</summary>
    public bool Unphysical { get; init; }

    /// <summary>A heading for the picture; none unless set.</summary>
    public string? Title { get; init; }

    /// <summary>The path of a CSV table of a simulation to lay over the diagram. It needs columns named as the two axes.</summary>
    public string? TrajectoryTable { get; init; }

    /// <summary>Told if no branch, or no part of the trajectory, lies in the window, and of anything else that the picture leaves out.</summary>
    public Action<string>? Warn { get; init; }
}
