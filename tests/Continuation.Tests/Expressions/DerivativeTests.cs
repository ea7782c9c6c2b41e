using System.Runtime.InteropServices;
using Continuation.Models;
using static Continuation.Tests.Models.Probe;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Continuation.Tests.Expressions;

public class DerivativeTests
{
    private delegate double Function(double[] point);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 10)];

    // Each random formula comes with a plain C# function, so that values do not rest on the graph. Each derivative is then
    // held against differences of the one before.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void RandomFormulasAgreeWithDifferences(int seed)
    {
        var random = new Random(seed);
        for (int trial = 0; trial < 40; trial++)
        {
            (string first, Function f0) = Formula(random, 4);
            (string second, Function f1) = Formula(random, 4);
            VectorField field = Lines($"par q=0.8, p=0 | x'={first} | y'={second}").Field(1);
            double[] point = Draw(random, 3), direction = Draw(random, 3), f = new double[2], jacobian = new double[6];
            double[] series = SeriesAt(field, point, direction, 0);
            field.Linearize(point.AsSpan(0, 2), f, jacobian);
            for (int i = 0; i < 2; i++)
            {
                Close((i == 0 ? f0 : f1)(point), f[i], 1e-11, 1e-12);
                Close(f[i], series[i], 1e-11, 1e-12);
                Close(Enumerable.Range(0, 3).Sum(j => jacobian[(3 * i) + j] * direction[j]), series[2 + i], 1e-10, 1e-11);
                for (int d = 1; d <= 3; d++)
                {
                    const double Step = 1e-4;
                    double At(int steps) => SeriesAt(field, point, direction, steps * Step)[(2 * (d - 1)) + i];
                    Close(((8 * (At(1) - At(-1))) - At(2) + At(-2)) / (12 * Step * d), series[(2 * d) + i], 1e-6, 1e-8);
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void BatchesOfAnyLengthAgreeWithSinglePoints(int seed)
    {
        var random = new Random(seed);
        for (int trial = 0; trial < 20; trial++)
        {
            VectorField field = Lines($"par q=0.8, p=0 | x'={Formula(random, 4).Text} | y'={Formula(random, 3).Text}+max(x,y)*heav(x)+abs(y)").Field(1);
            field.SetFree(Draw(random, 1));
            int count = 1 + seed, points = 4 * count;
            double[] x = Draw(random, 2 * points), values = new double[2 * points], f = new double[2 * points], entries = new double[field.Pattern.Length * points];
            field.Evaluate(AsLanes(x), AsLanes(values), count);
            field.Linearize(AsLanes(x), AsLanes(f), AsLanes(entries), count);
            for (int k = 0; k < points; k++)
            {
                double[] single = new double[2], jacobian = new double[6];
                field.Linearize([x[k], x[points + k]], single, jacobian);
                for (int i = 0; i < 2; i++)
                {
                    Close(single[i], values[(i * points) + k], 1e-11, 1e-12);
                    Close(single[i], f[(i * points) + k], 1e-11, 1e-12);
                }

                Assert.All(field.Pattern, (entry, e) => Close(jacobian[(3 * entry.Row) + entry.Column], entries[(e * points) + k], 1e-10, 1e-11));
            }
        }
    }

    private static Span<Lanes> AsLanes(double[] values) => MemoryMarshal.Cast<double, Lanes>(values.AsSpan());

    private static double[] Draw(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];

    private static double[] SeriesAt(VectorField field, double[] point, double[] direction, double s)
    {
        double[] series = new double[8];
        field.SetFree([point[2] + (s * direction[2])]);
        field.Taylor([point[0] + (s * direction[0]), point[1] + (s * direction[1])], direction, 3, series);
        return series;
    }

    private static (string Text, Function Value) Formula(Random random, int depth)
    {
        if (depth == 0)
        {
            int leaf = random.Next(7);
            return leaf < 5 ? ("xypxy"[leaf].ToString(), v => v[leaf % 3]) : leaf == 5 ? ("q", _ => 0.8) : ("0.5", _ => 0.5);
        }

        (string s, Function a) = Formula(random, depth - 1);
        (string t, Function b) = Formula(random, random.Next(depth));
        return random.Next(27) switch
        {
            0 or 1 => ($"({s}+{t})", v => a(v) + b(v)),
            2 or 3 => ($"({s}-{t})", v => a(v) - b(v)),
            4 or 5 or 6 => ($"({s}*{t})", v => a(v) * b(v)),
            7 => ($"({s}/(1+{t}^2))", v => a(v) / (1 + Math.Pow(b(v), 2))),
            8 => ($"(-{s}^3/q)", v => -Math.Pow(a(v), 3) / 0.8),
            9 => ($"exp(sin({s}))", v => Math.Exp(Math.Sin(a(v)))),
            10 => ($"cos({s})", v => Math.Cos(a(v))),
            11 => ($"tan(tanh({s}))", v => Math.Tan(Math.Tanh(a(v)))),
            12 => ($"(cosh(atan({s}))*sinh(atan({s})))", v => Math.Sinh(2 * Math.Atan(a(v))) / 2),
            13 => ($"log(2+cos({s}))", v => Math.Log(2 + Math.Cos(a(v)))),
            14 => ($"sqrt(1+{s}^2)", v => Math.Sqrt(1 + (a(v) * a(v)))),
            15 => ($"((2+sin({s}))^tanh({t}))", v => Math.Pow(2 + Math.Sin(a(v)), Math.Tanh(b(v)))),
            16 => ($"(asin(sin({s})/2)*acos(cos({t})/2))", v => Math.Asin(Math.Sin(a(v)) / 2) * Math.Acos(Math.Cos(b(v)) / 2)),
            17 => ($"atan2({s},1+{t}^2)", v => Math.Atan2(a(v), 1 + (b(v) * b(v)))),
            18 => ($"({s}/(1+q*exp({t})))", v => a(v) / (1 + (0.8 * Math.Exp(b(v))))),
            19 => ($"(exp({s})/(exp({s})+exp({t}))^2*exp({t}))", v => Math.Exp(a(v) + b(v)) / Math.Pow(Math.Exp(a(v)) + Math.Exp(b(v)), 2)),
            20 => ($"({t}*(2*{s}+0.246)/(1-exp(-({s}+0.123)/q)))", v => b(v) * 2 * (a(v) + 0.123) / (1 - Math.Exp(-(a(v) + 0.123) / 0.8))),
            21 => ($"(({s}+0.123)/sinh({s}+0.123))", v => (a(v) + 0.123) / Math.Sinh(a(v) + 0.123)),
            22 => ($"(exp(sin({s}))/cosh({t}))", v => Math.Exp(Math.Sin(a(v))) / Math.Cosh(b(v))),
            23 => ($"log(1+2*exp({s}))", v => Math.Log(1 + (2 * Math.Exp(a(v))))),
            24 => ($"({s}/(1+{t}^2+(q/x)^2))", v => a(v) / (1 + (b(v) * b(v)) + Math.Pow(0.8 / v[0], 2))),
            25 => ($"((3/(q+exp({s}))/cosh({t}))^q)", v => Math.Pow(3 / (0.8 + Math.Exp(a(v))) / Math.Cosh(b(v)), 0.8)),
            _ => ($"log10(3+sin({s}))", v => Math.Log10(3 + Math.Sin(a(v)))),
        };
    }
}
