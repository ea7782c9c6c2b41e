using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;
using Continuation.Simulation;

namespace Continuation.Reporting.Diagrams;

/// <summary>What a vertical axis shows: a measure of one of the model's variables or outputs.</summary>
internal sealed record Quantity(Diagram Diagram, Measure Measure, int Variable, OrbitRefiner Refiner)
{
    // An output that varies by less than this part of its size is constant along the cycle, and its ripples are the orbit's error.
    private const double ConstantOutput = 1e-5;

    private readonly Observables observables = new(Diagram.Model);
    private readonly NoiseFloor noise = new(Diagram);

    /// <summary>The name of what is measured.</summary>
    public string Name => observables.All[Variable];

    public bool OfEquilibria => Measure is Measure.Extremes or Measure.Mean;

    /// <summary>Whether the model has this measure. A map's periodic points have no peaks or spikes, and no frequency worth a picture.</summary>
    public bool Applies => !Model.IsMap || Measure is Measure.Extremes or Measure.Period or Measure.Amplitude or Measure.Mean;

    public string MeasureName => Measure switch
    {
        Measure.FiringRate => "firing rate",
        Measure.SmallOscillations => "small oscillations",
        Measure.ActivePhase => "active phase",
        Measure.DutyCycle => "duty cycle",
        Measure.ActionPotentialDuration => "action-potential duration",
        _ => MeasureNames.Of(Measure),
    };

    public string Title => Measure switch
    {
        Measure.Period => Axis.Titled("Period", Model.TimeUnit),
        Measure.Frequency => Axis.Titled(DiagramFigure.HasPatterns(Diagram) ? "Repeat frequency" : "Frequency", Units.Frequency(Model).Unit),
        Measure.FiringRate => Axis.Titled(Model.Principal.IsPotential ? "Firing rate" : "Rate of peaks", Units.Frequency(Model).Unit),
        Measure.Amplitude => $"Peak-to-peak amplitude of {TitleOf(Model, Name)}",
        Measure.Mean => $"Mean of {TitleOf(Model, Name)}",
        Measure.Peaks => $"Local maxima of {TitleOf(Model, Name)}",
        Measure.Spikes => "Spikes in a burst",
        Measure.SmallOscillations => "Small oscillations in a period",
        Measure.ActivePhase => Axis.Titled("Active phase", Model.TimeUnit),
        Measure.DutyCycle => "Duty cycle",
        Measure.ActionPotentialDuration => Axis.Titled("APD_{90}", Model.TimeUnit),
        _ => TitleOf(Model, Name),
    };

    private Model Model => Diagram.Model;

    /// <summary>A variable's or parameter's symbol and unit.</summary>
    public static string TitleOf(Model model, string name) => Axis.Titled(model.SymbolOf(name) ?? name, model.UnitOf(name));

    /// <summary>The values at a vertex, highest first: none where the measure has no meaning, or needs an orbit that was not kept.</summary>
    public double[] At(RouteVertex vertex)
    {
        double[] values = Measured(vertex);
        return Array.Exists(values, double.IsNaN) ? [] : FlushToZero(values);
    }

    /// <summary>The heights of a simulated attractor's dots: its peaks, or its extremes if it has none. An unbounded solution's is infinite.</summary>
    public double[] At(Attractor attractor)
    {
        if (observables.IsOutput(Variable))
            return [];
        double high = attractor.Maximum[Variable], low = attractor.Minimum[Variable];
        double[] heights = Measure switch
        {
            Measure.Extremes or Measure.Peaks when !attractor.Peaks.IsEmpty && !attractor.Peaks[Variable].IsEmpty => [.. attractor.Peaks[Variable]],
            Measure.Extremes => [high, low],
            Measure.Peaks => [high],
            Measure.Amplitude => [high - low],
            _ => [],
        };

        // While some variables accumulate, the others may settle.
        bool grows = attractor.Kind == AttractorKind.Unbounded
            && (attractor.Growing.IsEmpty || attractor.Growing.Contains(Diagram.Model.Variables[Variable]));
        return grows && heights.Length > 0 ? [double.PositiveInfinity] : FlushToZero(heights.Where(double.IsFinite));
    }

