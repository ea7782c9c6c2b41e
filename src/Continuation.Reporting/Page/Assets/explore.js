// Starts the live page, and keeps its diagram in step with the sliders and the model's file.

const diagrams = new Channel('diagram'), models = new Channel('model');

// In milliseconds. Equilibria that have been under way for less are left to finish, or a slider that keeps moving would never see any.
const GRACE = 150;
const BETWEEN_LOOKS = 400;

const work = { previewSince: -Infinity, isOutdated: false, timer: 0 };

/** The cycles of the last whole diagram, which stay in pale colours until the new ones have come. */
let formerCycles = [];
let modelVersion, selectedLabel;

function showStatus(state, text) {
  byId('status').textContent = text;
  byId('status').dataset.state = state;

  // Until then, the diagram on the screen is not that of the sliders, or is only a part of it.
  for (const button of byId('saving').querySelectorAll('button')) button.disabled = state !== 'done';
}

function settingChanged() {
  const left = work.previewSince + GRACE - performance.now();
  if (left <= 0) return compute();
  clearTimeout(work.timer);
  Object.assign(work, { isOutdated: true, timer: setTimeout(compute, left) });
}

/** Asks for the equilibria and then for the whole diagram. It returns as soon as a later call has withdrawn its request. */
async function compute() {
  const wanted = setting();
  clearTimeout(work.timer);
  Object.assign(work, { previewSince: performance.now(), isOutdated: false });
  showStatus('equilibria', 'Following equilibria…');
  plot.classList.add('stale');
  suspendProbe();
  let answer = await diagrams.ask({ ...wanted, diagram: shownDiagram, equilibriaOnly: true });
  if (answer === undefined) return;
  work.previewSince = -Infinity;
  if (answer) present(answer);
  if (work.isOutdated) return compute();

  // A forced model has no equilibria to come first, and may say so; its cycles are still wanted.
  if (answer?.preview !== false) {
    report('diagram', null);
    showStatus('cycles', 'Following cycles, and checking by simulation…');
    answer = await diagrams.ask({ ...wanted, diagram: shownDiagram });
    if (answer === undefined) return;
    if (answer) present(answer);
  }
  showStatus(answer ? 'done' : 'failed', answer ? 'Up to date.' : 'This diagram could not be computed.');
}

const rangesOf = diagram => diagram.parameters.map(rangeText).join();

function present({ diagram, data: next, preview, warning }) {
  const isFirst = !data, sameRanges = !isFirst && rangesOf(data) === rangesOf(next), axis = isFirst ? null : axes[view.axis];

  // Equilibria have no period or amplitude to show, so such a view waits for the cycles.
  if (preview && sameRanges && !inPlane && (axis.measure !== 'extremes' || !next.quantities.some(({ name }) => name === axis.name))) return;
  if (!isFirst && data.parameters.map(({ name }) => name).join() !== next.parameters.map(({ name }) => name).join()) leaveParameters(next);
  const wasFitted = !sameRanges || isFitted();
  if (!preview || !sameRanges) formerCycles = [];
  else if (!formerCycles.length) formerCycles = view.steps.filter(({ from }) => from.period);

  shownDiagram = diagram;
  document.querySelector('main').classList.remove('waiting');
  plot.classList.remove('stale');
  report('limit', warning);
  byId('tip').hidden = true;
  withdrawPick();

  // What is stable, and where nothing is, cannot be said before the cycles have come.
  adopt(preview ? { ...next, sections: [] } : next);
  if (preview) Object.assign(byId('verdict'), { textContent: 'Equilibria only, so far.', className: '' });
  Object.assign(view, { axis: chosenAxis(), steps: stepsOf(chosenAxis()), clouds: cloudsOf(chosenAxis()) });
  if (!sameRanges) reset();
  else show(view.x, (wasFitted || axes[view.axis].name !== axis.name) && !inPlane && !formerCycles.length ? fittedHeight(view.x) : view.y);
  if (isFirst) listen();
  keepSelection();
  detachProbe();
  if (preview) return;
  resumeView();
  updateProbe();
}

/** The place that was clicked carries over from a plane to its slice, and to no other diagram. */
function leaveParameters(next) {
  const kept = inPlane && next.parameters.length === 1 && data.parameters.some(({ name }) => name === next.parameters[0].name) && probe;
  forgetProbe();
  probe = kept || null;
  selectedLabel = undefined;
}

/** A special point stays selected as it moves, so that its eigenvalues can be watched. */
function keepSelection() {
  const point = data.specials.find(special => special.label === selectedLabel);
  if (point) markSelected({ point });
}

function drawFormerCycles() {
  const { chart } = view, paths = new Map();
  for (const { from, at } of formerCycles) {
    const style = from.on.styles[from.style], path = paths.get(style) ?? paths.set(style, { d: '' }).get(style);
    tracePieces(at, chart, 8, (start, end) => {
      Object.assign(path, { d: `${path.d}${path.end === start ? '' : `M${start}`}L${end}`, end });
    });
  }
  chart.inside.prepend(...[...paths].map(([{ colour, dash }, { d }]) => svg('path', { d, stroke: colour, class: `curve former ${dash}` })));
}

async function lookAtModel(reread) {
  const model = await models.ask({ known: modelVersion, reread });
  if (model !== undefined) byId('resume').hidden = model !== null;
  if (!model || model.version === modelVersion) return;
  const isFirst = modelVersion === undefined;
  modelVersion = model.version;
  report('file', model.error && `${model.error}\nThe page keeps the last model that could be read.`);
  if (model.error && !isFirst) return;
  report('options', model.notice);
  adoptParameters(model);
  if (isFirst) resumeSetting();

  // The variables may be others now.
  if (probe) probe = fromInitialValues();
  compute();
}

async function watchModel() {
  await lookAtModel(false);
  setTimeout(watchModel, BETWEEN_LOOKS);
}

function listenToSaving() {
  for (const button of byId('downloads').querySelectorAll('button')) {
    const { kind } = button.dataset;
    const name = `${['json', 'html'].includes(kind) ? 'diagram' : 'figure'}.${kind}`;
    button.onclick = () => save(name, { kind, ...plotOptions(), view: viewState().length ? textOf(withRanges(viewState())) : undefined });
  }
  byId('save-orbit').onclick = () => save(orbitName(view.selected.point), { kind: 'orbit', ...pickOf(view.selected.point) });
}

document.querySelector('main').classList.add('waiting');
plot.addEventListener('changed', settingChanged);
plot.addEventListener('drawn', drawFormerCycles);
plot.addEventListener('marked', ({ detail: { point } }) => {
  selectedLabel = point?.label;
  fetchCycle(point);
});
byId('quantity').addEventListener('change', () => { formerCycles = []; });
byId('reread').onclick = () => lookAtModel(true);
listenToParameters();
listenToProbe();
listenToSaving();
listenToResuming();
watchModel();
