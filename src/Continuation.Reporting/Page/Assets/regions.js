// The regions of a plane: their shades, names and samples, and which one a pixel lies in.

const regions = (data.regions ?? []).map(region => (
  { ...region, rings: region.rings.map(({ x, y }) => x.map((value, k) => [xScale.place(value), yScale.place(y[k])])) }));

const shownRegions = () => (byId('regions').checked ? regions : []);

/** Whether a place lies inside closed polygons, by the parity of their crossings with a ray. */
function isInside([x, y], rings) {
  let inside = false;
  for (const ring of rings) {
    ring.forEach(([ax, ay], k) => {
      const [bx, by] = ring.at(k - 1);
      if (ay > y !== by > y && x < ax + (y - ay) / (by - ay) * (bx - ax)) inside = !inside;
    });
  }
  return inside;
}

const regionAt = ([x, y]) => shownRegions().find(region => isInside([view.chart.fromX(x), view.chart.fromY(y)], region.rings));

/** A polygon's part inside the frame, in pixels. A deep zoom would otherwise give corners too far out to be drawn. As Figures/ShadeLayer.cs. */
function framed(ring, chart) {
  const cut = (corners, depth) => corners.flatMap((to, k) => {
    const from = corners.at(k - 1), a = depth(from), b = depth(to);
    return [...(a < 0 !== b < 0 ? [from.map((value, i) => value + a / (a - b) * (to[i] - value))] : []), ...(b >= 0 ? [to] : [])];
  });
  return [([x]) => x - chart.left, ([x]) => chart.right - x, ([, y]) => y - chart.top, ([, y]) => chart.bottom - y]
    .reduce(cut, ring.map(([x, y]) => [chart.toX(x), chart.toY(y)]));
}

/** The place for a name that is furthest from the outline, and covers no curve and no other label; null if there is none. */
function roomFor(text, rings, chart, ink, taken) {
  const LINES = 30, halfWidth = 3.6 * text.length + 3, halfHeight = 10;
  const outline = rings.flatMap(ring => ring.flatMap((to, k) => {
    const from = ring.at(k - 1), pieces = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / 8);
    return Array.from({ length: pieces }, (_, j) => from.map((value, i) => value + (to[i] - value) * j / pieces));
  }));
  let best = null, most = 1;
  for (let k = 0; k < LINES * LINES; k++) {
    const x = chart.left + (k % LINES + 0.5) / LINES * (chart.right - chart.left), y = chart.top + (Math.floor(k / LINES) + 0.5) / LINES * (chart.bottom - chart.top);
    const away = ([px, py]) => Math.max(Math.abs(px - x) / halfWidth, Math.abs(py - y) / halfHeight);
    if (outline.some(pixel => away(pixel) <= most) || !isInside([x, y], rings) || ink.some(pixel => away(pixel) < 1)) continue;
    if (taken.some(([left, top, width, height]) => Math.abs(left + width / 2 - x) < width / 2 + halfWidth && Math.abs(top + height / 2 - y) < height / 2 + halfHeight)) continue;
    [best, most] = [[x, y], outline.reduce((least, pixel) => Math.min(least, away(pixel)), Infinity)];
  }
  return best;
}

/** Shades the regions under everything else. An uncertain one shows what was found at each of its samples. */
function drawRegions(chart, ink, taken) {
  const listed = new Set();
  const list = (symbol, name) => listed.has(name) || (listed.add(name) && addToLegend(symbol, name));
  const square = ([x, y], fill) => svg('rect', { x: x - 4, y: y - 4, width: 8, height: 8, fill, class: 'sample' });
  for (const { id, rings, colour, legend, label, samples } of shownRegions()) {
    const pixels = rings.map(ring => framed(ring, chart)).filter(ring => ring.length > 2);
    const area = pixels.flatMap(ring => ring.map(([x, y], k) => (x - ring.at(k - 1)[0]) * (y + ring.at(k - 1)[1]) / 2)).reduce((sum, part) => sum + part, 0);
    if (!(Math.abs(area) > 1)) continue;
    const d = pixels.map(ring => `M${ring.map(pixel => pixel.map(value => value.toFixed(1)).join(' ')).join('L')}z`).join('');
    chart.inside.prepend(svg('path', { d, fill: colour, class: 'region', 'data-region': id }));
    list(svg('rect', { x: 6, width: 18, height: 10, fill: colour, class: 'swatch' }), legend);
    const isRoomy = Math.abs(area) > data.roomForSamples * (chart.right - chart.left) * (chart.bottom - chart.top);
    const marks = samples.map(sample => ({ ...sample, pixel: pixelOf(sample) })).filter(sample => isRoomy && sample.pixel);
    for (const sample of marks) {
      chart.inside.append(square(sample.pixel, sample.colour));
      list(square([15, 5], sample.colour), sample.legend);
    }
    const place = byId('labels').checked && roomFor(label, pixels, chart, [...ink, ...marks.map(sample => sample.pixel)], taken);
    if (place) chart.inside.append(svg('text', { x: place[0], y: place[1] + 4, 'text-anchor': 'middle', class: 'region-name' }, label));
  }
  if (listed.size) plot.append(plot.querySelector('rect.frame'));
}
