// The diagram: what is in view, and how it is drawn.

const plot = byId('plot');
const view = { axis: 0, steps: [], clouds: [], x: null, y: null, fitted: null, fittedOver: null, chart: null, selected: null };

/** Tells the live page's script what has happened. Offline, nobody listens. */
const announce = (name, detail) => plot.dispatchEvent(new CustomEvent(name, { detail }));

// A window must hold enough floating-point numbers to draw in, and stay far from overflow.
const usable = ([low, high]) => high - low > 1e-12 * Math.max(Math.abs(low), Math.abs(high)) && high - low > 1e-200 && high - low < 1e200;

const usableOn = (scale, places) => usable(places) && usable(places.map(scale.valueAt));
const wholeRanges = () => data.parameters.map((range, i) => [range.low, range.high].map([xScale, yScale][i].place));

function show(x, y) {
  if (usableOn(xScale, x)) view.x = x;
  if (y && usableOn(yScale, y)) view.y = y;
  draw();
}

/** The height that fits what lies over an interval. It is remembered, so that a height which the user has chosen can be told from it. */
function fittedHeight(x) {
  // The period has no bound at a homoclinic end, so the cycles next to one are not fitted.
  const ends = axes[view.axis].measure === 'period' ? data.specials.filter(special => special.period === Infinity) : [];
  const within = steps => heightsWithin(steps, x).filter(([at]) => ends.every(end => Math.abs(at - across(end)) > 2e-3 * (x[1] - x[0])));
  const dots = view.clouds.flatMap(cloud => cloud.dots).filter(([at]) => at >= x[0] && at <= x[1]);

  // As in the pictures, idle branches, and the unstable ones of a map, stay outside if they would dwarf the rest.
  const heightsOf = chosen => within(view.steps.filter(step => chosen(step.from.on, step.from))).map(([, y]) => y);
  const isIdle = (branch, { style }) => branch.physical && (data.map ? branch.styles[style].dash !== 'Solid' : branch.idle);
  const busy = [...heightsOf((branch, from) => branch.physical && !isIdle(branch, from)), ...dots.map(([, y]) => y)];
  const idle = heightsOf(isIdle), outside = heightsOf(branch => !branch.physical);
  const [main, physical, whole] = [busy, [...busy, ...idle], [...busy, ...idle, ...outside]].map(values => extent(values));
  const fit = main && physical[1] - physical[0] > data.dwarfing * (main[1] - main[0]) ? main : physical;
  view.fitted = (fit && outside.length ? widened(fit, whole, outside) : fit ?? whole) ?? view.y ?? [0, 1];
  view.fittedOver = x;
  return view.fitted;
}

const isFitted = () => view.y === view.fitted && view.x === view.fittedOver;

/** Unphysical branches often run off, so only their parts near the rest are shown, if they have any. */
function widened([low, high], whole, unphysical) {
  const reach = data.dwarfing * (high - low), near = [Math.max(low - reach, whole[0]), Math.min(high + reach, whole[1])];
  return unphysical.some(y => y >= near[0] && y <= near[1]) ? near : whole;
}

function reset() {
  const [x, y] = wholeRanges();
  show(x, y ?? fittedHeight(x));
}

function chooseAxis(axis) {
  Object.assign(view, { axis, steps: stepsOf(axis), clouds: cloudsOf(axis) });
  if (view.x) show(view.x, inPlane ? view.y : fittedHeight(view.x));
  else reset();
}

const scaled = ([low, high], factor, centre = (low + high) / 2) => [centre + factor * (low - centre), centre + factor * (high - centre)];
const moved = ([low, high], fraction) => [low + fraction * (high - low), high + fraction * (high - low)];
const around = (centre, width) => [centre - width / 2, centre + width / 2];

/** Where a point is drawn, or null if it is not in view. */
function pixelOf(point, rank = 0) {
  const values = heights(point, view.axis), value = values[rank] ?? values[0];
  const pixel = [view.chart.toX(across(point)), value === Infinity ? view.chart.top : view.chart.toY(value)];
  return view.chart.holds(...pixel) ? pixel : null;
}

