using MathNet.Numerics.LinearAlgebra;

namespace Continuation.Models;

/// <summary>
/// Works out the weights of a conservation law whose variables are known, by least squares. Elimination finds those variables,
/// but rows that have no part in the law lend it their rounding, and weights many decades apart cost it digits.
/// </summary>
internal static class LawFit
{
    // A weight below this fraction of the greatest is rounding.
    private const double Rounding = 1e-11;

    // The fit is dense. A longer law is a lattice's, whose weights elimination gets right.
    private const int MostMembers = 200;

    // Each round scales the equations by the weights of the last.
    private const int Rounds = 3;

    /// <summary>Weights for the same variables, the first of them unchanged, that bring their rows nearest to a sum of zero.</summary>
    public static Dictionary<int, double> Refit(Dictionary<int, double> law, Dictionary<int, double>[] rows)
    {
        double least = Rounding * law.Values.Max(Math.Abs);
        int[] members = [.. law.Keys.Where(variable => Math.Abs(law[variable]) > least)];
        double[] weights = Array.ConvertAll(members, variable => law[variable]);
        int[] columns = [.. members.SelectMany(variable => rows[variable].Where(entry => entry.Value != 0), (_, entry) => entry.Key).Distinct()];
        for (int round = 0; round < Rounds && members.Length is > 1 and <= MostMembers && columns.Length >= members.Length; round++)
        {
            double Term(int i, int k) => weights[k] * rows[members[k]].GetValueOrDefault(columns[i]);
            Matrix<double> terms = CreateMatrix.Dense(columns.Length, members.Length, Term).NormalizeRows(double.PositiveInfinity);
            Vector<double> factors = terms.RemoveColumn(0).QR().Solve(-terms.Column(0));
            for (int k = 1; k < weights.Length; k++)
                weights[k] *= factors[k - 1];
        }

        return members.Zip(weights).ToDictionary();
    }
}
