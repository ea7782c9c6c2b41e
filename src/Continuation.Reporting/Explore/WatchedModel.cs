namespace Continuation.Reporting.Explore;

/// <summary>The last model that could be read, the ranges to show it in, and what is wrong with its file if that has been spoilt since.</summary>
internal sealed record LoadedModel(int Version, Model Model, ParameterRange[] Ranges, string? Error);

/// <summary>
/// A model that follows its file. The page asks at intervals and the file's time and size are compared: unlike notifications, that works on
/// network disks, and with editors that save by renaming.
/// </summary>
internal sealed class WatchedModel
{
    private readonly Lock gate = new();
    private readonly Func<Model> load;
    private readonly string? path;
    private (DateTime Written, long Length) stamp;

    public WatchedModel(Func<Model> load, string? path, IReadOnlyList<ParameterRange> ranges)
    {
        (this.load, this.path) = (load, path);
        stamp = Stamp();
        Model model = Load();
        Current = new(1, model, ranges.Count == 0 ? [Sliders.FirstRange(model)] : DiagramSetting.Checked(model, ranges), null);
    }

    public LoadedModel Current { get; private set; }

    /// <summary>Loads the model again if its file has changed, or if told to: a file that it includes may have.</summary>
    public LoadedModel Refresh(bool always)
    {
        lock (gate)
        {
            // The stamp is taken first, so that a save which is still going on is seen again.
            var before = stamp;
            stamp = Stamp();
            if (stamp == before && !always)
                return Current;
            try
            {
                Model model = Load();
                bool keepsRanges = Current.Ranges.All(range => model.WithTotals().Parameters.Contains(range.Name));
                return Current = new(Current.Version + 1, model, keepsRanges ? Current.Ranges : [Sliders.FirstRange(model)], null);
            }
            catch (InputException problem)
            {
                return Current = Current with { Version = Current.Version + 1, Error = problem.Message };
            }
        }
    }

    private Model Load()
    {
        Model model = load();
        return model.WithTotals().Parameters.IsEmpty
            ? throw new InputException($"{model.Name} has no parameter to vary. Declare one with par, or make one of a variable with --freeze.")
            : model;
    }

    private (DateTime Written, long Length) Stamp()
    {
        if (path is null)
            return default;
        try
        {
            var link = new FileInfo(path);
            return (link.ResolveLinkTarget(returnFinalTarget: true) ?? link) is FileInfo { Exists: true } file
                ? (file.LastWriteTimeUtc, file.Length)
                : default;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // Loading will say what is wrong.
            return default;
        }
    }
}
