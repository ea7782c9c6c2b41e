// Starts the page that holds its own diagram, and makes the files that need no server.

/** A copy of a drawing that carries its styles as attributes, which every editor reads. */
function selfContained(element) {
  const STYLES = ['fill', 'stroke', 'stroke-width', 'stroke-dasharray', 'stroke-linecap', 'stroke-linejoin', 'font-size'];
  const copy = element.cloneNode(true), originals = element.querySelectorAll('*');
  copy.querySelectorAll('*').forEach((part, k) => {
    const style = getComputedStyle(originals[k]), isText = part.matches('text, tspan');
    for (const name of STYLES.filter(property => (isText ? !property.startsWith('stroke') : property !== 'font-size'))) {
      part.setAttribute(name, style.getPropertyValue(name).replaceAll('px', ''));
    }
  });
  copy.querySelectorAll('.selected, .hovered').forEach(mark => mark.remove());
  return [...copy.children];
}

/** The diagram as it is on the screen, with its legend under it. */
function figureSvg() {
  const frame = plot.getBoundingClientRect(), height = byId('legend').getBoundingClientRect().bottom - frame.top + 6;
  const legend = [...byId('legend').children].map(item => {
    const symbol = item.querySelector('svg'), { left, top } = symbol.getBoundingClientRect();
    const name = svg('text', { x: 35, y: 10, 'font-size': 12 }, item.textContent);
    return svg('g', { transform: `translate(${left - frame.left} ${top - frame.top})` }, ...selfContained(symbol), name);
  });
  const size = { width: frame.width, height };
  const figure = svg('svg', { ...size, viewBox: `0 0 ${frame.width} ${height}`, 'font-family': 'sans-serif' },
    svg('rect', { ...size, fill: '#fff' }), ...selfContained(plot), ...legend);
  return new XMLSerializer().serializeToString(figure);
}

/** An orbit, and where it lies. It was packed to 16 bits, so further digits would be noise. */
function orbitCsv({ course, p }) {
  const cellsOf = series => unpack(series).map(value => (
    isFinitelyPacked(series) ? roundedWithin(value, value + (series.high - series.low) / 65535) : ''));
  const columns = course.map(cellsOf), header = [data.timeName, ...[...data.variables, ...data.parameters].map(({ name }) => name)];
  const rows = columns[0].map((_, k) => [...columns.map(column => column[k]), ...p]);
  return [header, ...rows].map(row => `${row.join(',')}\n`).join('');
}

/** Nothing can be computed here, so a click between two points gives the nearer. */
function clickCurve(target, choose = select) {
  choose(target);
}

const embedded = id => JSON.parse(byId(id).textContent);

adopt(parseJson(byId('data').textContent));
adoptCycles(pointsOf(data), embedded('orbits'), embedded('responses'));
chooseAxis(chosenAxis());

// The address outlasts the file, which may have been written anew for other ranges.
const opening = [location.hash.slice(1), embedded('opening').view].map(text => new URLSearchParams(text ?? '')).find(isOfThisDiagram);
if (opening) restoreView(opening);
listen();
keepInAddress(() => (viewState().length || opening ? withRanges(viewState()) : []));
byId('downloads').querySelector('button').onclick = () => download('figure.svg', new Blob([figureSvg()], { type: 'image/svg+xml' }));
byId('save-orbit').onclick = () => {
  const { point } = view.selected;
  download(orbitName(point), new Blob([orbitCsv(point)], { type: 'text/csv' }));
};