    /// <summary>
    /// The point that holds a vertex's orbit, and how often the cycle goes round that. A branch's first point may leave its orbit to the
    /// special point there, which a doubled cycle goes round twice.
    /// </summary>
    private static (BranchPoint Source, int Turns)? OrbitAt(RouteVertex vertex)
    {
        BranchPoint? source = vertex.Point.Cycle?.Orbit is null ? vertex.Special?.Point : vertex.Point;
        return source?.Cycle is { Orbit: not null } stored ? (source, vertex.Point.Cycle?.Period > 1.5 * stored.Period ? 2 : 1) : null;
    }

    private double[] FlushToZero(IEnumerable<double> heights) =>
        [.. heights.Select(height => OfEquilibria || Measure == Measure.Peaks ? noise.FlushToZero(height, Variable) : height)];

    private double[] Measured(RouteVertex vertex)
    {
        if (MeasureNames.IsOfRhythm(Measure))
            return RhythmAt(vertex);
        double state = observables.At(vertex.Point, Variable);
        if (vertex.Point.Cycle is not { } cycle)
            return OfEquilibria ? [state] : vertex.IsHomoclinic || vertex.Special?.Kind == SpecialKind.HB ? Limit(vertex, state) : [];

        double high = observables.Maximum(cycle, Variable), low = observables.Minimum(cycle, Variable);
        return Measure switch
        {
            Measure.Extremes when Model.IsMap && cycle.Orbit is not null =>
                [.. Refiner.WithOutputs(vertex.Point).Values[Variable].Skip(1).OrderDescending()],
            Measure.Extremes => [high, low],
            Measure.Amplitude => [high - low],
            Measure.Peaks => !double.IsFinite(high - low) ? [] : IsConstant(low, high) ? [high] : PeaksAt(vertex),
            _ when vertex.IsHomoclinic => Limit(vertex, observables.At(vertex.Special!.Point, Variable)),
            Measure.Period => [cycle.Period],
            Measure.Frequency => [Units.Frequency(Model).Factor * cycle.Frequency],
            Measure.FiringRate => [Units.Frequency(Model).Factor * cycle.FiringRate],
            _ => [observables.Mean(cycle, Variable)],
        };
    }

    private double[] RhythmAt(RouteVertex vertex)
    {
        if (OrbitAt(vertex) is not ({ Eigenvalues.IsEmpty: true } source, var turns))
            return [];
        if (RhythmMeasures.Of(Refiner.ForTiming(source, observables.IsOutput(Variable)), Variable) is not { } rhythm)
            return [];
        return Measure switch
        {
            Measure.Spikes => [rhythm.SpikesPerBurst],
            Measure.SmallOscillations => [turns * rhythm.SmallOscillations],
            Measure.ActivePhase => [rhythm.ActivePhase],
            Measure.DutyCycle => [rhythm.DutyCycle],
            _ => [.. rhythm.ActionPotentialDurations.OrderDescending().SelectMany(duration => Enumerable.Repeat(duration, turns))],
        };
    }

    private bool IsConstant(double low, double high) => high - low <= (observables.IsOutput(Variable) ? ConstantOutput * Math.Abs(high) : 0);

    private double[] PeaksAt(RouteVertex vertex)
    {
        if (OrbitAt(vertex) is not var (source, turns))
            return [];
        Orbit orbit = observables.IsOutput(Variable) ? Refiner.WithOutputs(source) : Refiner.Of(source);
        if (!orbit.Values[Variable].All(double.IsFinite))
            return [];
        return [.. Peaks.Of(orbit, Variable).SelectMany(peak => Enumerable.Repeat(peak, turns))];
    }

    // What cycles tend to as they shrink to a Hopf point, or dwell ever longer at an equilibrium.
    private double[] Limit(RouteVertex vertex, double state)
    {
        double period = vertex.IsHomoclinic ? double.PositiveInfinity : vertex.Special!.Period ?? double.NaN;
        return Measure switch
        {
            Measure.Period => [period],
            Measure.Frequency or Measure.FiringRate => [Units.Frequency(Model).Factor / period],
            Measure.Mean => [state],
            _ when vertex.IsHomoclinic => [],
            Measure.Amplitude => [0],
            _ => [state],
        };
    }
}
