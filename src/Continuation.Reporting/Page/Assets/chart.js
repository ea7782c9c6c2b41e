// Elements, numbers and axes. Text always goes in as a text node, never as markup.

const byId = id => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const dotsPath = pixels => pixels.map(([x, y]) => `M${x.toFixed(1)} ${y.toFixed(1)}h0`).join('');

function shown(value, digits = 7) {
  if (value === null) return 'unknown';
  if (value === Infinity) return 'infinite';
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  return (size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded)).replace('-', '−');
}

/** The least and greatest finite value with a margin, or null if there is none. */
function extent(values, margin = 0.06) {
  let low = Infinity, high = -Infinity;
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return null;
  const room = margin * (high - low > 1e-12 * Math.abs(high) ? high - low : Math.abs(high) || 1);
  return [low - room, high + room];
}

/** Round values along an axis, as many as fit with all the digits that tell them apart. */
function ticks([low, high], room) {
  let finer = [];
  for (let power = Math.floor(Math.log10((high - low) / 30)), tries = 0; tries < 5; power++, tries++) {
    for (const step of [1, 2, 5].map(mantissa => mantissa * 10 ** power)) {
      const digits = Math.min(17, Math.max(1, Math.floor(Math.log10(Math.max(-low, high))) - power + 1));
      const first = Math.ceil(low / step), count = Math.floor(high / step) - first + 1;
      if (!(count <= 40)) continue;
      const marks = Array.from({ length: count }, (_, k) => ({ value: (first + k) * step, text: shown((first + k) * step, digits) }));

      // One number alone gives no scale.
      if (count < 2 && finer.length) return [finer[0], finer.at(-1)];
      finer = marks;
      if (count <= 2 || room(Math.max(...marks.map(mark => mark.text.length))) <= step / (high - low)) return marks;
    }
  }
  return [];
}

/** Where values lie along an axis: evenly for side 0, or by the logarithms of positive (1) or negative (-1) values. As Figures/Scale.cs. */
const scaleOf = side => ({
  side,
  place: value => (side ? side * Math.log10(side * value) : value),
  valueAt: place => (side ? side * 10 ** (side * place) : place),
});
const EVEN = scaleOf(0);

/** Ticks between two places on a scale: powers of ten while several are in view, and else round values that keep apart. */
function ticksOn(scale, [low, high], room) {
  if (!scale.side) return ticks([low, high], room);
  if (high - low >= 2) {
    const step = Math.ceil(room(5) * (high - low)), first = Math.ceil(low / step - 1e-9), count = Math.floor(high / step + 1e-9) - first + 1;
    return Array.from({ length: step > 0 ? count : 0 }, (_, k) => ({ value: (first + k) * step, text: shown(scale.valueAt((first + k) * step), 1) }));
  }
  const [least, most] = [low, high].map(scale.valueAt), kept = [];
  const round = high - low < 0.7 ? ticks([least, most], room).map(tick => tick.value)
    : [-1, 0, 1, 2, 3].flatMap(k => [1, 2, 5].map(multiple => multiple * scale.valueAt(Math.floor(low) + k))).sort((a, b) => a - b);
  for (const value of round.filter(candidate => candidate >= least && candidate <= most)) {
    const tick = { value: scale.place(value), text: shown(value, 14) };
    if (!kept.length || tick.value - kept.at(-1).value >= 0.7 * room(tick.text.length) * (high - low)) kept.push(tick);
  }
  return kept;
}

function typeset(runs, attributes) {
  const shift = { '-1': 'sub', 1: 'super' };
  return svg('text', attributes, ...runs.map(({ text, level }) => (level ? svg('tspan', { 'baseline-shift': shift[level], 'font-size': '75%' }, text) : text)));
}

const CHARACTER_WIDTH = 7.5;

/** Clears an svg element and draws axes in it. x and y are places on the scales. What is appended to `inside` is clipped to the frame. */
function drawChart(element, x, y, xTitle, yTitle, xScale = EVEN, yScale = EVEN) {
  const { width, height } = element.getBoundingClientRect();
  const top = 8, bottom = height - 44, right = width - 14;
  const yTicks = ticksOn(yScale, y, () => 30 / (bottom - top));
  const left = 32 + CHARACTER_WIDTH * Math.max(3, ...yTicks.map(tick => tick.text.length));
  const xTicks = ticksOn(xScale, x, length => (CHARACTER_WIDTH * length + 26) / (right - left));
  const chart = {
    left, right, top, bottom,
    toX: value => left + (right - left) * (value - x[0]) / (x[1] - x[0]),
    toY: value => bottom - (bottom - top) * (value - y[0]) / (y[1] - y[0]),
    fromX: pixel => x[0] + (x[1] - x[0]) * (pixel - left) / (right - left),
    fromY: pixel => y[0] + (y[1] - y[0]) * (bottom - pixel) / (bottom - top),
    holds: (px, py) => px >= left - 1 && px <= right + 1 && py >= top - 1 && py <= bottom + 1,
  };
  const box = { x: left, y: top, width: Math.max(1, right - left), height: Math.max(1, bottom - top) };
  chart.inside = svg('svg', { ...box, viewBox: Object.values(box).join(' ') });
  const tickMarks = [...xTicks.map(tick => `M${chart.toX(tick.value)} ${bottom}v5`), ...yTicks.map(tick => `M${left} ${chart.toY(tick.value)}h-5`)];
  element.replaceChildren(
    svg('rect', { ...box, class: 'frame' }),
    svg('path', { d: tickMarks.join(''), class: 'frame' }),
    ...xTicks.filter(tick => chart.toX(tick.value) + CHARACTER_WIDTH * tick.text.length / 2 < width)
      .map(tick => svg('text', { x: chart.toX(tick.value), y: bottom + 18, 'text-anchor': 'middle', class: 'x-tick' }, tick.text)),
    ...yTicks.map(tick => svg('text', { x: left - 8, y: chart.toY(tick.value) + 4, 'text-anchor': 'end', class: 'y-tick' }, tick.text)),
    typeset(xTitle, { x: (left + right) / 2, y: height - 8, 'text-anchor': 'middle', class: 'title' }),
    typeset(yTitle, { transform: `translate(15 ${(top + bottom) / 2}) rotate(-90)`, 'text-anchor': 'middle', class: 'title' }),
    chart.inside);
  return chart;
}
