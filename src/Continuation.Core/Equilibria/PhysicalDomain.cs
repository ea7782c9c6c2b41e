using System.Collections.Immutable;
using Continuation.Models;
using Continuation.Models.Reading;
using Continuation.Numerics;

namespace Continuation.Equilibria;

/// <summary>
/// The quantities that start non-negative and that the equations keep so, as they do concentrations, populations and fractions: wherever
/// one is zero and none is negative, its rate is not negative. They are variables, and the remainders that stand for eliminated ones.
/// Solutions beyond are true ones, but mean nothing. A variable whose domain the model's text declares has that one instead.
/// </summary>
internal sealed class PhysicalDomain(Model model, ImmutableArray<ParameterRange> ranges)
{
    // Random states on each face of the domain.
    private const int Probes = 48;

    // A negative sign that is still spreading after so many rounds, as along a cable, leaves nothing to infer.
    private const int MostRounds = 12;

    // Probes lie within a factor of e to this power of the natural sizes.
    private const double LogRange = 7;

    // A value less negative than this part of its size is a zero with rounding on it.
    private const double Rounding = 1e-6;

    private readonly int[] varied = [.. ranges.Select(range => model.ParameterIndex(range.Name))];
    private readonly int[] declared = [.. Enumerable.Range(0, model.Variables.Length).Where(i => model.Domains.ContainsKey(model.Variables[i]))];
    private Remainders? remainders;
    private (int[] Variables, int[] Remainders, double[] Scales)? inferred;

    private Remainders Candidates => remainders ??= new(model, varied);

    /// <summary>The quantity that puts a point outside, if one does.</summary>
    public string? NegativeAt(BranchPoint point) => ViolationAt(point)?.Quantity;

    /// <summary>Whether a state lies inside, where no parameter is varied.</summary>
    public bool Holds(ImmutableArray<double> state) => ViolationAt(new([], state, 0)) is null;

    /// <summary>How a point lies outside, if it does.</summary>
    public DomainViolation? ViolationAt(BranchPoint point) => BeyondDeclared(point) ?? (model.InfersDomains ? BelowZero(point) : null);

    // The flow may cross a declared bound, so a cycle is outside if any part of it is.
    private DomainViolation? BeyondDeclared(BranchPoint point)
    {
        foreach (int i in declared)
        {
            string name = model.Variables[i];
            var (low, high) = model.Domains[name];
            double least = point.Cycle?.Minimum[i] ?? point.State[i], most = point.Cycle?.Maximum[i] ?? point.State[i];
            if (least >= low && most <= high)
                continue;
            double slack = Rounding * Math.Min((inferred ??= Infer()).Scales[i], high - low);
            if (least < low - slack)
                return low == 0 ? DomainViolation.Negative(name) : new(name, $"{name} is below {NumberText.Show(low)}", most < 0);
            if (most > high + slack)
                return new(name, $"{name} is above {NumberText.Show(high)}", false);
        }
        return null;
    }

    private DomainViolation? BelowZero(BranchPoint point)
    {
        // A map can jump over a face, so its values on the faces prove nothing.
        if (model.IsMap)
            return null;
        ImmutableArray<double> greatest = point.Cycle?.Maximum ?? point.State;
        double[] shares = Candidates.SharesAt(point.State.AsSpan(), point.Parameters.AsSpan());
        if (!greatest.Where((value, i) => value < 0 && model.InitialValues[i] >= 0).Any() && !Array.Exists(shares, share => share < -Rounding))
            return null;
        var (variables, keptRemainders, scales) = inferred ??= Infer();
        return variables.Where(i => greatest[i] < -Rounding * scales[i]).Select(i => model.Variables[i])
            .Concat(keptRemainders.Where(k => shares[k] < -Rounding).Select(k => Candidates.Describe(k, point.Parameters.AsSpan())))
            .Select(DomainViolation.Negative).FirstOrDefault();
    }

    /// <summary>Whether a restated model has eliminated a variable that may be negative. Any of its remainders may stand for that one.</summary>
    private bool HidesSignedVariable() =>
        model.Domains.Any(domain => domain.Value.Low < 0 && Names.Find([.. model.Variables, .. model.Parameters], domain.Key) < 0);

