using Continuation.Ends;
using Continuation.Expressions;
using Continuation.Models;
using Continuation.Numerics;
using Continuation.Simulation;
using Continuation.Tracing;

namespace Continuation.Hybrid;

/// <summary>
/// What happens to a state and to its perturbations at the events of a hybrid model. A perturbation v reaches a surface h = 0
/// sooner by δ = ∇h·v / ∇h·f⁻, and leaves the reset g as Dg (v - δ f⁻) + δ f⁺ (di Bernardo and others, 2008, §2.5).
/// A perturbation has a component for each variable, and then for each varied parameter. It belongs to one thread.
/// </summary>
internal sealed class HybridField
{
    // Events may set each other off this many times at one instant.
    private const int LongestChain = 16;

    // The clock's time jumps back by a period where its sine is this small.
    private const double AtTurn = 1e-9;

    private readonly Problem problem;
    private readonly PiecewiseSystem system;
    private readonly VectorField[] resets;
    private readonly VectorField switches;

    // The variables that only events change, and only to values that do not depend on the state; with those values.
    private readonly (int Variable, VectorField Values)[] flags;
    private readonly int n, firstMode;

    /// <param name="problem">The problem.</param>
    /// <param name="system">Its equations with the switches held, and the varied parameters free.</param>
    public HybridField(Problem problem, PiecewiseSystem system)
    {
        Model model = problem.Model;
        (this.problem, this.system, Thresholds) = (problem, system, new(problem));
        (n, firstMode) = (problem.Dimension, system.EventParameters.Length);

        // The mode of a remainder chooses between floors.
        static Node Surface(Node mode) => Switching.ValueOf(mode.Op == Op.Select ? mode.B : mode) ?? mode;
        switches = system.Copy.With([.. system.Modes.Select(mode => Surface(mode.Formula))], 0).Field(problem.Free);
        int ModeOf(Node jump) => system.Modes.FindIndex(mode => mode.Formula == system.Copy.Of(jump));
        JumpModes = [.. problem.Formulation!.Jumps.Select(jump => firstMode + ModeOf(jump))];
        lock (model.Graph)
        {
            Node[] variables = [.. model.Variables.Select((_, i) => model.Graph.Variable(i))];
            Node[][] images = [.. model.Events.Select(jump => Array.ConvertAll(variables, jump.ImageOf))];
            resets = Array.ConvertAll(images, image => model.Compile(image, problem.Free));
            Node[] ValuesOf(int i) => [.. images.Select(image => image[i]).Where(value => value != variables[i])
                .Append(model.Graph.Constant(model.InitialValues[i]))];
            flags = [.. Enumerable.Range(0, n).Where(i => model.Rates[i].IsZero && ValuesOf(i).All(value => value.IsParametric))
                .Select(i => (i, model.Compile(ValuesOf(i), problem.Free)))];
        }
    }

    public Thresholds Thresholds { get; }

    /// <summary>For each jump, the place of its switch among the free parameters.</summary>
    public int[] JumpModes { get; }

    /// <summary>The rates with the switches held.</summary>
    public VectorField Rates => system.Field;

    /// <summary>A state whose flags have the nearest of the values that events give them. A trigger may test one for equality.</summary>
    public double[] WithFlagsRounded(ReadOnlySpan<double> state, ReadOnlySpan<double> parameters)
    {
        double[] snapped = state.ToArray();
        foreach (var (variable, choices) in flags)
        {
            var values = new double[choices.FormulaCount];
            choices.SetFree(parameters);
            choices.Evaluate(state, values);
            snapped[variable] = values.MinBy(value => Math.Abs(value - snapped[variable]));
        }

        return snapped;
    }

    /// <summary>The rates at a state as a perturbation, which leaves the parameters alone.</summary>
    public double[] Slope(double[] state, double[] free)
    {
        var slope = new double[n + problem.Free.Length];
        Rates.SetFree(free);
        Rates.Evaluate(state, slope);
        return slope;
    }

    /// <summary>The gradient of a surface's level.</summary>
    public double[] Normal(int surface, double[] state, double[] parameters) => Gradient(Thresholds.Field, surface, state, parameters);