function zoom(xFactor, yFactor, pixel = view.selected && pixelOf(view.selected.point, view.selected.rank)) {
  show(scaled(view.x, xFactor, pixel ? view.chart.fromX(pixel[0]) : undefined), scaled(view.y, yFactor, pixel ? view.chart.fromY(pixel[1]) : undefined));
}

/** Closes in on a point until the nearest special point stands well apart from it. */
function zoomTo(point) {
  const [wide, up] = wholeRanges().map(([low, high]) => high - low), [height] = heights(point, view.axis);
  const gaps = shownSpecials().map(other => Math.hypot((across(other) - across(point)) / wide, inPlane ? (heights(other)[0] - height) / up : 0));
  const share = Math.min(0.1, ...gaps.filter(gap => gap > 1e-10).map(gap => 4 * gap));
  const x = around(across(point), share * wide);
  if (inPlane) return show(x, around(height, share * up));

  // The height fits the point's own curve as far as it stays in view; other curves may lie far above or below.
  const points = point.on?.points ?? [], inView = other => other && across(other) > x[0] && across(other) < x[1];
  let first = point.index, last = point.index;
  while (inView(points[first])) first--;
  while (inView(points[last])) last++;
  const own = view.steps.filter(({ from, rank }) => from.on === point.on && rank === 0 && from.index >= first && from.index < last);
  const reach = heightsWithin(own, x).reduce((most, [, y]) => Math.max(most, Math.abs(y - height)), 0);
  show(x, usable(around(height, reach)) ? around(height, 3 * reach) : fittedHeight(x));
}

/** Draws the curves and their legend, and gives the pixels that they pass through. */
function drawCurves(chart) {
  const drawn = [], ink = [];
  for (const { from, at } of view.steps) {
    const style = from.on.styles[from.style];
    let parted = Boolean(from.label);
    tracePieces(at, chart, 5, (start, end, pixel) => {
      if (parted || drawn.at(-1)?.style !== style || drawn.at(-1).end !== start) drawn.push({ style, physical: from.on.physical, d: `M${start}` });
      Object.assign(drawn.at(-1), { d: `${drawn.at(-1).d}L${end}`, end });
      parted = false;
      ink.push(pixel);
    });
  }
  const stroke = (style, d) => svg('path', { d, stroke: style.colour, class: `curve ${style.dash}` });
  const styles = data.branches.flatMap(branch => branch.styles).filter(style => drawn.some(path => path.style === style));

  // Branches that are not stable or not physical go underneath, each on white, so that two that coincide cannot look solid.
  const beneath = ({ style, physical }) => !physical || (style.dash !== 'Solid' && !inPlane);
  chart.inside.append(
    ...drawn.filter(beneath).reverse().flatMap(({ style, d }) => [stroke({ colour: '#fff', dash: 'Solid' }, d), stroke(style, d)]),
    ...drawn.filter(path => !beneath(path)).map(({ style, d }) => stroke(style, d)));
  const names = [...new Set(styles.map(style => style.legend))];
  byId('legend').replaceChildren(...names.map(name => html('li', {}, svg('svg', {}, stroke(styles.find(style => style.legend === name), 'M0 5H30')), name)));
  return ink;
}

const addToLegend = (symbol, name) => byId('legend').append(html('li', {}, svg('svg', {}, symbol), name));

/** Draws the simulated attractors under the curves, and gives their pixels. Unbounded solutions lie along the top of the frame. */
function drawDots(chart) {
  return view.clouds.flatMap(({ legend, colour, dots }) => {
    const pixels = dots.map(([x, y]) => [chart.toX(x), y === Infinity ? chart.top + 5 : chart.toY(y)]).filter(pixel => chart.holds(...pixel));
    if (!pixels.length) return [];
    chart.inside.prepend(svg('path', { d: dotsPath(pixels), stroke: colour, class: data.map ? 'dots fine' : 'dots' }));
    addToLegend(svg('path', { d: 'M9 5h0M15 5h0M21 5h0', stroke: colour, class: 'dots' }), legend);
    return pixels;
  });
}

