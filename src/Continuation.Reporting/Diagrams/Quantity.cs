using Continuation.Reporting.Figures;
using Continuation.Reporting.Summaries;
using Continuation.Simulation;

namespace Continuation.Reporting.Diagrams;

/// <summary>What a vertical axis shows: a measure of one of the model's variables or outputs.</summary>
internal sealed record Quantity(Diagram Diagram, Measure Measure, int Variable, OrbitRefiner Refiner)
{
    // An output that varies by less than this part of its size is constant along the cycle, and its ripples are the orbit's error.
    private const double LevelOutput = 1e-5;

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

    public string Title
    {
        get
        {
            string name = Name;
            return Measure switch
            {
                Measure.Period => Axis.Titled("Period", Model.TimeUnit),
                Measure.Frequency => Axis.Titled(DiagramFigure.HasPatterns(Diagram) ? "Repeat frequency" : "Frequency", Units.Frequency(Model).Unit),
                Measure.FiringRate => Axis.Titled(Model.Principal.IsPotential ? "Firing rate" : "Rate of peaks", Units.Frequency(Model).Unit),
                Measure.Amplitude => $"Peak-to-peak amplitude of {TitleOf(Model, name)}",
                Measure.Mean => $"Mean of {TitleOf(Model, name)}",
                Measure.Peaks => $"Local maxima of {TitleOf(Model, name)}",
                Measure.Spikes => "Spikes in a burst",
                Measure.SmallOscillations => "Small oscillations in a period",
                Measure.ActivePhase => Axis.Titled("Active phase", Model.TimeUnit),
                Measure.DutyCycle => "Duty cycle",
                Measure.ActionPotentialDuration => Axis.Titled("APD_{90}", Model.TimeUnit),
                _ => TitleOf(Model, name),
            };
        }
    }

    private Model Model => Diagram.Model;

    /// <summary>A variable's or parameter's symbol and unit.</summary>
    public static string TitleOf(Model model, string name) => Axis.Titled(model.SymbolOf(name) ?? name, model.UnitOf(name));

    /// <summary>The values at a station, highest first: none where the measure has no meaning, or needs an orbit that was not kept.</summary>
    public double[] At(Station station) => Measured(station) is var values && !Array.Exists(values, double.IsNaN) ? Swept(values) : [];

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
        return grows && heights.Length > 0 ? [double.PositiveInfinity] : Swept(heights.Where(double.IsFinite));
    }

    private double[] Swept(IEnumerable<double> heights) =>
        [.. heights.Select(height => OfEquilibria || Measure == Measure.Peaks ? noise.Swept(height, Variable) : height)];

    private double[] Measured(Station station)
    {
        if (MeasureNames.IsOfRhythm(Measure))
            return RhythmAt(station);
        double state = observables.At(station.Point, Variable);
        if (station.Point.Cycle is not { } cycle)
            return OfEquilibria ? [state] : station.IsHomoclinic || station.Special?.Kind == SpecialKind.HB ? Limit(station, state) : [];

        double high = observables.Maximum(cycle, Variable), low = observables.Minimum(cycle, Variable);
        return Measure switch
        {
            Measure.Extremes when Model.IsMap && cycle.Orbit is not null =>
                [.. Refiner.WithOutputs(station.Point).Values[Variable].Skip(1).OrderDescending()],
            Measure.Extremes => [high, low],
            Measure.Amplitude => [high - low],
            Measure.Peaks => !double.IsFinite(high - low) ? [] : IsLevel(low, high) ? [high] : PeaksAt(station, cycle),
            _ when station.IsHomoclinic => Limit(station, observables.At(station.Special!.Point, Variable)),
            Measure.Period => [cycle.Period],
            Measure.Frequency => [Units.Frequency(Model).Factor * cycle.Frequency],
            Measure.FiringRate => [Units.Frequency(Model).Factor * cycle.FiringRate],
            _ => [observables.Mean(cycle, Variable)],
        };
    }

    private double[] RhythmAt(Station station)
    {
        if ((station.Point.Cycle?.Orbit is null ? station.Special?.Point : station.Point) is not { Cycle.Orbit: not null, Eigenvalues.IsEmpty: true } source
            || RhythmMeasures.Of(Refiner.ForTiming(source, observables.IsOutput(Variable)), Variable) is not { } rhythm)
            return [];

        // A doubled branch begins with its parent's orbit, which it goes round twice.
        int turns = station.Point.Cycle?.Period > 1.5 * source.Cycle.Period ? 2 : 1;
        return Measure switch
        {
            Measure.Spikes => [rhythm.SpikesPerBurst],
            Measure.SmallOscillations => [turns * rhythm.SmallOscillations],
            Measure.ActivePhase => [rhythm.ActivePhase],
            Measure.DutyCycle => [rhythm.DutyCycle],
            _ => [.. rhythm.ActionPotentialDurations.OrderDescending().SelectMany(duration => Enumerable.Repeat(duration, turns))],
        };
    }

    private bool IsLevel(double low, double high) => high - low <= (observables.IsOutput(Variable) ? LevelOutput * Math.Abs(high) : 0);

    // A branch's first point may leave its orbit to the special point there, which a doubled cycle goes round twice.
    private double[] PeaksAt(Station station, Cycle cycle)
    {
        if ((cycle.Orbit is null ? station.Special?.Point : station.Point) is not { Cycle.Orbit: not null } source)
            return [];
        Orbit orbit = observables.IsOutput(Variable) ? Refiner.WithOutputs(source) : Refiner.Of(source);
        if (!orbit.Values[Variable].All(double.IsFinite))
            return [];
        int turns = cycle.Period > 1.5 * source.Cycle.Period ? 2 : 1;
        return [.. Peaks.Of(orbit, Variable).SelectMany(peak => Enumerable.Repeat(peak, turns))];
    }

    // What cycles tend to as they shrink to a Hopf point, or dwell ever longer at an equilibrium.
    private double[] Limit(Station station, double state)
    {
        double period = station.IsHomoclinic ? double.PositiveInfinity : station.Special!.Period ?? double.NaN;
        return Measure switch
        {
            Measure.Period => [period],
            Measure.Frequency or Measure.FiringRate => [Units.Frequency(Model).Factor / period],
            Measure.Mean => [state],
            _ when station.IsHomoclinic => [],
            Measure.Amplitude => [0],
            _ => [state],
        };
    }
}
