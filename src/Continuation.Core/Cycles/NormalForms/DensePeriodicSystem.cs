using System.Numerics;

namespace Continuation.Cycles.NormalForms;

/// <summary>A linear periodic system that is solved through its transfer matrices, by an <see cref="OrthogonalChain"/>.</summary>
internal sealed class DensePeriodicSystem : LinearPeriodicSystem
{
    private readonly OrthogonalChain chain;

    public DensePeriodicSystem(LinearFlow flow)
        : base(flow)
    {
        int n = Dimension;
        chain = new(n);
        var transfer = new double[n * n];
        for (int j = 0; j < Intervals; j++)
        {
            Array.Clear(transfer);
            for (int k = 0; k < n; k++)
            {
                transfer[(k * n) + k] = 1;
                flow.Apply(j, transfer.AsSpan(k * n, n));
            }
            chain.Append(transfer);
        }
    }

    protected override double[] Reduce(double[] jumps) => chain.Reduce(jumps);

    protected override Complex[] Close(double theta, Complex[] column, Complex[] row, Complex[] rightSide)
    {
        int n = Dimension;
        Complex Entry(int i, int k) => (i < n, k < n) switch
        {
            (true, true) => chain.E(i, k) + (BoundaryFactor(theta) * chain.F(i, k)),
            (true, false) => column[i],
            (false, true) => row[k],
            _ => 0,
        };
        return SolveDense(Entry, rightSide);
    }

    protected override double[] MeshValues(double[] first, double[] last, double[] reduced) => chain.Expand(first, last, reduced);
}
