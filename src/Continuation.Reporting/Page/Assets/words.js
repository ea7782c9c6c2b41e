// The words, the lists to choose from and the table, written anew for each diagram.

/** Fills a list with things that have a name and a caption. It keeps its choice if that is still among them. */
function offer(id, items, firstChoice) {
  const list = byId(id), kept = items.findIndex(({ name }) => name === list.value);

  // Rebuilding it would close it under the user's hand.
  const isSame = (option, k) => option.value === items[k].name && option.textContent === items[k].caption;
  if (list.options.length === items.length && [...list.options].every(isSame)) return;
  list.replaceChildren(...items.map(({ name, caption }, k) => new Option(caption, name, k === firstChoice)));
  list.selectedIndex = kept < 0 ? firstChoice : kept;
}

/** Offers the variables for the two axes of a phase plane. */
function offerVariables(firstId, secondId) {
  offer(firstId, data.variables, data.firstChoice);
  offer(secondId, data.variables, data.firstChoice ? 0 : Math.min(1, data.variables.length - 1));
}

const say = (id, text) => Object.assign(byId(id), { textContent: text ?? '', hidden: !text });

/** A heading and its lines. The end of a long list is folded, and opens on a click. */
function sectionOf({ heading, lines }) {
  const SHOWN = 10, LEAST_FOLDED = 4, listOf = some => html('ul', {}, ...some.map(line => html('li', {}, line)));
  if (lines.length < SHOWN + LEAST_FOLDED) return [html('h2', {}, heading), listOf(lines)];
  const rest = html('details', {}, html('summary', {}, `${lines.length - SHOWN} more`), listOf(lines.slice(SHOWN)));
  return [html('h2', {}, heading), listOf(lines.slice(0, SHOWN)), rest];
}

function writeWords() {
  document.title = `${data.name}: bifurcation diagram`;
  for (const id of ['headline', 'description', 'settings']) say(id, data[id]);
  say('model', data.text);
  say('x-name', data.parameters[0].caption);
  Object.assign(byId('verdict'), { textContent: `${data.verdict} ${data.checked}`, className: data.complete ? '' : 'incomplete' });
  byId('overview').replaceChildren(...data.sections.slice(0, 1).flatMap(sectionOf));
  byId('findings').replaceChildren(...data.sections.slice(1).flatMap(sectionOf));
  if (!inPlane) offer('quantity', axes, data.firstChoice);
  offerVariables('orbit-y', 'orbit-x');
  byId('unphysical-choice').hidden = [...data.branches, ...data.specials].every(item => item.physical !== false);
  byId('regions-choice').hidden = !regions.length;
  byId('quantity-choice').hidden = inPlane;
}

function writeTable() {
  const [headings, ...rows] = data.table.map(row => row.cells);
  const button = (text, attributes, act) => html('td', {}, Object.assign(html('button', attributes, text), {
    onclick() {
      act();
      plot.scrollIntoView({ block: 'nearest' });
      revealDetails();
    },
  }));
  byId('table').replaceChildren(
    html('thead', {}, html('tr', {}, ...[...headings, ''].map(heading => html('th', { scope: 'col' }, heading)))),
    html('tbody', {}, ...rows.map(([label, ...cells], i) => html('tr', {},
      button(label, {}, () => visit(data.specials[i])),
      ...cells.map((cell, k) => html('td', headings[k + 1] === 'Remarks' ? { class: 'prose' } : {}, cell)),
      button('zoom', { 'aria-label': `Zoom to ${label}` }, () => { select({ point: data.specials[i] }); zoomTo(data.specials[i]); })))));
  byId('points').hidden = !rows.length;
}

/** Makes a diagram the page's own, with nothing selected. It is not yet drawn. */
function adopt(diagram) {
  adoptCurves(diagram);
  adoptRegions();
  writeWords();
  writeTable();
  view.selected = responseRemark = null;
  showNoPoint();
}

const chosenAxis = () => (inPlane ? 0 : byId('quantity').selectedIndex);
