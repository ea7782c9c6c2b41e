// What the mouse and keys do.

/** Selects a point, as pointAt gives it, without starting a run from it. */
function markSelected({ point, rank = 0, place }) {
  const special = data.specials.find(other => other.label === point.label);
  view.selected = { point: point.label && point.on === special?.on ? special : point, rank, place };
  byId('table').querySelector('[aria-current]')?.removeAttribute('aria-current');
  byId('table').tBodies[0].rows[data.specials.indexOf(special)]?.setAttribute('aria-current', 'true');
  showDetails(view.selected);
  ring('selected', view.selected);
  announce('marked', view.selected);
}

/** A point that only stands in for the place that was clicked is no solution there, so nothing may start from it. */
function select(target) {
  markSelected(target);
  const { point, place } = view.selected;
  announce('chosen', place ? { at: place } : { at: point.p, point });
}

function clearSelection(heading, text) {
  view.selected = null;
  ring('selected', null);
  byId('table').querySelector('[aria-current]')?.removeAttribute('aria-current');
  showNoPoint(heading, text);
  announce('marked', {});
}

/** In one column the details are under the diagram, where a tap would otherwise seem to do nothing. */
const areDetailsBelow = () => byId('summary').getBoundingClientRect().top >= plot.getBoundingClientRect().bottom;
const revealDetails = () => areDetailsBelow() && byId('summary').scrollIntoView({ block: 'nearest' });

/** Selects what is at a pixel: a point, or else the place and the region around it, if there is one. */
async function click(pixel) {
  const target = pointAt(pixel), region = regionAt(pixel);
  if (target) {
    await clickCurve(target);
  } else if (view.chart.holds(...pixel)) {
    clearSelection(region && `Region ${region.id}`, region?.text.slice(region.text.indexOf(': ') + 2));
    announce('chosen', { at: placeAt(pixel) });
  }
  if (target || region) revealDetails();
}

/** Selects a point and, if it is out of view, pans to it. */
function visit(point, rank = 0) {
  if (!point) return;
  select({ point, rank });
  const values = heights(point, view.axis), height = values[rank] ?? values[0];
  const holding = (range, value) => (value < range[0] || value > range[1] ? around(value, range[1] - range[0]) : range);
  show(holding(view.x, across(point)), holding(view.y, height));
}

/** The item after or before the current one, going round; the first or last if there is no current one. */
const neighbour = (items, index, way) => items.at(index < 0 ? Math.min(way, 0) : (index + way) % items.length);

function nextPoint(way) {
  const { point, rank } = view.selected ?? {};
  if (point?.index === undefined) nextBranch(1);
  else visit(point.on.points[way > 0 ? Math.floor(point.index) + 1 : Math.ceil(point.index) - 1], rank);
}

function nextBranch(way) {
  const drawn = [...new Set(view.steps.map(step => step.from.on))];
  visit(neighbour(drawn, drawn.indexOf(view.selected?.point.on), way)?.points[0]);
}

function nextSpecial(way) {
  const specials = shownSpecials();
  visit(neighbour(specials, specials.findIndex(special => special.label === view.selected?.point.label), way));
}

