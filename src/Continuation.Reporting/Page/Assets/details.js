// The selected point in words.

const nameOf = point => (point.label ? `${point.label}, branch ${point.branch ?? point.on.id}` : `Branch ${point.on.id}: ${kindOf(point)}`);
const placeOf = (point, digits = 11) => data.parameters.map(({ caption }, i) => `${caption} = ${shown(point.p[i], digits)}`).join(', ');

function kindOf(point) {
  if (inPlane) return point.on.styles[point.style].legend;
  if (data.map) return `${point.stability} ${point.period ? 'periodic orbit' : 'fixed point'}`;
  return `${point.stability} ${point.period ? 'cycle' : 'equilibrium'}`;
}

function periodOf(point) {
  const withUnit = (value, unit) => (unit && Number.isFinite(value) ? `${shown(value)} ${unit}` : shown(value));
  if (!point.period) return [];
  if (data.map) return [`period ${point.period}`];
  const period = withUnit(point.period, data.timeUnit), rate = count => withUnit(count * data.frequencyFactor / point.period, data.frequencyUnit);
  if (!point.spikes || point.period === Infinity) return [`period ${period}, frequency ${rate(1)}`];
  return [`period ${period}, repeat frequency ${rate(1)}`, `${point.spikes} spikes a period, firing rate ${rate(point.spikes)}`];
}

function quantityOf(point, axis) {
  const values = heights(point, axis).map(value => shown(value)), { caption, measure } = axes[axis];
  if (inPlane || !values.length || (point.period && ['period', 'frequency', 'firing rate'].includes(measure))) return [];
  if (measure === 'extremes' && values.length === 2 && !data.map) return [`${caption} from ${values[1]} to ${values[0]}`];
  return [`${caption} = ${values.slice(0, 4).join(', ')}${values.length > 4 ? ', …' : ''}`];
}

const tipOf = ({ point, place }) => [
  `${nameOf(point)}${place ? ' (nearest computed point)' : ''}`, placeOf(point), ...quantityOf(point, view.axis), ...periodOf(point),
].join('\n');

function showDetails({ point, place }) {
  const ranges = point.state ? [] : axes.flatMap((axis, i) => (axis.measure === 'extremes' ? quantityOf(point, i) : []));
  byId('chosen').textContent = nameOf(point);
  byId('values').textContent = [
    placeOf(point),
    place && `This is the computed point nearest to the click at ${placeOf({ p: place })}.`,
    point.physical === false && 'outside the physical domain',
    ...periodOf(point),
    point.state?.map((value, i) => `${data.variables[i].caption} = ${shown(value)}`).join(', '),
    ranges.join('; '),
    point.lyapunov !== undefined && `first Lyapunov coefficient ${shown(point.lyapunov, 5)}`,
  ].filter(Boolean).join('\n');
  showOrbit(point);
  showResponse(point);
  showSpectrum(point);
}

/** Shows words in place of a point's details. */
function showNoPoint(heading = 'No point selected', text = 'Click a point of the diagram, or a label in the table.') {
  byId('chosen').textContent = heading;
  byId('values').textContent = text;
  byId('orbit-part').hidden = byId('response-part').hidden = byId('spectrum-part').hidden = true;
}
