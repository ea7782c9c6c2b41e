// The selected cycle's orbit and phase response. Only its own are ever shown; each page's `lackOf` says what to do without them.

/** What a kick means, if the model conserves a total. */
let responseRemark;

/** Gives points the series that they refer to: `course` is the orbit, and `kicks` the response. A response of -1 is none. */
function adoptCycles(points, orbits, responses) {
  responseRemark = responses.remark ?? responseRemark;
  for (const point of points) {
    Object.assign(point, { course: orbits.orbits[point.orbit]?.series, kicks: responses.orbits[point.response]?.series });
  }
}

/** A Hopf point has a period too, and a loop has an orbit, but both are listed by their equilibrium. */
const isCycle = point => Number.isFinite(point.period) && !point.state;

const isFinitelyPacked = ({ low, high }) => low !== null && Math.max(-low, high) < Number.MAX_VALUE;

function unpack({ low, high, levels }) {
  const bytes = atob(levels), levelAt = i => bytes.charCodeAt(2 * i) + 256 * bytes.charCodeAt(2 * i + 1);
  return Array.from({ length: bytes.length / 2 }, (_, i) => low + (high - low) * levelAt(i) / 65535);
}

function polyline(chart, xs, ys, colour) {
  const d = xs.map((x, i) => `${i ? 'L' : 'M'}${chart.toX(x).toFixed(1)} ${chart.toY(ys[i]).toFixed(1)}`).join('');
  return svg('path', { d, stroke: colour, class: 'curve', style: 'stroke-width: 1.3px' });
}

function drawLine(element, xs, ys, xAxis, yAxis, margin) {
  const chart = drawChart(element, extent(xs, margin), extent(ys), xAxis.title, yAxis.title), colour = '#eb8200';
  const dot = (x, i) => svg('circle', { cx: chart.toX(x), cy: chart.toY(ys[i]), r: 2.5, fill: colour });
  chart.inside.append(...(data.map ? xs.map(dot) : [polyline(chart, xs, ys, colour)]));
}

function showOrbit(point) {
  const { course } = point, note = byId('orbit-note');
  byId('orbit-part').hidden = !course && !isCycle(point);
  byId('orbit-controls').hidden = !course && !point.kicks;
  byId('save-orbit').hidden = byId('orbit-pictures').hidden = !course;
  for (const element of [note, byId('orbit'), byId('course')]) element.replaceChildren();
  if (!course) return isCycle(point) && note.append(...lackOf(point, 'course'));

  const x = byId('orbit-x').selectedIndex, y = byId('orbit-y').selectedIndex;
  const undefinedOne = [x, y].find(i => !isFinitelyPacked(course[i + 1]));
  if (undefinedOne !== undefined) return note.append(`${data.variables[undefinedOne].caption} is not finite all along this orbit.`);
  if (point.period === Infinity) note.append('The loop takes an infinite time. This is the part that was computed.');
  const [times, across, up] = [course[0], course[x + 1], course[y + 1]].map(unpack);
  drawLine(byId('orbit'), across, up, data.variables[x], data.variables[y]);
  drawLine(byId('course'), times, up, data.time, data.variables[y], 0.01);
}

/** The response to the variable that the time course shows. An output cannot be kicked, so the first that responds stands in. */
function showResponse(point) {
  const { course, kicks } = point, isNone = point.response === -1, note = byId('response-note');

  // Without an orbit, the note on that speaks of both.
  byId('response-part').hidden = !data.hasResponses || !isCycle(point) || !(course || kicks || isNone);
  for (const element of [note, byId('response')]) element.replaceChildren();
  byId('response').toggleAttribute('hidden', true);
  if (byId('response-part').hidden) return;
  if (isNone) return note.append('There is none: it is infinite where a second multiplier is 1, and out of reach on a sensitive canard.');
  if (!kicks) return note.append(...lackOf(point, 'kicks'));

  const responds = i => kicks[i + 1].low !== 0 || kicks[i + 1].high !== 0, chosen = byId('orbit-y').selectedIndex;
  const i = chosen < data.responses.length ? chosen : data.responses.findIndex((_, k) => responds(k));
  const { caption, title } = data.responses[i];
  note.append([
    responds(i) ? `The advance in time for a unit kick to ${caption}.` : `The response to ${caption} is 0. Choose another variable above.`,
    responseRemark,
    point.stability !== 'stable' && 'The cycle is not stable.',
  ].filter(Boolean).join(' '));
  if (!responds(i)) return;
  byId('response').toggleAttribute('hidden', false);
  const [times, values] = [kicks[0], kicks[i + 1]].map(unpack);
  const chart = drawChart(byId('response'), extent(times, 0.01), extent([0, ...values]), data.sincePeak.title, title);
  chart.inside.append(
    svg('path', { d: `M${chart.left} ${chart.toY(0)}H${chart.right}`, class: 'guide' }),
    polyline(chart, times, values, '#0072b2'));
}