/** Puts a cross where a branch stops short: at its outermost point that has a height. */
function drawStops() {
  const cross = ([x, y]) => svg('path', { d: `M${x - 5} ${y - 5}l10 10m0 -10l-10 10`, class: 'stop' });
  const pixels = data.branches.filter(branch => isDrawn(branch, view.axis)).flatMap(({ stops, points }) => stops
    .map(index => points[index ? 'findLast' : 'find'](point => heights(point, view.axis).length))
    .map(point => point && pixelOf(point))
    .filter(Boolean));
  plot.append(...pixels.map(cross));
  if (pixels.length) addToLegend(cross([15, 5]), data.stopLegend);
}

/** Marks the special points. Those on one spot share a label, which takes the nearest free place, off the curves if it can. Gives their boxes. */
function drawSpecials(chart, ink) {
  const spots = [], taken = [];
  for (const special of shownSpecials()) {
    const pixel = pixelOf(special);
    if (!pixel) continue;
    const kind = special.physical === false ? 'special unphysical' : 'special';
    plot.append(svg('circle', { cx: pixel[0], cy: pixel[1], r: 3.5, class: kind, 'data-label': special.label }));
    taken.push([pixel[0] - 3, pixel[1] - 3, 6, 6]);
    const spot = spots.find(other => Math.hypot(other.pixel[0] - pixel[0], other.pixel[1] - pixel[1]) < 6);
    if (spot) spot.labels.push(special.label);
    else spots.push({ pixel, labels: [special.label] });
  }
  for (const { pixel: [x, y], labels } of byId('labels').checked ? spots : []) {
    const text = labels.length > 3 ? `${labels[0]} and ${labels.length - 1} more` : labels.join(', ');
    const width = 8.5 * text.length, height = 15;
    const free = ({ left, top }) => chart.holds(left, top) && chart.holds(left + width, top + height)
      && taken.every(([l, t, w, h]) => left > l + w || l > left + width || top > t + h || t > top + height);
    const clear = ({ left, top }) => ink.every(([px, py]) => px < left - 2 || px > left + width + 2 || py < top - 2 || py > top + height + 2);
    const places = [5, 20, 38, 56].flatMap(gap => [[1, -1], [-1, -1], [1, 1], [-1, 1]].map(([side, up]) => (
      { gap, foot: [x + side * gap, y + up * gap], left: x + side * gap - (side < 0 ? width : 0), top: y + up * gap - (up < 0 ? height : 0) }))).filter(free);
    const place = places.find(clear) ?? places[0];
    if (!place) continue;
    taken.push([place.left, place.top, width, height]);
    if (place.gap > 5) chart.inside.append(svg('path', { d: `M${x} ${y}L${place.foot.join(' ')}`, class: 'guide' }));
    plot.append(svg('text', { x: place.foot[0], y: place.top + 12, 'text-anchor': place.foot[0] < x ? 'end' : 'start', class: 'label' }, text));
  }
  return taken;
}

function ring(kind, target) {
  plot.querySelector(`.${kind}`)?.remove();
  const pixel = target && pixelOf(target.point, target.rank);
  if (pixel) plot.append(svg('circle', { cx: pixel[0], cy: pixel[1], r: 7, class: kind }));
}

function draw() {
  view.chart = drawChart(plot, view.x, view.y, data.parameters[0].title, axes[view.axis].title, xScale, yScale);
  const ink = [...drawCurves(view.chart), ...drawDots(view.chart)];
  drawStops();
  drawRegions(view.chart, ink, drawSpecials(view.chart, ink));
  ring('selected', view.selected);
  const ends = view.x.map(xScale.valueAt), digits = Math.min(17, 4 + Math.ceil(Math.log10(Math.max(-ends[0], ends[1]) / (ends[1] - ends[0]))));
  ['x-low', 'x-high'].forEach((id, end) => {
    byId(id).value = Number(ends[end].toPrecision(digits));
    byId(id).setCustomValidity('');
  });
  announce('drawn');
}
