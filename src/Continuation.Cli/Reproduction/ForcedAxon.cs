namespace Continuation.Cli.Reproduction;

/// <summary>The cycles of the Hodgkin-Huxley model that are locked to a sinusoidal current.</summary>
internal static class ForcedAxon
{
    private const string Text = "The squid axon at rest, driven by a current A sin 2πft. A ratio of 2:3 is two spikes in three periods of the current. "
        + "The references are the last of 40 repeats in a simulation.";

    // An extreme of an ordinary cycle has about five correct digits of its swing of 120 mV.
    private const double Millivolts = 2e-3;

    public static Study Create()
    {
        Recipe amplitude = "diagram hodgkin-huxley-forced --vary A=0:6 --no-plots --out hodgkin-huxley-forced/A";
        Recipe frequency = "diagram hodgkin-huxley-forced --vary f=20:200 --no-plots --out hodgkin-huxley-forced/f";
        return new("hodgkin-huxley-forced", "Hodgkin-Huxley under a sinusoidal current", Text)
        {
            Exhibits =
            [
                new(
                    "**In the amplitude, at 50 Hz.** Between the small response and a spike in every period lies a staircase of ratios. "
                    + "The rate counts the large peaks of each cycle, so the small response has one too.",
                    amplitude,
                    "plot hodgkin-huxley-forced/A --no-labels --out hodgkin-huxley-forced/A.png",
                    "plot hodgkin-huxley-forced/A --show rate --x-range 1.45:2.05 --no-labels --out hodgkin-huxley-forced/staircase.png"),
                new(
                    "**In the frequency, at A = 4.** The axon follows every period, then every second and every third, with chaos between those two.",
                    frequency,
                    "plot hodgkin-huxley-forced/f --no-labels --out hodgkin-huxley-forced/f.png"),
            ],
            Values =
            [
                Peak("Highest V without spikes, at A = 1", amplitude, 1, periods: 1, 2.6667784),
                Peak("Highest V when locked 2:3, at A = 1.7", amplitude, 1.7, periods: 3, 102.189333),
                Peak("Highest V when locked 1:1, at A = 4", amplitude, 4, periods: 1, 106.606975),
                Peak("Highest V when locked 2:3, at 73 Hz", frequency, 73, periods: 3, 106.356188),
                Peak("Highest V when locked 1:2, at 100 Hz", frequency, 100, periods: 2, 106.046063),
            ],
        };
    }

    private static Value Peak(string name, Recipe diagram, double parameter, int periods, double simulated) => new(
        name,
        diagram,
        outcome => outcome.Diagram.CyclesAt(parameter).FirstOrDefault(point => point.Stable && point.Cycle!.ForcingPeriods == periods)?.Cycle!.Maximum[0],
        simulated,
        Value.SciPy)
    { Tolerance = Millivolts };
}
