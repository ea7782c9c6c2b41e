// The place that was clicked: the time course and phase plane there, and in a plane the slice through it.

/** Null until a click. Then `from` says in words where the solution starts, and `origin` says it to the program. */
let probe = null;

const fromInitialValues = () => ({ from: 'the initial values', origin: {} });
const fromState = (start, held) => ({ from: held ? 'where the phase plane was clicked' : 'the same state as before', origin: { start, held } });

/** The solution that was clicked is none at other values, and its number means nothing in another diagram. Its state carries over. */
function detachProbe() {
  if (probe?.origin.point !== undefined) probe = probe.start ? fromState(probe.start) : fromInitialValues();
}

const solutions = new Channel('solution'), slices = new Channel('slice');
const answers = { solution: null, slice: null };

/** The place is the values of the varied parameters, so their sliders move it too. */
const probedPlace = () => data.parameters.map(({ name }) => parameters.get(name).value);
const showsVaried = () => data?.parameters.map(({ name }) => name).join() === varied.join();

const typedDuration = () => [typedNumber(byId('duration').value)].find(time => time > 0 && time < Infinity);

const probeRequest = () => ({
  diagram: shownDiagram,
  at: probedPlace(),
  shown: byId('solution-shown').selectedIndex,
  other: byId('solution-other').selectedIndex,
  duration: typedDuration(),
  ...probe.origin,
});

function choosePlace({ at, point }) {
  if (!showsVaried()) return;
  data.parameters.forEach(({ name }, i) => fitSlider(Object.assign(parameters.get(name), { value: at[i] })));
  const from = !point ? 'the initial values' : point.state ? 'beside the equilibrium that was clicked' : 'the cycle that was clicked';
  probe = { from: data.map ? from.replace('equilibrium', 'fixed point') : from, origin: point ? pickOf(point) : {} };
  updateProbe();
}

function forgetProbe() {
  probe = answers.solution = answers.slice = null;
  suspendProbe();
  for (const { action } of [solutions, slices]) report(action, null);
  byId('solution-part').hidden = byId('slice-part').hidden = true;
  byId('invitation').hidden = false;
}

/** Stops the work on pictures that belong to values which have just been changed. */
function suspendProbe() {
  solutions.withdraw();
  slices.withdraw();
  for (const id of ['solution-course', 'solution-plane', 'slice']) byId(id).classList.add('stale');
  byId('save-course').disabled = true;
}

function updateProbe() {
  if (!probe || !showsVaried()) return;
  const isNew = byId('solution-part').hidden;
  byId('solution-part').hidden = false;
  byId('slice-part').hidden = !inPlane;
  byId('invitation').hidden = true;
  offerVariables('solution-shown', 'solution-other');
  byId('solution-other').parentElement.hidden = data.variables.length < 2;
  if (isNew && !(view.selected && areDetailsBelow())) byId('solution-part').scrollIntoView({ block: 'nearest' });
  markProbe();
  updateSolution();
  if (inPlane) updateSlice();
}

/** Asks for a picture, and pales the old one until the new one has come. */
async function refresh(channel, request, pictures) {
  for (const id of pictures) byId(id).classList.add('stale');
  const answer = await channel.ask(request);
  if (answer) for (const id of pictures) byId(id).classList.remove('stale');
  return answer;
}

async function updateSolution() {
  const request = probeRequest();
  byId('save-course').disabled = true;
  const answer = await refresh(solutions, request, ['solution-course', 'solution-plane']);
  if (!answer) return;
  byId('save-course').disabled = false;
  probe.start = answer.start;
  answers.solution = { ...answer, request, axes: [request.shown, request.other] };
  const startOf = i => `${data.variables[i].caption} = ${shown(answer.start[i], 4)}`;
  const start = [...new Set(answers.solution.axes)].filter(i => i < answer.start.length).map(startOf).join(', ');
  byId('solution-name').textContent = `At ${placeOf({ p: request.at }, 7)}`;
  byId('duration').placeholder = shown(answer.duration);
  say('time-unit', data.map ? 'steps' : data.timeUnit);
  say('solution-note', [
    `From ${probe.from}${start && `: ${start}`}.`,
    answer.period && `It ends with a period of ${shown(answer.period, 5)}${data.timeUnit ? ` ${data.timeUnit}` : ''}.`,
    answer.remark,
    answer.warning,
    canStartAnywhere() && 'Click in the phase plane to start from there.',
  ].filter(Boolean).join(' '));
  drawSolution();
}