    /// <summary>How much a level changes as the variables change by their sizes.</summary>
    public double SizeOf(double[] normal, double[] state) =>
        state.Select((value, i) => Math.Abs(normal[i]) * Math.Max(Math.Abs(value), problem.Scales[i])).Sum();

    /// <summary>Applies a reset, and those that it sets off, to a state and to perturbations along its surface.</summary>
    public (double[] State, List<int> Chain) Reset(int surface, double[] state, double[] parameters, double[][] perturbations)
    {
        List<int> chain = surface < Thresholds.ResetCount ? [surface] : [];
        int width = n + parameters.Length;
        for (int k = 0; k < Math.Min(chain.Count, LongestChain); k++)
        {
            double[] image = new double[n], jacobian = new double[n * width];
            resets[chain[k]].SetFree(parameters);
            resets[chain[k]].Linearize(state, image, jacobian);
            foreach (double[] perturbation in perturbations)
            {
                double[] mapped = [.. Enumerable.Range(0, n).Select(i => Vectors.Dot(jacobian.AsSpan(i * width, width), perturbation))];
                mapped.CopyTo(perturbation, 0);
            }

            double[] before = Thresholds.Levels(state, parameters), after = Thresholds.Levels(image, parameters);
            for (int other = 0; other < Thresholds.ResetCount; other++)
            {
                if (other != chain[k] && before[other] < 0 && after[other] >= 0)
                    chain.Add(other);
            }

            state = image;
        }

        return (state, chain);
    }

    /// <summary>
    /// Carries perturbations across a reset, or across a jump that leaves the state as it is, given the rates on either
    /// side.
    /// </summary>
    public void Saltate(int surface, double[] state, double[] parameters, double[] arriving, double[] leaving, double[][] perturbations)
    {
        double[] normal = Normal(surface, state, parameters);
        double[] sooner = [.. perturbations.Select(perturbation => Vectors.Dot(normal, perturbation) / Vectors.Dot(normal, arriving))];
        foreach (var (perturbation, time) in perturbations.Zip(sooner))
            Vectors.AddScaled(perturbation, -time, arriving);
        Reset(surface, state, parameters, perturbations);
        foreach (var (perturbation, time) in perturbations.Zip(sooner))
            Vectors.AddScaled(perturbation, time, leaving);
    }

    /// <summary>Carries perturbations across a change of the switches.</summary>
    public void Switch(double[] state, double[] before, double[] after, double[][] perturbations)
    {
        int mode = Enumerable.Range(0, system.Modes.Count)
            .FirstOrDefault(k => system.Modes[k].Jumps && before[firstMode + k] != after[firstMode + k], -1);
        if (mode < 0)
            return;
        double[] normal = AtClockTurn(state) ?? Gradient(switches, mode, state, before[^problem.Free.Length..]);
        double[] arriving = Slope(state, before), change = Vectors.Difference(Slope(state, after), arriving);

        // Without a jump there is no saltation, and the solution may be tangent to the surface.
        if (!(Vectors.Length(change) > 0))
            return;
        foreach (double[] perturbation in perturbations)
            Vectors.AddScaled(perturbation, Vectors.Dot(normal, perturbation) / Vectors.Dot(normal, arriving), change);
    }

    private static double[] Gradient(VectorField levels, int index, double[] state, double[] parameters)
    {
        int width = state.Length + parameters.Length;
        var jacobian = new double[levels.FormulaCount * width];
        levels.SetFree(parameters);
        levels.Linearize(state, new double[levels.FormulaCount], jacobian);
        return jacobian[(index * width)..((index + 1) * width)];
    }

    /// <summary>Where the clock's time wraps round, the normal of that phase. It is the surface of any switch there.</summary>
    private double[]? AtClockTurn(double[] state) => problem.IsForced && state[^2] < 0 && Math.Abs(state[^1]) < AtTurn
        ? Vectors.Times(-1, Vectors.Unit(n + problem.Free.Length, n - 1))
        : null;
}
