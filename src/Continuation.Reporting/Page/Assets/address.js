// The page's state, kept in its address after the #, so that a reload, Back or a bookmark gives the same page.

const VIEW_CONTROLS = ['quantity', 'labels', 'regions', 'unphysical', 'orbit-y', 'orbit-x'];

const textOf = state => [...state]
  .map(([key, value]) => `${key}=${encodeURIComponent(value).replace(/%(3D|3A|2C|40)/g, decodeURIComponent)}`).join('&');

/** The numbers of a list, or nothing unless it has so many and all are finite. */
function numbersIn(text, separator, count) {
  const numbers = (text ?? '').split(separator).map(typedNumber);
  return numbers.length === count && numbers.every(Number.isFinite) ? numbers : undefined;
}

const rangeText = ({ name, low, high }) => `${name}=${low}:${high}`;

/** The entries of those controls that are not as they were at first. */
const stateOfControls = ids => ids.map(byId).flatMap(control => {
  if (control.type === 'checkbox') return control.checked === control.defaultChecked ? [] : [[control.id, control.checked ? 'on' : 'off']];
  return control.value && !control.selectedOptions?.[0].defaultSelected ? [[control.id, control.value]] : [];
});

function restoreControls(ids, state) {
  for (const control of ids.filter(id => state.has(id)).map(byId)) {
    const value = state.get(control.id);
    if (control.type === 'checkbox') control.checked = value === 'on';
    else if (!control.options || [...control.options].some(option => option.value === value)) control.value = value;
  }
}

/** A special point goes by its label. Another goes by its number and its value, which together fit no other diagram. */
function viewState() {
  const { xRange, yRange } = plotOptions(), point = view.selected?.point;
  const entries = [['x', xRange?.join(':')], ['y', yRange?.join(':')], ['point', point && (point.label ?? `${point.number}@${point.p[0]}`)]];
  return [...stateOfControls(VIEW_CONTROLS), ...entries.filter(([, value]) => value)];
}

/** A view with the ranges of the diagram that it belongs to. */
const withRanges = entries => [...data.parameters.map(range => ['vary', rangeText(range)]), ...entries];
const isOfThisDiagram = state => state.getAll('vary').join() === data.parameters.map(rangeText).join();

/** What a click on the point of an address would have found, if the diagram has that point. */
function targetOf(text) {
  const special = data.specials.find(({ label }) => label === text);
  if (special) return { point: special };
  const [number, value] = numbersIn(text, '@', 2) ?? [], from = pointsOf(data)[number], to = from?.on?.points[from.index + 1];
  if (from && from.p[0] === value) return { point: from };
  if (!to || inPlane || !isBetween(value, from, to)) return undefined;
  return { from, point: Math.abs(value - from.p[0]) < Math.abs(value - to.p[0]) ? from : to, place: [value] };
}

function restoreView(state, choose = markSelected) {
  restoreControls(VIEW_CONTROLS, state);
  chooseAxis(chosenAxis());
  const [x, y] = [['x', xScale], ['y', yScale]].map(([key, scale]) => numbersIn(state.get(key), ':', 2)?.map(scale.place));
  const across = x && usableOn(xScale, x) ? x : view.x;
  show(across, y ?? (inPlane ? view.y : fittedHeight(across)));
  const target = targetOf(state.get('point'));
  if (target) clickCurve(target, choose);
}

/** Writes the state that a function gives into the address after each change. */
function keepInAddress(stateNow) {
  // In milliseconds. Browsers refuse a page that changes its address much more often.
  const PAUSE = 350;
  let pause = 0, isDue = false;
  function write() {
    const text = textOf(stateNow());
    if (text === location.hash.slice(1)) return false;
    try {
      history.replaceState(null, '', text ? `#${text}` : location.pathname + location.search);
    } catch {
      // A mail program's preview has no address to change.
    }
    return true;
  }
  function writeIfDue() {
    pause = isDue && write() ? setTimeout(writeIfDue, PAUSE) : 0;
    isDue = false;
  }
  function noteChange() {
    isDue = true;
    pause ||= setTimeout(writeIfDue);
  }
  for (const name of ['drawn', 'marked', 'chosen', 'changed', 'moved', 'started']) plot.addEventListener(name, noteChange);
  document.addEventListener('change', noteChange);

  // An address that is pasted or edited takes effect.
  addEventListener('hashchange', () => location.reload());
}
