using Continuation.Expressions;

namespace Continuation.Formulations;

/// <summary>Classifies the switching surfaces of a model, by evaluating it at random states on them.</summary>
internal static class Surfaces
{
    // Cycles across jumps are computed by shooting, whose cost grows with the cube of the number of variables.
    // A larger model uses collocation on a graded mesh.
    private const int MostVariables = 12;

    // The tangent of a generic phase of the clock, which no edge of a pulse will have.
    private const double GenericTangent = 0.5291;

    private const int Probes = 24, NewtonSteps = 30;

    // Relative to a variable's size: the tolerance of Newton's method, and the offset at which each side is evaluated.
    private const double Tolerance = 1e-12, Beside = 1e-9;

    // A smaller relative jump at most crossings is the mismatch of two fitted formulas, as in the gates of cardiac cells.
    // Collocation converges across that as across a kink.
    private const double LeastJump = 0.25;

    // The size of a rate that is zero on a surface is taken at this relative distance from it.
    private const double Afar = 1e-3;

    /// <summary>
    /// Whether a reset turns every solution back, as the threshold of a spike or a floor does. No solution that starts before it is
    /// then found beyond it.
    /// </summary>
    public static bool IsBarrier(Reset reset, Draft draft)
    {
        Node rate = Derivatives.Along([reset.Condition], leaf => leaf.Op == Op.Variable ? draft.Rates[leaf.Index] : null)[0];
        bool TurnsBack(Crossing crossing)
        {
            double[] after = reset.Apply(crossing.State, crossing.Setting);
            double level = Draft.Value(reset.Condition, crossing.Setting, after);
            return Math.Abs(level) > Beside * crossing.Size ? level < 0 : Draft.Value(rate, crossing.Setting, after) < 0;
        }

        Crossing[] Arrivals(bool anySign) =>
            [.. Crossings(reset.Condition, draft, anySign).Where(crossing => Draft.Value(rate, crossing.Setting, crossing.State) > 0)];
        Crossing[] arrivals = Arrivals(anySign: false) is [_, ..] usual ? usual : Arrivals(anySign: true);
        return arrivals.Length > 0 && Array.TrueForAll(arrivals, TurnsBack)
            && !(Draft.Value(reset.Condition, draft.Middle, draft.Initial) > 0);
    }

    /// <summary>Whether some rate jumps across a comparison of the state, before the time has become a clock.</summary>
    public static bool HasJumps(Draft draft) => Jumps(draft, draft.Names.Count).Length > 0;

    /// <summary>
    /// The comparisons and signs across which some rate jumps. One phase of the clock comes first, and stands for the edges of pulses.
    /// </summary>
    /// <param name="draft">The equations.</param>
    /// <param name="own">How many of the variables are the model's own, and no clock.</param>
    public static Node[] Jumps(Draft draft, int own)
    {
        bool ReadsState(Node node) => Walk.InOrder(node).Exists(leaf => leaf.Op == Op.Variable && leaf.Index < own);
        bool JumpsAt(Crossing crossing)
        {
            double[] RatesAt(double side) => Draft.Values(draft.Rates, crossing.Setting, crossing.Moved(side * Beside), 0);
            double[] below = RatesAt(-1), above = RatesAt(1), afar = RatesAt(Afar / Beside);
            return below.Select((rate, i) => Math.Abs(above[i] - rate) / Math.Max(Math.Abs(rate), Math.Abs(afar[i]))).Any(part => part > LeastJump);
        }

        bool MostlyJumps(Node comparison)
        {
            Crossing[] crossings = [.. Crossings(Switching.ValueOf(comparison)!, draft)];
            return 2 * crossings.Count(JumpsAt) > crossings.Length;
        }

        static bool IsComparison(Node node) => node is { Op: Op.Less or Op.LessOrEqual or Op.Sign, IsParametric: false };
        List<Node> jumps = [];
        bool hasClock = own < draft.Names.Count;
        if (hasClock && Switching.Of(draft.Rates).Any(value => !value.IsParametric && !ReadsState(value)))
            jumps.Add((GenericTangent * draft.Graph.Variable(own)).Apply(Op.Less, draft.Graph.Variable(own + 1)));
        if (own <= MostVariables)
            jumps.AddRange(Walk.InOrder(draft.Rates).Where(node => IsComparison(node) && ReadsState(node) && MostlyJumps(node)));
        return [.. jumps];
    }

    /// <summary>
    /// States at which a value is zero, by Newton's method in one variable from random states. In those, a variable whose
    /// initial value is positive is positive too, unless <paramref name="anySign"/> is set.
    /// </summary>
    private static IEnumerable<Crossing> Crossings(Node value, Draft draft, bool anySign = false)
    {
        Derivatives.Partial[] slopes = Derivatives.Gradients([value])[0];
        for (int probe = 0; probe < Probes && slopes.Length > 0; probe++)
        {
            var (variable, slope) = slopes[probe % slopes.Length];
            double[] setting = draft.Settings[probe % draft.Settings.Length], state = draft.RandomState();
            for (int i = 0; i < state.Length; i++)
                state[i] *= (draft.Initial[i] > 0 && !anySign) || draft.Random() < 0.5 ? 1 : -1;
            double size = Math.Abs(state[variable]);
            for (int k = 0; k < NewtonSteps; k++)
            {
                double[] values = Draft.Values([value, slope], setting, state, 0);
                double level = values[0], steepness = values[1];
                state[variable] -= level / steepness;
                if (double.IsFinite(state[variable]) && Math.Abs(level / steepness) <= Tolerance * (size + Math.Abs(state[variable])))
                {
                    yield return new(state, setting, variable, size + Math.Abs(state[variable]), Math.Abs(steepness));
                    break;
                }
            }
        }
    }

    /// <summary>A state on a surface, with a variable that leads off it, that one's size, and the value's slope by it.</summary>
    private sealed record Crossing(double[] State, double[] Setting, int Variable, double Unit, double Slope)
    {
        public double Size => Unit * Slope;

        public double[] Moved(double part) => [.. State.Select((value, i) => i == Variable ? value + (part * Unit) : value)];
    }
}
