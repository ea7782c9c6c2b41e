using Continuation.Reporting.Diagrams;
using Continuation.Reporting.Explore;
using Continuation.Reporting.Json;
using Continuation.Reporting.Page;
using static System.FormattableString;

namespace Continuation.Reporting;

/// <summary>
/// The live page of a model, and the answers to its requests, for a web server to carry. It opens no socket and checks no credentials.
/// The page posts each request to an address beside its own, with its own query. Requests may come from several threads.
/// </summary>
public sealed class Explorer
{
    private readonly ExplorerOptions options;
    private readonly WatchedModel watched;
    private readonly KeptDiagrams kept = new();

    /// <summary>Loads the model.</summary>
    /// <param name="load">Gives the model. It is called again whenever <see cref="ExplorerOptions.WatchedFile"/> has changed.</param>
    /// <param name="options">What to show first, and how to compute.</param>
    /// <exception cref="InputException">The model cannot be loaded, has no parameter, or lacks one that is to be varied.</exception>
    public Explorer(Func<Model> load, ExplorerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(load);
        this.options = options ?? new();
        watched = new(load, this.options.WatchedFile, this.options.Ranges);
    }

    /// <summary>The page itself.</summary>
    public static ExplorerReply Page => ExplorerReply.Text("text/html", DiagramPage.WriteLive);

    /// <summary>Answers a request of the page. What the two say to each other may change with any release.</summary>
    /// <param name="action">The last part of the request's path.</param>
    /// <param name="request">Its body.</param>
    /// <param name="cancellation">Stops the work, once the page no longer wants it.</param>
    /// <exception cref="InputException">The request cannot be answered. The message is for the page to show.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public ExplorerReply Answer(string action, string request, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(action);
        ArgumentNullException.ThrowIfNull(request);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(options.TimeLimit);
        try
        {
            JsonInput asked = Parsed(request);
            if (action == "save")
                return Downloads.Make(kept.Named(asked), asked, limit.Token);
            Action<JsonOutput> answer = action switch
            {
                "model" => ModelAnswer(asked),
                "diagram" => DiagramAnswer(asked, limit.Token),
                "solution" => new Probe(kept.Named(asked), asked, limit.Token).Solution(),
                "slice" => new Probe(kept.Named(asked), asked, limit.Token).Slice(options.Diagram),
                "point" => PointAnswer(kept.Named(asked), asked, limit.Token),
                _ => throw new InputException($"There is no action {Names.Quote(action)}."),
            };
            cancellation.ThrowIfCancellationRequested();
            return ExplorerReply.Json(DiagramPage.Json(answer));
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new InputException($"{OutOfTime}.");
        }
    }

    private string OutOfTime => Invariant($"The work was stopped after {options.TimeLimit.TotalSeconds:g4} seconds");

    private static JsonInput Parsed(string request)
    {
        try
        {
            return JsonInput.Parse(new StringReader(request));
        }
        catch (InputException problem)
        {
            throw new InputException($"The request cannot be read: {problem.Message}", problem);
        }
    }

    /// <summary>An empty answer says that the solution could not be computed.</summary>
    private static Action<JsonOutput> PointAnswer(ShownDiagram shown, JsonInput asked, CancellationToken limit) =>
        shown.FindWithOrbit(asked, limit) is { } point ? DiagramPage.OnePoint(shown.Diagram, point, limit) : _ => { };

    private Action<JsonOutput> ModelAnswer(JsonInput asked)
    {
        kept.Touch(asked);
        LoadedModel loaded = watched.Refresh(asked.Optional("reread")?.Flag ?? false);
        bool isKnown = asked.Optional("known")?.Count == loaded.Version;
        return json =>
        {
            json.Add("version", loaded.Version);
            if (isKnown)
                return;
            json.Add("watched", options.WatchedFile is not null);
            json.Add("error", loaded.Error);
            json.Add("notice", options.Notice?.Invoke());
            Sliders.Write(loaded, json);
        };
    }

    private Action<JsonOutput> DiagramAnswer(JsonInput asked, CancellationToken limit)
    {
        var setting = DiagramSetting.Read(watched.Current.Model, asked);
        bool isPreview = options.Diagram.Cycles && (asked.Optional("equilibriaOnly")?.Flag ?? false);
        Diagram diagram = setting.Compute(isPreview ? options.Diagram with { Cycles = false } : options.Diagram, limit);
        diagram = diagram with { Command = options.Command?.Invoke(setting.Changes, setting.Ranges) };
        return json =>
        {
            var data = new PageData(diagram, new OrbitRefiner(diagram), cycles: null);
            json.Object("data", () => data.Write(json));
            json.Add("diagram", kept.Add(asked, new(diagram, data.Points, isPreview)));
            json.Add("preview", isPreview);
            json.Add("warning", diagram.Interrupted ? $"{OutOfTime}, so this is only a part. The command that gives this view has no such limit." : null);
        };
    }
}
