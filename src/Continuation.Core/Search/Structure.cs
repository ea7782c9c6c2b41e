using Continuation.Equilibria;
using Continuation.Models;
using Continuation.Numerics;

namespace Continuation.Search;

/// <summary>What the form of the equations says about where their roots are.</summary>
internal sealed class Structure
{
    // Up to so many variables every set of them is tried as a face.
    private const int AllFacesUpTo = 8;

    private const int MostFaces = 15, MostBlocks = 40;

    /// <summary>The field's free parameters should have generic values.</summary>
    public Structure(VectorField field, double[] scales)
    {
        (Blocks, Faces, Symmetries) = (FindBlocks(field.Sparsity), FindFaces(field, scales), Symmetry.Find(field, scales));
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

    /// <summary>Tarjan's strong components, each of which is finished after all that it depends on. Too many are merged with their neighbours.</summary>
    private static int[][] FindBlocks(Sparsity pattern)
    {
        const int Finished = int.MaxValue;
        int[] number = new int[pattern.Size], lowest = new int[pattern.Size], next = [.. pattern.Starts];
        List<int[]> blocks = [];
        List<int> open = [];
        Stack<int> path = new(Enumerable.Range(0, pattern.Size).Reverse());
        while (path.TryPeek(out int i))
        {
            if (number[i] == 0)
            {
                open.Add(i);
                number[i] = lowest[i] = open.Count;
            }
            for (; next[i] < pattern.Starts[i + 1] && number[pattern.Columns[next[i]]] > 0; next[i]++)
                lowest[i] = Math.Min(lowest[i], lowest[pattern.Columns[next[i]]]);
            if (next[i] < pattern.Starts[i + 1])
            {
                path.Push(pattern.Columns[next[i]]);
            }
            else if (lowest[path.Pop()] == number[i])
            {
                blocks.Add([.. open.Skip(number[i] - 1).Order()]);
                open.RemoveRange(number[i] - 1, blocks[^1].Length);
                Array.ForEach(blocks[^1], member => lowest[member] = Finished);
            }
        }
        return [.. blocks.Chunk(1 + ((blocks.Count - 1) / MostBlocks)).Select(run => run.SelectMany(block => block).ToArray())];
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
        IEnumerable<int[]> sets;
        if (n <= AllFacesUpTo)
        {
            sets = Enumerable.Range(1, (1 << n) - 1).Select(bits => Array.FindAll(all, i => (bits >> i & 1) == 1)).OrderBy(set => set.Length);
        }
        else
        {
            int[] populations = Populations.Of(field, scales);
            sets = [.. populations.Select(i => new[] { i }), populations, all];
        }
        return [.. sets.Where(set => set.Length > 0 && StaysZero(set)).Take(MostFaces)];
    }
}
