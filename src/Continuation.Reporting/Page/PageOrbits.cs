using System.Buffers.Binary;
using System.Collections.Immutable;
using Continuation.Reporting.Json;

namespace Continuation.Reporting.Page;

/// <summary>The orbits of a page, packed to the precision of a screen and thinned to fit a budget.</summary>
internal sealed class PageOrbits
{
    // Two bytes in base 64, and what surrounds each series.
    private const double BytesPerValue = 8.0 / 3;
    private const int BytesPerSeries = 80;

    private readonly Dictionary<Orbit, int> numbers = [];
    private readonly List<(Orbit Orbit, bool Special)> orbits = [];

    /// <summary>The orbit's place in the page's list, where it is empty if there proves to be no room.</summary>
    public int Add(Orbit orbit, bool special)
    {
        if (numbers.TryAdd(orbit, orbits.Count))
            orbits.Add((orbit, special));
        return numbers[orbit];
    }

    /// <summary>Special points always keep their orbits, with fewer samples if need be. Others are kept at even intervals.</summary>
    public void Write(JsonOutput json, int budget)
    {
        double special = orbits.Where(item => item.Special).Sum(item => Size(item.Orbit));
        int stride = (int)Math.Max(1, Math.Ceiling(special / budget));
        double share = (budget - (special / stride)) / orbits.Where(item => !item.Special).Sum(item => Size(item.Orbit));

        double credit = 0;
        json.List("orbits", orbits, item => json.Object(() =>
        {
            credit += item.Special ? 0 : share * Size(item.Orbit);
            if (!item.Special && credit < Size(item.Orbit))
                return;
            credit -= item.Special ? 0 : Size(item.Orbit);
            json.List("series", item.Orbit.Values.Prepend(item.Orbit.Times), values => json.Object(() => Pack(json, values, item.Special ? stride : 1)));
        }));
    }

    private static double Size(Orbit orbit) => (orbit.Values.Length + 1) * (BytesPerSeries + (BytesPerValue * orbit.Times.Length));

    private static void Pack(JsonOutput json, ImmutableArray<double> values, int stride)
    {
        double low = values.Min(), high = values.Max();
        double[] kept = [.. values.Where((_, i) => i % stride == 0 || i == values.Length - 1)];
        byte[] levels = new byte[2 * kept.Length];
        ushort Level(double value) => (ushort)(high > low ? Math.Round((value - low) / (high - low) * ushort.MaxValue) : 0);
        for (int i = 0; i < kept.Length; i++)
            BinaryPrimitives.WriteUInt16LittleEndian(levels.AsSpan(2 * i), Level(kept[i]));
        json.Add("low", low);
        json.Add("high", high);
        json.Add("levels", Convert.ToBase64String(levels));
    }
}