const canStartAnywhere = () => answers.solution?.plane && answers.solution.axes.every(index => index < answers.solution.start.length);

function drawSolution() {
  if (!answers.solution) return;
  const { course, plane } = answers.solution;
  drawPanel(byId('solution-course'), course);
  byId('solution-plane').replaceChildren();
  answers.solution.chart = plane && drawPanel(byId('solution-plane'), plane);
  byId('solution-legend').replaceChildren(...answers.solution.chart?.legend ?? []);
}

function startAt({ clientX, clientY }) {
  const { left, top } = byId('solution-plane').getBoundingClientRect(), [px, py] = [clientX - left, clientY - top];
  if (!canStartAnywhere() || !answers.solution.chart.holds(px, py)) return;
  const { chart, start, axes: [first, second] } = answers.solution;
  probe = fromState(start.with(first, chart.fromX(px)).with(second, chart.fromY(py)), [first, second]);
  announce('started');
  updateSolution();
}

async function updateSlice() {
  offer('along', data.parameters, 0);
  const along = byId('along').selectedIndex, at = probedPlace(), name = `at ${data.parameters[1 - along].caption} = ${shown(at[1 - along])}`;
  const answer = await refresh(slices, { ...probeRequest(), point: undefined, along }, ['slice']);
  if (!answer) return;
  answers.slice = { ...answer, value: at[along] };
  say('slice-name', name);
  say('slice-note', answer.warning);
  drawSlice();
}

function drawSlice() {
  if (!answers.slice) return;
  const chart = drawPanel(byId('slice'), answers.slice.panel), [x] = chart.pixelAt(answers.slice.value, 0);
  chart.inside.append(svg('path', { d: brokenPath([[x, chart.top], [x, chart.bottom]]), class: 'probe' }));
  byId('slice-legend').replaceChildren(...chart.legend);
}

/** Marks the place in the diagram by an upright line, or in a plane by a dot on the line of its slice. */
function markProbe() {
  plot.querySelectorAll('.probe').forEach(mark => mark.remove());
  if (!probe || !showsVaried()) return;
  const { chart } = view, [first, second] = probedPlace(), x = chart.toX(xScale.place(first)), y = chart.toY(yScale.place(second));
  const isLevel = inPlane && byId('along').selectedIndex < 1;
  const ends = isLevel ? [[chart.left, y], [chart.right, y]] : [[x, chart.top], [x, chart.bottom]];
  chart.inside.append(svg('path', { d: brokenPath(ends), class: 'probe' }));
  if (inPlane && chart.holds(x, y)) chart.inside.append(svg('circle', { cx: x, cy: y, r: 3, class: 'probe', style: 'fill: #cc3311; stroke: none' }));
}

function listenToProbe() {
  plot.addEventListener('chosen', event => choosePlace(event.detail));
  plot.addEventListener('drawn', markProbe);
  plot.addEventListener('moved', () => {
    detachProbe();
    probe ??= fromInitialValues();
    updateProbe();
  });
  byId('solution-other').onchange = byId('solution-shown').onchange = byId('along').onchange = updateProbe;
  byId('duration').onchange = ({ target }) => {
    target.setCustomValidity('');
    if (target.value.trim() && !typedDuration()) refuse(target, 'Give a positive time, or nothing for one that suits.');
    if (target.reportValidity()) updateSolution();
  };
  byId('solution-plane').onclick = startAt;

  // The same request gives the same run.
  byId('save-course').onclick = () => {
    const { request } = answers.solution;
    save(tableName('trajectory', request.at), { kind: 'course', ...request });
  };
  byId('enter-slice').onclick = () => vary([byId('along').value]);
  new ResizeObserver(() => { drawSolution(); drawSlice(); }).observe(byId('stage'));
}
