using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Continuation.Cycles.Collocation;

/// <summary>
/// Collocation at four points of the unit interval, in Runge-Kutta form: Y = x + h A f(Y), or D (Y - x) = h f(Y) with D = A⁻¹.
/// The solution on the interval is the quartic x + Σ ℓₛ(θ) (Yₛ - x).
/// </summary>
internal sealed class CollocationScheme
{
    // Dense matrices cost the cube of the number of variables, and about here become the slower way.
    private const int LargestDense = 64;

    private static readonly CollocationScheme?[] Mixtures = new CollocationScheme?[1 << Numerics.Simd.Width];

    private readonly StageMatrix differentiation;
    private readonly Stages quadrature, end, points, startWeights;
    private readonly Stages[] powers = new Stages[Stages.Count];

    private CollocationScheme(double[] nodes)
    {
        (Nodes, points) = (nodes, Stages.Of(nodes));
        double[][] cubics = [.. nodes.Select(node => Lagrange(nodes, node))];
        quadrature = Stages.Of([.. cubics.Select(Integral)]);

        // ℓₛ(θ) is θ/cₛ times the Lagrange cubic of node s.
        for (int k = 0; k < Stages.Count; k++)
            powers[k] = Stages.Of([.. cubics.Select((cubic, s) => cubic[k] / nodes[s])]);
        end = ValueWeights(Lanes.One);

        // Dₛₖ is the slope of ℓₖ at node s.
        double[][] slopes = Array.ConvertAll(nodes, node => SlopeWeights(Numerics.Simd.All(node)).FirstLane());
        Stages Column(int k) => Stages.Of(Array.ConvertAll(slopes, row => row[k]));
        differentiation = new() { First = Column(0), Second = Column(1), Third = Column(2), Fourth = Column(3) };
        startWeights = Column(0) + Column(1) + Column(2) + Column(3);
    }

    private CollocationScheme(int radauLanes)
    {
        Lanes mask = Vector256.Equals(Vector256.Create(1L, 2, 4, 8) & Vector256.Create((long)radauLanes), Vector256<long>.Zero).AsDouble();
        Lanes Pick(Lanes gauss, Lanes radau) => Vector256.ConditionalSelect(mask, gauss, radau);
        Stages Mix(Func<CollocationScheme, Stages> of)
        {
            Stages gauss = of(Gauss), radau = of(Radau);
            return new(Pick(gauss.A, radau.A), Pick(gauss.B, radau.B), Pick(gauss.C, radau.C), Pick(gauss.D, radau.D));
        }

        differentiation = new()
        {
            First = Mix(scheme => scheme.differentiation.First),
            Second = Mix(scheme => scheme.differentiation.Second),
            Third = Mix(scheme => scheme.differentiation.Third),
            Fourth = Mix(scheme => scheme.differentiation.Fourth),
        };
        (quadrature, end, points) = (Mix(scheme => scheme.quadrature), Mix(scheme => scheme.end), Mix(scheme => scheme.points));
        startWeights = Mix(scheme => scheme.startWeights);
        (Nodes, powers) = ([], [.. powers.Select((_, k) => Mix(scheme => scheme.powers[k]))]);
    }

    /// <summary>Order 8 at the mesh points, and symmetric in time, so it treats growing and decaying modes alike.</summary>
    public static CollocationScheme Gauss { get; } = new([0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970263]);

    /// <summary>Radau IIA, of order 7. Unlike Gauss it damps modes that are too stiff to resolve.</summary>
    public static CollocationScheme Radau { get; } = new([0.08858795951270395, 0.4094668644407347, 0.787659461760847, 1]);

    /// <summary>Whether a model's cycles are computed without dense matrices. Its stiff modes must then die out, so its scheme is Radau's.</summary>
    public static bool IsLarge(int dimension) => dimension > LargestDense;

    /// <summary>The scheme of every orbit with so many variables.</summary>
    public static CollocationScheme For(int dimension) => IsLarge(dimension) ? Radau : Gauss;

    /// <summary>Radau in the lanes whose bits are set, and Gauss in the others.</summary>
    public static CollocationScheme RadauIn(int lanes) => lanes == 0 ? Gauss : Mixtures[lanes] ??= new(lanes);

    /// <summary>Empty if the lanes have different ones.</summary>
    public double[] Nodes { get; }

    /// <summary>Each lane's nodes.</summary>
    public ref readonly Stages Points => ref points;

    /// <summary>D.</summary>
    public ref readonly StageMatrix Differentiation => ref differentiation;

    /// <summary>The sums of its rows, by which x enters the equations.</summary>
    public ref readonly Stages StartWeights => ref startWeights;

    public ref readonly Stages Quadrature => ref quadrature;

    /// <summary>ℓₛ(1).</summary>
    public ref readonly Stages End => ref end;

    /// <summary>The coefficients of θ^power in ℓₛ, for powers 1 to 4.</summary>
    public ref readonly Stages Power(int power) => ref powers[power - 1];

    /// <summary>ℓₛ(θ).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Stages ValueWeights(Lanes theta) => powers[0].Plus(powers[1].Plus(powers[2].Plus(powers[3], theta), theta), theta) * theta;

    /// <summary>ℓₛ′(θ).</summary>
    public Stages SlopeWeights(Lanes theta) =>
        powers[0].Plus(powers[1], theta * 2).Plus(powers[2], theta * theta * 3).Plus(powers[3], theta * theta * theta * 4);

    private static double[] Lagrange(double[] nodes, double node)
    {
        double[] coefficients = [1, 0, 0, 0];
        foreach (double other in nodes.Where(other => other != node))
        {
            for (int k = coefficients.Length - 1; k >= 0; k--)
                coefficients[k] = ((k > 0 ? coefficients[k - 1] : 0) - (other * coefficients[k])) / (node - other);
        }
        return coefficients;
    }

    /// <summary>Over the unit interval.</summary>
    private static double Integral(double[] cubic) => cubic[0] + ((cubic[1] / 2) + ((cubic[2] / 3) + (cubic[3] / 4)));
}
