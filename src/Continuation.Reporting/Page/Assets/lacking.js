// What the saved page says of a cycle whose orbit or phase response it does not hold.

/** The nearest point along the same branch that has a part. */
function nearestWith(point, part) {
  if (point.index === undefined) return undefined;
  const away = other => Math.abs(point.on.lengths[other.index] - point.on.lengths[point.index]);
  return point.on.points.filter(other => other[part] && isCycle(other)).sort((a, b) => away(a) - away(b))[0];
}

/** The diagram's other cycles at a point's value of the parameter, each with its period and whether it is stable. */
function cyclesBeside(point) {
  const [value] = point.p;
  return data.branches.filter(branch => !branch.equilibria).flatMap(({ points }) => points.slice(1).flatMap((to, k) => {
    const from = points[k], share = (value - from.p[0]) / (to.p[0] - from.p[0]);
    const period = from.period + share * (to.period - from.period);
    const isStable = (to.label ? from : to).stability === 'stable';
    return share > 0 && share <= 1 && to !== point && Number.isFinite(period) ? [{ period, isStable }] : [];
  }));
}

/** prc numbers the cycles at a value by rising period, the stable ones first. */
function cycleOption(point) {
  const others = point.label ? [] : cyclesBeside(point), isStable = point.stability === 'stable';
  const comesFirst = other => (other.isStable === isStable ? other.period < point.period : other.isStable);
  return others.length ? ` --cycle ${others.filter(comesFirst).length + 1}` : '';
}

/** A sentence, and the command that it announces. */
function wayToGet(point) {
  if (inPlane && !point.label) {
    const ranges = data.parameters.map(({ name, low, high }) => `--vary ${quoted(name)}=${low}:${high}`);
    return ['The live page computes the cycle that is clicked:', `continuation explore diagram.json ${ranges.join(' ')}`];
  }
  const choice = `diagram.json --orbit ${point.label ?? point.p[0]}`;
  return data.hasResponses && point.response !== -1
    ? ['This writes its orbit and response to cycle/prc.csv:', `continuation prc ${choice}${cycleOption(point)} --out cycle`]
    : ['This draws the cycles at that place:', `continuation plot ${choice} --out orbit.png`];
}

function lackOf(point, part) {
  const [sentence, command] = wayToGet(point), nearest = nearestWith(point, part);
  const name = part === 'course' ? 'orbit' : 'phase response';
  const button = nearest && html('button', {}, `Go to the nearest with one, at ${placeOf(nearest, 7)}`);
  if (button) button.onclick = () => visit(nearest, view.selected.rank);
  return [`This page does not hold the ${name} of this cycle. ${sentence}`, html('code', {}, command), button ?? ''];
}
