// What a pixel of the diagram stands for.

/** A value without the digits that are finer than its distance from a neighbour. */
function roundedWithin(value, neighbour) {
  const step = 10 ** Math.floor(Math.log10(Math.abs(neighbour - value)));
  return step > 0 ? Number((Math.round(value / step) * step).toPrecision(15)) : value;
}

/** The varied parameters at a pixel. */
function placeAt([x, y]) {
  const valueOf = (scale, from, at) => roundedWithin(scale.valueAt(from(at)), scale.valueAt(from(at + 1)));
  return [valueOf(xScale, view.chart.fromX, x), valueOf(yScale, view.chart.fromY, y)].slice(0, data.parameters.length);
}

// In pixels: what is this close is at the same place, to the eye.
const SAME_SPOT = 2;

/** What is meant by a spot on a step: see pointAt. */
function targetOnStep({ from, rank }, [x, y, t]) {
  const { points } = from.on, nearer = points[from.index + Math.round(t)];
  const offset = point => [view.chart.toX(across(point)) - x, view.chart.toY(heights(point, view.axis)[rank]) - y];

  // Among points that the eye cannot tell apart, one with an orbit is worth more.
  const isAsGood = point => point.course && !point.label && point.style === nearer.style && Math.hypot(...offset(point)) <= SAME_SPOT;
  const point = [nearer, ...points].find(isAsGood) ?? nearer, [dx, dy] = offset(point), place = placeAt([x, y]);
  const isAway = inPlane ? Math.hypot(dx, dy) > SAME_SPOT : Math.abs(dx) > SAME_SPOT && isBetween(place[0], from, points[from.index + 1]);
  return isAway ? { point, rank, from, place } : { point, rank };
}

/**
 * What a pixel means: a special point close by, or else the nearer end of the nearest step. If that `point` is visibly
 * elsewhere, `place` has the parameters at the pixel, and `from` the start of the step.
 */
function pointAt([x, y]) {
  const away = pixel => (pixel ? Math.hypot(pixel[0] - x, pixel[1] - y) : Infinity);
  let best = null, least = 8;
  for (const point of shownSpecials()) {
    if (away(pixelOf(point)) < least) [best, least] = [{ point, rank: 0 }, away(pixelOf(point))];
  }
  if (best) return best;

  // A narrow region between two curves must be within reach too.
  least = inPlane ? 6 : 16;
  for (const step of view.steps) {
    const position = t => { const [px, py] = step.at(t); return [view.chart.toX(px), view.chart.toY(py), t]; };
    subdivide(position, { left: x - least, right: x + least, top: y - least, bottom: y + least }, 1, (...ends) => {
      for (const end of ends) {
        if (away(end) < least) [best, least] = [{ step, end }, away(end)];
      }
    });
  }
  return best && targetOnStep(best.step, best.end);
}
