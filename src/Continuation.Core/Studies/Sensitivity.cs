using System.Collections.Immutable;
using Continuation.Diagrams;
using Continuation.Formulations;
using Continuation.Numerics;
using Continuation.Studies;
using Continuation.Tracing;

namespace Continuation;

/// <summary>The derivatives of some quantities by one parameter.</summary>
public sealed record ParameterEffect
{
    internal ParameterEffect(string name, double value, ImmutableArray<double> derivatives, double relative) =>
        (Name, Value, Derivatives, Relative) = (name, value, derivatives, relative);

    /// <summary>The parameter.</summary>
    public string Name { get; }

    /// <summary>Its value.</summary>
    public double Value { get; }

    /// <summary>For each of <see cref="Sensitivity.Quantities"/>. They are NaN if the solution does not move smoothly with the parameter.</summary>
    public ImmutableArray<double> Derivatives { get; }

    /// <summary>
    /// The parameter's value times the derivative, over the quantity: the change in per cent for a change of 1%. It is that of the first
    /// varied parameter for a special point, and of the variable that is changed most for an equilibrium.
    /// </summary>
    public double Relative { get; }
}

/// <summary>How an equilibrium, a period or a special point depends on every parameter.</summary>
public sealed class Sensitivity
{
    // A parameter is moved by this part of its value. The error of a central difference is the square of that.
    private const double Step = 1e-4;

    // A smooth function's second difference is at most this part of its first.
    private const double MostBend = 0.1;

    // It may exceed that by this part of the quantity's size.
    private const double Noise = 1e-6;

    // A step that changes no quantity by this part of its size is lost in rounding.
    private const double Resolved = 1e-8;

    // Such a step is multiplied by the growth, up to the longest step.
    private const double Growth = 100, LongestStep = 2e-2;

    // A quantity below this part of its usual size is zero, and is measured by that size instead.
    private const double Zero = 1e-6;

    private Sensitivity(string subject, Model model, Tracker tracker, ImmutableArray<string> remarks, CancellationToken cancellation)
    {
        Problem problem = tracker.Problem;
        double[] here = tracker.At(problem.Model) ?? throw new InputException($"{subject} could not be computed again, so its sensitivities are not known.");
        (Subject, Model, Quantities, Values, Warnings) = (subject, model, tracker.Names, [.. here], remarks);
        Parameters =
        [
            .. Enumerable.Range(0, problem.Model.Parameters.Length)
                .Where(index => !problem.Free.Contains(index) && problem.Model.IsAdjustable(index))
                .Select(index => Differentiate(tracker, here, index, cancellation))
                .OrderByDescending(effect => Math.Abs(effect.Relative)),
        ];
        string[] singular = [.. Parameters.Where(effect => double.IsNaN(effect.Relative)).Select(effect => effect.Name)];
        if (singular.Length > 0)
        {
            Warnings = Warnings.Add(
                $"{subject} has no derivative by {string.Join(", ", singular)}. Either a change destroys it, "
                + "as breaking a symmetry does a branch point, or it is too sensitive to be followed.");
        }
    }

    /// <summary>What is differentiated, such as "HB1" or "The cycle".</summary>
    public string Subject { get; }

    /// <summary>The model.</summary>
    public Model Model { get; }

    /// <summary>The variables of an equilibrium; "period" for a cycle; or the varied parameters of a special point, and its period if it has one.</summary>
    public ImmutableArray<string> Quantities { get; }

    /// <summary>Their values.</summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>Every parameter that is not varied, by falling size of its relative effect.</summary>
    public ImmutableArray<ParameterEffect> Parameters { get; }

    /// <summary>What is doubtful about the result, if anything.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>Of the equilibrium, or the period of the cycle, that a model's initial values lead to.</summary>
    /// <exception cref="InputException">They lead to neither; the message says what they do.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Sensitivity Of(Model model, CancellationToken cancellation = default)
    {
        var settled = Settlement.Of(model, cancellation);
        if (settled.Limit.Point is not { } point || (model.IsMap && point.Cycle is not null))
        {
            throw new InputException($"From its initial values the model {Settling.Describe(settled)}, so there is no equilibrium or period to differentiate. "
                + "Change them with --init, or the parameters with --set.");
        }

        string subject = point.Cycle is null ? "The equilibrium" : "The cycle";
        return new(subject, settled.Model, Tracker.OfSolution(settled.Problem, point), Remarks(model), cancellation);
    }

    /// <summary>Of the place of one of a diagram's special points.</summary>
    /// <exception cref="InputException">There is no such point, or it is of a kind whose sensitivities are not computed.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Sensitivity Of(Diagram diagram, string label, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(diagram);
        SpecialPoint special = Restart.Find(diagram, label);
        Model model = Restart.ModelFrom(diagram, special.Point);
        var (problem, start) = model.IsMap
            ? (Maps.MapProblem.Pose(model, diagram.Ranges, null, cancellation).Problem, special.Point)
            : Restart.Pose(model, special.Point, diagram.Ranges, null, cancellation);
        BranchPoint? next = diagram.Branches.SelectMany(branch => branch.Points.Zip(branch.Points.Skip(1), branch.Points.Skip(2)))
            .FirstOrDefault(three => three.Second.Label == special.Label && three.First.UnstableDimension != three.Third.UnstableDimension).Third;
        Tracker tracker = Tracker.OfPoint(problem, special with { Point = start }, next is null ? null : Restart.Project(problem, next));
        return new(special.Label, diagram.Model, tracker, Remarks(diagram.Model), cancellation);
    }

    /// <summary>By central differences about the values here.</summary>
    private static ParameterEffect Differentiate(Tracker tracker, double[] here, int parameter, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Model model = tracker.Problem.Model;
        var (name, value) = (model.Parameters[parameter], model.ParameterValues[parameter]);
        double Size(int k) => Math.Max(tracker.Sizes[k], Math.Abs(here[k]));
        double[]? Slopes(double step)
        {
            if (tracker.At(model.WithParameter(name, value + step)) is not { } above || tracker.At(model.WithParameter(name, value - step)) is not { } below)
                return null;
            bool IsSmooth(int k) => Math.Abs(above[k] + below[k] - (2 * here[k])) <= (MostBend * Math.Abs(above[k] - below[k])) + (Noise * Size(k));
            return Enumerable.Range(0, here.Length).All(IsSmooth) ? Vectors.Times(0.5 / step, Vectors.Difference(above, below)) : null;
        }

        // A value at or near zero says nothing of the parameter's scale, so the step grows until its effect stands clear of rounding.
        double step = Step * (value == 0 ? Step : Math.Abs(value));
        double[] slopes = Slopes(step) ?? [.. here.Select(_ => double.NaN)];
        while (slopes.Select((slope, k) => Math.Abs(slope) * step / Size(k)).All(change => change < Resolved))
        {
            step *= Growth;
            if (step > LongestStep || Slopes(step) is not { } clearer)
                break;
            slopes = clearer;
        }

        double Relative(int k) => value * slopes[k] / (Math.Abs(here[k]) > Zero * tracker.Sizes[k] ? here[k] : tracker.Sizes[k]);
        return new(name, value, [.. slopes], Enumerable.Range(0, tracker.Ranked).Select(Relative).MaxBy(Math.Abs) + 0.0);
    }

    private static ImmutableArray<string> Remarks(Model model) => !model.IsMap && new PostStimulus(model, []).Remarks.Count > 0
        ? ["The derivatives are those of the model as its stimuli leave it. What a parameter does only through the stimuli is not in them."]
        : [];
}