function pixelOfEvent(event) {
  const { left, top } = plot.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

function hover(pixel) {
  const inFrame = pixel && view.chart.holds(...pixel), target = inFrame ? pointAt(pixel) : null, region = inFrame && regionAt(pixel), tip = byId('tip');
  ring('hovered', target);
  tip.hidden = !target && !region;
  if (tip.hidden) return;
  tip.textContent = target ? tipOf(target) : `Region ${region.id}: ${region.label}`;
  tip.style.left = `${Math.max(0, pixel[0] + (pixel[0] > view.chart.right / 2 ? -14 - tip.offsetWidth : 14))}px`;
  tip.style.top = `${pixel[1] + (pixel[1] > view.chart.bottom / 2 ? -14 - tip.offsetHeight : 14)}px`;
}

function listenToPointer() {
  // A press that moves less than this many pixels is a click.
  const STILL = 4;
  let drag = null;
  plot.onpointerdown = event => {
    if (event.button !== 0) return;
    plot.setPointerCapture(event.pointerId);
    drag = { start: pixelOfEvent(event), x: view.x, y: view.y, chart: view.chart, boxed: event.shiftKey, moved: false };
  };
  plot.onpointermove = event => {
    const pixel = pixelOfEvent(event);
    hover(drag ? null : pixel);
    if (!drag) return;
    const { start, chart } = drag, dx = pixel[0] - start[0], dy = pixel[1] - start[1];
    drag.moved ||= Math.hypot(dx, dy) > STILL;
    if (!drag.moved) return;
    if (!drag.boxed) return show(moved(drag.x, -dx / (chart.right - chart.left)), moved(drag.y, dy / (chart.bottom - chart.top)));
    plot.querySelector('.box')?.remove();
    plot.append(svg('path', { d: `M${start.join(' ')}h${dx}v${dy}h${-dx}z`, class: 'box' }));
  };
  plot.onpointerup = event => {
    const pixel = pixelOfEvent(event);
    const between = (from, side) => [from(drag.start[side]), from(pixel[side])].sort((a, b) => a - b);
    if (drag && !drag.moved) click(pixel);
    if (drag?.moved && drag.boxed) show(between(drag.chart.fromX, 0), between(drag.chart.fromY, 1));
    drag = null;
  };
  plot.onpointercancel = () => { drag = null; };
  plot.onpointerleave = () => hover(null);
  plot.addEventListener('wheel', event => {
    event.preventDefault();
    const distance = (event.deltaY || event.deltaX) * (event.deltaMode ? 30 : 1), factor = 2 ** Math.max(-1, Math.min(1, distance / 240));
    hover(null);
    zoom(event.altKey ? 1 : factor, event.shiftKey ? 1 : factor, pixelOfEvent(event));
  }, { passive: false });
}

function listenToKeys() {
  const pan = (dx, dy) => show(moved(view.x, dx / 10), moved(view.y, dy / 10));
  const actions = {
    ArrowLeft: () => pan(-1, 0), ArrowRight: () => pan(1, 0), ArrowUp: () => pan(0, 1), ArrowDown: () => pan(0, -1),
    '+': () => zoom(0.5, 0.5), '=': () => zoom(0.5, 0.5), '-': () => zoom(2, 2),
    x: () => zoom(0.5, 1), X: () => zoom(2, 1), y: () => zoom(1, 0.5), Y: () => zoom(1, 2),
    n: () => nextPoint(1), N: () => nextPoint(-1), b: () => nextBranch(1), B: () => nextBranch(-1), s: () => nextSpecial(1), S: () => nextSpecial(-1),
    z: () => view.selected && zoomTo(view.selected.point), f: () => show(view.x, fittedHeight(view.x)), 0: reset,
  };
  plot.onkeydown = event => {
    if (!Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    hover(null);
    actions[event.key]();
  };
  for (const [id, key] of [['zoom-in', '+'], ['zoom-out', '-'], ['fit', 'f'], ['reset', '0']]) byId(id).onclick = actions[key];
}

const redrawDetails = () => view.selected && showDetails(view.selected);

function listenToControls() {
  const ends = [byId('x-low'), byId('x-high')];
  for (const input of ends) {
    input.onchange = () => {
      const x = ends.map(end => xScale.place(typedNumber(end.value)));
      if (usableOn(xScale, x)) show(x, inPlane ? view.y : fittedHeight(x));
      else refuse(input, `Give two ${['negative ', '', 'positive '][xScale.side + 1]}numbers, the smaller first.`);
    };
  }
  byId('quantity').onchange = () => chooseAxis(chosenAxis());
  byId('labels').onchange = byId('regions').onchange = draw;
  byId('unphysical').onchange = () => chooseAxis(view.axis);
  byId('orbit-x').onchange = byId('orbit-y').onchange = redrawDetails;
  new ResizeObserver(() => { draw(); redrawDetails(); }).observe(byId('stage'));
}

/** To be called once, when the first diagram has been drawn. */
function listen() {
  listenToPointer();
  listenToKeys();
  listenToControls();
  listenToCopying();
}
