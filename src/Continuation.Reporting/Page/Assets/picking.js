// The live page has the program compute the very solution that is clicked, and the orbit and phase response of a cycle.

const pickedPoints = new Channel('point');

/** How a request names a point: by its number, and with a value if it lies between that point and the next. */
const pickOf = point => ({ point: point.number, value: point.isBetween ? point.p[0] : undefined });

/** Gives the answer as Channel.ask does, and pales the details until it has come. */
async function askForPoint(pick) {
  byId('summary').classList.add('stale');
  const answer = await pickedPoints.ask({ diagram: shownDiagram, ...pick });
  if (answer !== undefined) byId('summary').classList.remove('stale');
  if (answer?.point) adoptCycles([answer.point], answer.orbits, answer.responses);
  return answer;
}

function withdrawPick() {
  pickedPoints.withdraw();
  byId('summary').classList.remove('stale');
}

/** In a plane, or if the solution between two points cannot be computed, the nearer point's details stand in and say so. */
async function clickCurve(target, choose = select) {
  if (!target.place || inPlane) return choose(target);
  clearSelection(`At ${placeOf({ p: target.place })}`, 'Computing…');
  const { from, rank, place: [value] } = target, answer = await askForPoint({ point: from.number, value });
  if (answer === undefined) return;
  if (!answer?.point) return choose(target);
  const between = { number: from.number, on: from.on, index: from.index + 0.5, isBetween: true, isAsked: true };
  choose({ point: Object.assign(answer.point, between), rank });
}

/** Orbits and phase responses take longer than the diagram itself, so each is asked for only when its cycle is selected. */
async function fetchCycle(point) {
  withdrawPick();
  if (!point?.period || point.isAsked) return;
  const answer = await askForPoint(pickOf(point));
  if (answer === undefined) return;
  const { course, kicks, response } = answer?.point ?? {};
  Object.assign(point, { course, kicks, response, isAsked: true });
  redrawDetails();
}

function lackOf(point, part) {
  if (!point.isAsked) return ['Computing the orbit…'];
  return [part === 'course'
    ? 'The orbit of this cycle could not be computed again. Try one beside it.'
    : 'It would take too long here. The command prc computes it, with --orbit.'];
}
