using Continuation.Expressions;
using Continuation.Models;

namespace Continuation.Simulation;

/// <summary>
/// The method of steps. No step is longer than the shortest delay, so over it each delayed term is a known function of the time. That is
/// fitted by a polynomial, whose coefficients are parameters of the equations that are stepped.
/// </summary>
internal sealed class History
{
    private const int Terms = 8;

    // The past is itself accurate only to some tolerances, so the fit may be off by this many.
    private const double Tolerances = 10;

    // A window is halved until the fit is that good, or until it is this fraction of the longest delay.
    private const double Narrowest = 1e-11;

    // Chebyshev's points leave out the ends, where the past may jump.
    private static readonly double[] Nodes = [.. Enumerable.Range(0, Terms).Select(k => (1 - Math.Cos(Math.PI * (k + 0.5) / Terms)) / 2)];

    private readonly Model model;
    private readonly double tolerance;
    private readonly Lag[] lags;
    private readonly List<StepCurve> steps = [];

    // The times at which the solution may have a kink or a jump, which each delay carries forward.
    private readonly List<double> breakpoints = [];
    private readonly double[] state;
    private VectorField? initialFunction;
    private double start;

    /// <exception cref="InputException">A delay is negative, or an event changes it.</exception>
    public History(Model model, double tolerance)
    {
        (this.model, this.tolerance, state) = (model, tolerance, new double[model.Variables.Length]);
        Node[] all = DelayedTerms.Of(Formulas(model));
        if (Walk.InOrder(all).Find(leaf => leaf.Op == Op.Parameter && model.EventParameters.Contains(leaf.Index)) is { } changed)
            throw new InputException($"An event sets {model.Parameters[changed.Index]}, which a delayed term reads. "
                + "That is not supported.");
        lags = [.. all.Select(lag => new Lag(lag, DelayedTerms.Length(lag, model.ParameterValues), model.Compile([lag.A]))).Where(lag => lag.Length > 0)];
        int first = model.Parameters.Length;
        Coefficients = [.. Enumerable.Range(first, 2 + (Terms * lags.Length))];
        Stepped = model.WithLags(Polynomial, Coefficients.Length);

        // In Newton's form. A delay of zero needs none.
        Node Polynomial(Node delayed)
        {
            Graph graph = delayed.Graph;
            int k = Array.FindIndex(lags, lag => lag.Node == delayed);
            if (k < 0)
                return delayed.A;
            Node fraction = (graph.Time - graph.Parameter(first)) * graph.Parameter(first + 1), sum = graph.Zero;
            for (int j = Terms - 1; j >= 0; j--)
                sum = graph.Parameter(first + 2 + (Terms * k) + j) + ((fraction + -Nodes[j]) * sum);
            return sum;
        }
    }

    /// <summary>The model with the polynomials in place of its delayed terms.</summary>
    public Model Stepped { get; }

    /// <summary>Its further parameters: the start of the window, the reciprocal of its length, and the divided differences.</summary>
    public int[] Coefficients { get; }

    /// <summary>The delayed variables whose past is 0 only because the file gives none.</summary>
    public string[] WithoutPast { get; private set; } = [];

    public static bool IsNeededBy(Model model) => DelayedTerms.AreIn(Formulas(model));

    public void Start(double time, double[] initial)
    {
        Graph graph = model.Graph;
        Node?[] given = [.. initial.Select((value, i) => model.PastOf(i, value))];
        lock (graph)
            initialFunction = model.Compile([.. given.Zip(initial, (formula, value) => formula ?? graph.Constant(value))]);
        WithoutPast = [.. Walk.InOrder(lags.Select(lag => lag.Node)).Where(leaf => leaf.Op == Op.Variable && given[leaf.Index] is { IsZero: true })
            .Select(leaf => model.Variables[leaf.Index])];
        steps.Clear();
        breakpoints.Clear();
        breakpoints.Add(time);
        start = time;
    }

    /// <summary>Keeps a step, and forgets those that no delay reaches any more.</summary>
    public void Add(StepCurve step, bool endsInChange)
    {
        steps.Add(step.Copy());
        if (endsInChange)
            breakpoints.Add(step.End);
        double oldest = step.End - lags.Select(lag => lag.Length).DefaultIfEmpty().Max();
        breakpoints.RemoveAll(time => time < oldest);
        if (steps[steps.Count / 2].End < oldest)
            steps.RemoveRange(0, steps.Count / 2);
    }

    /// <summary>Fits the polynomials from a time on, and returns how far they hold.</summary>
    public double Fit(double from, double until, double[] parameters)
    {
        double least = Narrowest * lags.Select(lag => lag.Length).Append(Math.Abs(from) / 100).Max();
        foreach (Lag lag in lags)
        {
            IEnumerable<double> delayed = breakpoints.Select(time => time + lag.Length).Where(time => time > from + least);
            until = delayed.Append(from + lag.Length).Append(until).Min();
        }

        Span<double> own = parameters.AsSpan(Coefficients[0], Coefficients.Length);
        for (int k = 0; k < lags.Length; k++)
        {
            // After a halving, all the polynomials are fitted again.
            if (!Fits(lags[k], from - lags[k].Length, until - from, own.Slice(2 + (Terms * k), Terms)) && until - from > least)
                (until, k) = ((from + until) / 2, -1);
        }

        (own[0], own[1]) = (from, 1 / (until - from));
        return until;
    }

    private static IEnumerable<Node> Formulas(Model model) => model.Rates.Concat(model.Events.SelectMany(jump => jump.Formulas));

    /// <summary>Interpolates one delayed term, and tests the error near both ends and in every past step that the window covers.</summary>
    private bool Fits(Lag lag, double from, double length, Span<double> differences)
    {
        for (int j = 0; j < Terms; j++)
            differences[j] = Value(lag, from + (length * Nodes[j]));
        for (int order = 1; order < Terms; order++)
        {
            for (int j = Terms - 1; j >= order; j--)
                differences[j] = (differences[j] - differences[j - 1]) / (Nodes[j] - Nodes[j - order]);
        }

        IEnumerable<double> middles = steps.Skip(Covering(from))
            .Select(step => (((step.Start + step.End) / 2) - from) / length).TakeWhile(part => part < 1);
        foreach (double part in middles.Where(part => part > 0).Concat([1e-3, 0.5, 1 - 1e-3]))
        {
            double fitted = 0, value = Value(lag, from + (length * part));
            for (int j = Terms - 1; j >= 0; j--)
                fitted = differences[j] + ((part - Nodes[j]) * fitted);
            if (Math.Abs(fitted - value) > Tolerances * tolerance * lag.Size)
                return false;
        }

        return true;
    }

    private int Covering(double time) => StepCurve.IndexAt(steps, step => step, time);

    private double Value(Lag lag, double time)
    {
        lag.Field.Time = initialFunction!.Time = time;
        if (time < start || steps.Count == 0)
            initialFunction.Evaluate(state, state);
        else
            steps[Covering(time)].At(time, state);
        Span<double> value = [0];
        lag.Field.Evaluate(state, value);
        lag.Size = Math.Max(lag.Size, Math.Abs(value[0]));
        return value[0];
    }

    private sealed record Lag(Node Node, double Length, VectorField Field)
    {
        /// <summary>The greatest value so far.</summary>
        public double Size { get; set; }
    }
}
