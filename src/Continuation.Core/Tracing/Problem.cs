using System.Collections.Immutable;
using System.Globalization;
using Continuation.Formulations;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Tracing;

/// <summary>What all the branches of one diagram share.</summary>
/// <param name="Model">The model.</param>
/// <param name="Ranges">The varied parameters.</param>
/// <param name="Scales">The typical size of each variable.</param>
internal sealed record Problem(Model Model, ImmutableArray<ParameterRange> Ranges, double[] Scales)
{
    // So many times its typical size, a variable is off any picture.
    private const double Remote = 30;

    /// <summary>Stands in where nothing is varied: no equation depends on it.</summary>
    public static ParameterRange IdleRange { get; } = new("", -1, 1);

    /// <summary>
    /// The sizes by which the accuracy of an equilibrium is measured. They stay as they are when <see cref="Scales"/> grow to
    /// reach a large equilibrium, since the same branch may hold small ones.
    /// </summary>
    public double[] FineScales { get => field ?? Scales; private init; }

    /// <summary>How <see cref="Model"/> restates the user's.</summary>
    public Formulation? Formulation { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Told of every computed point, with the name of the activity.</summary>
    public Action<string>? OnPoint { get; init; }

    /// <summary>Values of the one parameter, in order, at which every branch gets a point.</summary>
    public double[] Waypoints { get; init; } = [];

    /// <summary>The variables that stay zero once they are zero.</summary>
    public int[] Populations { get; init; } = [];

    /// <summary>
    /// The variables that only read the others out: no rate depends on them but their own and each other's.
    /// </summary>
    public int[] ReadOuts { get; init; } = [];

    /// <summary>The variables that stand for their own logarithms. Only branches of cycles use this.</summary>
    public int[] Logged { get; private init; } = [];

    /// <summary>If some variables are logarithms: the problem in the model's own variables.</summary>
    public Problem? Plain { get; private init; }

    /// <summary>
    /// Whether special points of cycles serve only as starts for curves, and so need neither full accuracy nor a
    /// criticality.
    /// </summary>
    public bool LocatesRoughly { get; init; }

    /// <summary>What one branch or curve of orbits may cost, in each direction.</summary>
    public long WorkPerBranch { get; init; } = 10 * WorkMeter.Second;

    /// <summary>The part of the first range that is shown. It is narrower than the range if there are waypoints.</summary>
    public ParameterRange View => Waypoints is [var low, .., var high] ? new(Ranges[0].Name, low, high) : Ranges[0];

    public int Dimension => Scales.Length;

    /// <summary>Among the user's variables, the one whose spikes are counted.</summary>
    public int Principal => Formulation?.Original.Principal.Index ?? 0;

    /// <summary>Whether the last two variables are the clock of a periodic forcing, so that there are no equilibria.</summary>
    public bool IsForced => Model.Reading?.Time is not null;

    /// <summary>Whether the equations are x' = f(x) - x of a map f.</summary>
    public bool IsMap => Formulation?.Original.IsMap == true;

    /// <summary>Whether it is a smooth flow in at most two dimensions, whose solutions can only tend to equilibria and cycles.</summary>
    public bool IsPlanar => Dimension <= 2 && !IsMap && !IsHybrid;

    /// <summary>Whether it has resets, or rates that jump. Cycles that meet those are found by shooting.</summary>
    public bool IsHybrid => Model.HasEvents || Formulation is { Jumps.Length: > 0 };

    /// <summary>The places of the varied parameters among the model's.</summary>
    public int[] Free => [.. Ranges.Where(range => range != IdleRange).Select(range => Model.ParameterIndex(range.Name))];

    public VectorField NewField() => Logged.Length == 0 ? Model.Field(Free) : Model.Compile(Logarithms.Of(Model.Rates, Logged), Free);

    public VectorField NewOutputField() => Model.OutputField(Free);

    /// <summary>The values of all the model's parameters at a point.</summary>
    public double[] AllParameters(BranchPoint point)
    {
        double[] values = [.. Model.ParameterValues];
        foreach (var (index, value) in Free.Zip(point.Parameters))
            values[index] = value;
        return values;
    }

    /// <summary>The size of each variable at a state: its modulus, or its typical size if that is greater.</summary>
    public double[] SizesAt(IReadOnlyList<double> state) => [.. Scales.Select((scale, i) => Math.Max(scale, Math.Abs(state[i])))];

    public bool Contains(ReadOnlySpan<double> u)
    {
        for (int k = 0; k < Ranges.Length; k++)
        {
            if (!Ranges[k].Contains(u[u.Length - Ranges.Length + k]))
                return false;
        }
        return true;
    }

    public Problem InLogarithms(int[] variables) =>
        this with { Logged = variables, Plain = this, Populations = [], Scales = [.. Scales.Select((scale, i) => variables.Contains(i) ? 1 : scale)] };

    public Problem Enlarged(double[] scales, bool keepsAccuracy) =>
        this with { Scales = scales, FineScales = keepsAccuracy ? FineScales : scales };

    public bool IsFarOut(ReadOnlySpan<double> state) => Vectors.ScaledSize(state, Scales) > Remote;

    /// <summary>The line through a plane along which one parameter varies, and the other has a value.</summary>
    public Problem Slice(int varied, double value) =>
        this with { Model = Model.WithParameter(Ranges[1 - varied].Name, value), Ranges = [Ranges[varied]] };

    /// <summary>The distance between the parameters at the ends of two vectors, as a part of the ranges.</summary>
    public double ParameterDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double largest = 0;
        for (int k = 1; k <= Ranges.Length; k++)
            largest = Math.Max(largest, Math.Abs(a[^k] - b[^k]) / Ranges[^k].WidthAt(Math.Max(Math.Abs(a[^k]), Math.Abs(b[^k]))));
        return largest;
    }

    /// <summary>The parameters at the end of a vector, for a message: "gK = 10.29844".</summary>
    public string Where(ReadOnlySpan<double> u)
    {
        double[] values = u[^Ranges.Length..].ToArray();
        return string.Join(", ", Ranges.Select((range, k) => string.Create(CultureInfo.InvariantCulture, $"{range.Name} = {values[k]:G7}")));
    }
}
