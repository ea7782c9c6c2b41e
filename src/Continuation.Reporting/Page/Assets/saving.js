// Downloads, and the commands that give the present view.

function download(name, blob) {
  const address = URL.createObjectURL(blob);
  html('a', { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** The name of a table, which says what solution it holds. */
function tableName(kind, place) {
  const values = data.parameters.map(({ name }, i) => `${name}=${Number(place[i].toPrecision(11))}`);
  return `${[kind, ...values].join('_').replace(/[^\w.=+-]/g, '_')}.csv`;
}

const orbitName = point => tableName(`orbit_${point.label ?? `branch${point.on.id}`}`, point.p);

/** Whether the window on an axis is, to the eye, the given one. */
const isWindow = (found, wanted) => found.every((end, i) => Math.abs(end - wanted[i]) < 1e-9 * (wanted[1] - wanted[0]));

/** The ends of a window with no more digits than the screen tells apart. */
function roundedEnds(scale, [low, high]) {
  const pixel = (high - low) / 2000;
  return [low, high].map(end => roundedWithin(scale.valueAt(end), scale.valueAt(end + pixel)));
}

/** What the command plot must be told to draw this view. Whatever is as it would choose is left out. */
function plotOptions() {
  const { measure, variable } = axes[view.axis], [x, y] = wholeRanges();
  return {
    show: inPlane || measure === 'extremes' ? undefined : measure.replace('firing ', ''),
    variable: inPlane || variable === data.variables[data.firstChoice].name ? undefined : variable,
    xRange: isWindow(view.x, x) ? undefined : roundedEnds(xScale, view.x),
    yRange: (inPlane ? isWindow(view.y, y) : isFitted()) ? undefined : roundedEnds(yScale, view.y),
    labels: byId('labels').checked,
    regions: byId('regions').checked || !inPlane,
    unphysical: byId('unphysical').checked,
  };
}

// Double quotes serve in every shell. The characters that one would still expand between them are in no name that can be typed.
const quoted = name => (/^[\w.]+$/.test(name) ? name : `"${name.replace(/["$`\\%!]/g, '?')}"`);

function commands() {
  const { show, variable, xRange, yRange, labels, regions, unphysical } = plotOptions();
  const plotted = [
    `continuation plot ${data.command ? 'out' : 'diagram.json'}`,
    show && `--show ${show}`,
    variable && `--variable ${quoted(variable)}`,
    xRange && `--x-range ${xRange.join(':')}`,
    yRange && `--y-range ${yRange.join(':')}`,
    !labels && '--no-labels',
    !regions && '--no-regions',
    unphysical && '--unphysical',
    '--out figure.pdf',
  ];
  return [data.command, plotted.filter(Boolean).join(' ')].filter(Boolean).join('\n');
}

function listenToCopying() {
  const write = () => say('command', commands());
  plot.addEventListener('drawn', () => {
    write();
    say('copied', '');
  });
  write();
  byId('copy').onclick = async () => {
    try {
      await navigator.clipboard.writeText(byId('command').textContent);
      say('copied', 'Copied.');
    } catch {
      getSelection().selectAllChildren(byId('command'));
      byId('command').scrollIntoView({ block: 'nearest' });
      say('copied', 'The browser would not copy it. It is selected below.');
    }
  };
}