    /// <summary>
    /// The variables whose sign is no boundary, though the flow may not cross it: the only one of a model, as in a normal form, and those
    /// that a reflection turns over while it leaves the equations as they are but for constants, as in an imperfect pitchfork.
    /// </summary>
    private static IEnumerable<int> Signed(VectorField field, double[] scales)
    {
        if (scales.Length == 1)
            return [0];
        int[] all = [.. Enumerable.Range(0, scales.Length)];
        var reflections = Symmetry.Find(field, scales, upToConstants: true).Where(symmetry => symmetry.Sources.SequenceEqual(all));
        return reflections.SelectMany(reflection => all.Where(i => reflection.Signs[i] < 0));
    }

    private (int[] Variables, int[] Remainders, double[] Scales) Infer()
    {
        VectorField field = model.Field(varied);
        double[][] settings = [.. Enumerable.Range(0, 3).Select(k => ranges.Select(range => range.At(k / 2.0)).ToArray())];
        field.SetFree(settings[1]);
        double[] scales = field.NaturalScales(), slope = new double[scales.Length];
        HashSet<int> variables = [.. Enumerable.Range(0, scales.Length).Where(i => model.InitialValues[i] >= 0).Except(Signed(field, scales))];
        int[] declaredNonNegative = Array.FindAll(declared, i => model.Domains[model.Variables[i]].Low >= 0);
        variables = [.. variables.Except(declared), .. declaredNonNegative];
        HashSet<int> keptRemainders = [.. Enumerable.Range(0, HidesSignedVariable() ? 0 : Candidates.Count)];
        double[][][] weights = [.. settings.Select(setting => Candidates.WeightsAt(setting))];
        var random = new SeededRandom(1);

        // A state inside the domain, with some variables at zero or one remainder used up. Its rates are left in the slope.
        bool Sample(int probe, int[] zeros, int spent)
        {
            double Component(double scale, int i) =>
                scale * Math.Exp(LogRange * random.NextSigned()) * (variables.Contains(i) ? 1 : random.NextSigned());
            double[] state = [.. scales.Select(Component)];
            Array.ForEach(zeros, i => state[i] = 0);
            double[][] rows = weights[probe % settings.Length];
            foreach (int k in keptRemainders.Order().Append(spent).Where(k => k >= 0))
            {
                double used = Vectors.Dot(rows[k], state);
                double factor = k == spent ? 1 / used : used > 1 ? (1 + random.NextSigned()) / (2 * used) : 1;
                for (int i = 0; i < state.Length; i++)
                    state[i] *= rows[k][i] == 0 ? 1 : factor;
            }
            field.SetFree(settings[probe % settings.Length]);
            field.Time = Math.Exp(LogRange * random.NextSigned());
            field.Evaluate(state, slope);
            return keptRemainders.All(k => Vectors.Dot(rows[k], state) < 1 + Rounding);
        }

        IEnumerable<int> TurnNegative(int[] set)
        {
            int[] suspects = [.. set.Where(i => variables.Contains(i) && Array.BinarySearch(declaredNonNegative, i) < 0)];
            return Enumerable.Range(0, suspects.Length == 0 ? 0 : Probes).Where(probe => Sample(probe, suspects, -1))
                .SelectMany(_ => Array.FindAll(suspects, i => slope[i] < 0)).Distinct().Take(suspects.Length);
        }

        // A remainder that stays zero once it is zero, as 1 - x in x(1 - x)(x - 2), is a mere factor.
        bool Refills(int k)
        {
            bool refills = false;
            for (int probe = 0; probe < Probes; probe++)
            {
                double[] row = weights[probe % settings.Length][k];
                if (!Sample(probe, [], k))
                    continue;
                double use = Vectors.Dot(row, slope);
                double noise = Rounding * row.Select((weight, i) => Math.Abs(weight * slope[i])).Sum();
                if (use > noise)
                    return false;
                refills |= use < -noise;
            }
            return refills && weights[1][k].Index().All(entry => entry.Item == 0 || variables.Contains(entry.Index));
        }

        // A quantity that drops out may then be negative in the probes of the others, so this is repeated until none does.
        for (int before = -1, round = 0; before != variables.Count + keptRemainders.Count; round++)
        {
            if (round == MostRounds)
                return ([], [], scales);
            before = variables.Count + keptRemainders.Count;
            keptRemainders.ExceptWith([.. keptRemainders.Order().Where(k => !Refills(k))]);
            variables.ExceptWith([.. field.ProbeSets.SelectMany(TurnNegative)]);
        }
        return ([.. variables.Order().Except(declared)], [.. keptRemainders.Order()], scales);
    }
}
