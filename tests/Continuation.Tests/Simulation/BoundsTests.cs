using Continuation.Expressions;
using Continuation.Simulation;

namespace Continuation.Tests.Simulation;

public class BoundsTests
{
    [Fact]
    public void EveryOperationStaysWithinItsBounds()
    {
        Op[] operations = [.. Enum.GetValues<Op>().Where(op => op is < Op.MultiplyAdd or (>= Op.Exp and <= Op.Erfc) or Op.Bernoulli or (>= Op.Saturate and <= Op.Select))];
        var random = new Random(7);
        foreach (Op op in operations)
        {
            for (int trial = 0; trial < 2000; trial++)
            {
                Bounds a = Draw(), b = Draw(), c = Draw(), bounds = Bounds.Apply(op, a, b, c);
                double value = ScalarMath.Apply(op, Within(a), Within(b), Within(c)), slack = 1e-12 * Math.Abs(value);
                Assert.True(!double.IsFinite(value) || (bounds.Low <= value + slack && value - slack <= bounds.High), $"{op} of {a.Low}..{a.High} and {b.Low}..{b.High}");
            }
        }

        Bounds Draw()
        {
            double low = (10 * random.NextDouble()) - 5;
            return random.Next(3) == 0 ? Bounds.Point((int)low) : new(low, low + (8 * Math.Pow(random.NextDouble(), 3)));
        }

        double Within(Bounds bounds) => bounds.Low + (random.NextDouble() * bounds.Width);
    }
}
