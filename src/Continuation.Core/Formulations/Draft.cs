using Continuation.Expressions;
using Continuation.Numerics;

namespace Continuation.Formulations;

/// <summary>A model's equations while they are being rewritten. The caller locks the graph.</summary>
internal sealed class Draft
{
    // The random states that test an invariance, for each setting of the parameters.
    private const int Probes = 3;

    private readonly SeededRandom random = new(1);

    /// <param name="model">The model.</param>
    /// <param name="settings">Values of all its parameters: first in the middle of the ranges, then toward their ends.</param>
    public Draft(Model model, double[][] settings)
    {
        (Graph, Settings, Names, Rates) = (model.Graph, settings, [.. model.Variables], [.. model.Rates]);
        Observed = [.. model.Variables.Select((_, i) => Graph.Variable(i)), .. model.OutputFormulas];
        Initial = [.. model.InitialValues];
    }

    /// <summary>Carries a state at a time, with the values of all parameters, into the variables of the next stage.</summary>
    public delegate double[] Projection(double[] state, double time, double[] parameters);

    public Graph Graph { get; }

    /// <summary>The values of all parameters at which the form of the equations is examined.</summary>
    public double[][] Settings { get; }

    /// <summary>The setting in the middle of the ranges.</summary>
    public double[] Middle => Settings[0];

    public List<string> Names { get; }

    public List<Node> Rates { get; private set; }

    public double[] Initial { get; private set; }

    /// <summary>The model's own variables, its outputs, and then whatever else the results need, all in the present variables.</summary>
    public List<Node> Observed { get; private set; }

    public List<Reset> Resets { get; set; } = [];

    /// <summary>The names of the variables that count the time since an event, or until one.</summary>
    public List<string> Timers { get; } = [];

    /// <summary>All that the solution depends on: the rates, and the conditions and images of the resets.</summary>
    public IEnumerable<Node> Formulas => Rates.Concat(Resets.SelectMany(reset => reset.Image.Append(reset.Condition)));

    public List<Projection> Projections { get; } = [];

    /// <summary>What was done, for the reader of the result.</summary>
    public List<string> Remarks { get; } = [];

    public static double Value(Node node, double[] parameters, double[]? state = null) => Values([node], parameters, state, 0)[0];

    public static double[] Values(IReadOnlyList<Node> nodes, double[] parameters, double[]? state, double time)
    {
        var values = Walk.Values(nodes, leaf => leaf.Op switch
        {
            Op.Parameter => parameters[leaf.Index],
            Op.Variable => state?[leaf.Index] ?? 0,
            _ => time,
        });
        return [.. nodes.Select(node => values[node])];
    }

    /// <summary>Whether two sets of rates are the same but for rounding.</summary>
    public static bool Agree(double[] rates, double[] others)
    {
        const double Rounding = 1e-7;
        return rates.Zip(others).All(pair => !(Math.Abs(pair.First - pair.Second) > Rounding * (Math.Abs(pair.First) + Math.Abs(pair.Second))));
    }

    public static Node Replace(Node formula, Node part, Node by) =>
        Walk.Rewrite([formula], (original, node) => original == part ? by : node)[0];

    /// <summary>The derivative by a leaf, if that depends on the parameters alone.</summary>
    public static Node? SteadySlope(Node formula, Node leaf) =>
        Derivatives.Along([formula], node => node == leaf ? formula.Graph.One : null)[0] is { IsParametric: true } slope ? slope : null;

    /// <summary>The value of a formula in the parameters, if it is the same at every setting.</summary>
    public double? FixedValue(Node formula)
    {
        double value = Value(formula, Middle);
        return Settings.All(setting => Value(formula, setting) == value) ? value : null;
    }

    /// <summary>Uniform between 0 and 1.</summary>
    public double Random() => (1 + random.NextSigned()) / 2;

    /// <summary>A generic state, with the signs and roughly the sizes of the initial values.</summary>
    public double[] RandomState() => [.. Initial.Select(value => (value == 0 ? 1 : value) * (0.5 + Random()))];

    /// <summary>Whether adding the same amount to some variables changes no rate, as tested at random states and times.</summary>
    /// <param name="variables">Those that are shifted.</param>
    /// <param name="amount">Gives the amount for one test, from the values of the parameters.</param>
    public bool IsInvariantUnderShift(int[] variables, Func<double[], double> amount)
    {
        bool Holds(double[] setting)
        {
            double shift = amount(setting), time = Random();
            double[] state = RandomState(), shifted = [.. state.Select((value, i) => variables.Contains(i) ? value + shift : value)];
            double[] rates = Values(Rates, setting, state, time);
            return Array.Exists(rates, double.IsFinite) && Agree(rates, Values(Rates, setting, shifted, time));
        }

        return Settings.All(setting => Enumerable.Range(0, Probes).All(_ => Holds(setting)));
    }

    /// <summary>Adds a formula to <see cref="Observed"/>, and returns its place.</summary>
    public int Observe(Node formula)
    {
        Observed.Add(formula);
        return Observed.Count - 1;
    }

    public void Substitute(Func<Node, Node> leaves) => Rewrite((original, node) => original.Operands.Length == 0 ? leaves(original) : node);

    public void Rewrite(Func<Node, Node, Node> rule)
    {
        (Rates, Observed) = ([.. Walk.Rewrite([.. Rates], rule)], [.. Walk.Rewrite([.. Observed], rule)]);
        Resets = Resets.ConvertAll(reset => reset.Rewritten(rule));
    }

    /// <summary>Records how states are carried into the variables as they now are.</summary>
    public void Project(Projection projection)
    {
        Projections.Add(projection);
        Initial = projection(Initial, 0, Middle);
    }

    /// <summary>
    /// The rates of a point (c, s) that turns round the origin at a speed, and whose distance r from it obeys r' = κ(1 - r).
    /// On the unit circle it stands for an angle, at the price of one mode that decays at the rate κ.
    /// </summary>
    public static (Node Cosine, Node Sine) OnCircle(Node c, Node s, Node speed, Node attraction)
    {
        Node pull = attraction * ((1 / ((c * c) + (s * s)).Apply(Op.Sqrt)) + -1);
        return ((pull * c) - (speed * s), (pull * s) + (speed * c));
    }
}
