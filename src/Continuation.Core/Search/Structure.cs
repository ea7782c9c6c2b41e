using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Search;

/// <summary>What the form of the equations says about where their roots are.</summary>
internal sealed class Structure
{
    // Up to so many variables every set of them is tried as a face.
    private const int AllFacesUpTo = 8;

    private const int MostFaces = 15;

    /// <summary>The field's free parameters should have generic values.</summary>
    public Structure(VectorField field, double[] scales)
    {
        (Blocks, Faces, Symmetries) = (FindBlocks(field), FindFaces(field, scales), Symmetry.Find(field, scales));
        ILookup<int, int> readers = field.Pattern.ToLookup(entry => entry.Column, entry => entry.Row);
        ByInfluence = [.. Enumerable.Range(0, scales.Length).OrderByDescending(i => readers[i].Count())];
    }

    /// <summary>The variables, first those that the most rates depend on, as all gates do on the voltage.</summary>
    public int[] ByInfluence { get; }

    /// <summary>The diagonal blocks of the Jacobian's triangular form. Each depends only on itself and on earlier ones.</summary>
    public int[][] Blocks { get; }

    /// <summary>Sets of variables that stay zero once they all are, as a population does with all its stages.</summary>
    public int[][] Faces { get; }

    public Symmetry[] Symmetries { get; }

    /// <summary>Variables that depend on each other depend on the same set, and a block's set holds those of the blocks before it.</summary>
    private static int[][] FindBlocks(VectorField field)
    {
        int n = field.Dimension;
        ILookup<int, int> inputs = field.Pattern.Where(entry => entry.Column < n).ToLookup(entry => entry.Row, entry => entry.Column);
        var upstream = new HashSet<int>[n];
        for (int i = 0; i < n; i++)
        {
            upstream[i] = [i];
            for (var open = new Stack<int>([i]); open.TryPop(out int next);)
            {
                foreach (int input in inputs[next].Where(upstream[i].Add))
                    open.Push(input);
            }
        }
        return [.. Enumerable.Range(0, n).GroupBy(i => upstream[i].Where(k => upstream[k].Contains(i)).Min())
            .OrderBy(block => upstream[block.Key].Count).Select(block => block.ToArray())];
    }

    private static int[][] FindFaces(VectorField field, double[] scales)
    {
        int n = scales.Length;
        var random = new SeededRandom(4);
        double[] generic = [.. scales.Select(scale => scale * (1 + (random.NextSigned() / 2)))], rates = new double[n];
        bool StaysZero(int[] face)
        {
            double[] state = [.. generic];
            Array.ForEach(face, i => state[i] = 0);
            field.Evaluate(state, rates);
            return Array.TrueForAll(face, i => rates[i] == 0);
        }

        int[] all = [.. Enumerable.Range(0, n)];
        IEnumerable<int[]> sets = n <= AllFacesUpTo
            ? Enumerable.Range(1, (1 << n) - 1).Select(bits => Array.FindAll(all, i => (bits >> i & 1) == 1)).OrderBy(set => set.Length)
            : [.. all.Select(i => new[] { i }), Array.FindAll(all, i => StaysZero([i])), all];
        return [.. sets.Where(set => set.Length > 0 && StaysZero(set)).Take(MostFaces)];
    }
}
