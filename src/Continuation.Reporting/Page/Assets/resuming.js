// The live page's own part of the address: the values, the ranges and the run.

const RUN_CONTROLS = ['solution-shown', 'solution-other', 'along', 'duration'];

// The start of a run with more variables than this would make too long an address.
const MOST_IN_ADDRESS = 200;

/** The address that the page was opened with, until its view has been restored. That needs a whole diagram. */
let resumed = new URLSearchParams(location.hash.slice(1));

function runState() {
  if (!probe) return [];
  const { point, start, held } = probe.origin;
  const from = point !== undefined ? 'point' : start?.length <= MOST_IN_ADDRESS ? start.join() : 'initial';
  return [['run', from], ...(held ? [['held', held.join()]] : []), ...stateOfControls(RUN_CONTROLS)];
}

function liveState() {
  if (!parameters.size) return resumed;
  const changed = [...parameters.values()].filter(({ value, initial }) => value !== initial);
  const rest = resumed ? [...resumed].filter(([key]) => key !== 'vary' && key !== 'set') : [...viewState(), ...runState()];
  return [...setting().vary.map(range => ['vary', rangeText(range)]), ...changed.map(({ name, value }) => ['set', `${name}=${value}`]), ...rest];
}

/** Takes the values and ranges from the address, and says which of them do not fit this model. */
function resumeSetting() {
  const unfit = [];
  const read = (key, count, isFit) => resumed.getAll(key).flatMap(text => {
    const [name, values] = text.split('='), parameter = parameters.get(name), numbers = numbersIn(values, ':', count);
    if (parameter && numbers && isFit(...numbers)) return [[parameter, ...numbers]];
    unfit.push(text);
    return [];
  });
  for (const [parameter, value] of read('set', 1, () => true)) parameter.value = value;
  const ranges = read('vary', 2, (low, high) => low < high).slice(0, byId('vary-1').hidden ? 1 : 2);
  for (const [parameter, low, high] of ranges) Object.assign(parameter, { low, high, isRangeChosen: parameter.stated !== `${low}:${high}` });
  if (ranges.length) varied = [...new Set(ranges.map(([{ name }]) => name))];
  report('address', unfit.length && `The address has ${unfit.join(', ')}, which this model cannot take.`);
  showRanges();
}

/** Takes the view and the run from the address, once. */
function resumeView() {
  const state = resumed;
  resumed = null;
  if (!state || !isOfThisDiagram(state)) return;
  const run = state.get('run'), start = numbersIn(run, ',', data.responses.length);
  if (run) {
    offerVariables('solution-shown', 'solution-other');
    offer('along', data.parameters, 0);
    restoreControls(RUN_CONTROLS, state);
  }
  if (run && run !== 'point') probe = start ? fromState(start, numbersIn(state.get('held'), ',', 2)) : fromInitialValues();
  restoreView(state, run === 'point' ? select : markSelected);
}

function listenToResuming() {
  keepInAddress(liveState);

  // A program that is started again has another address, to which this page's state is carried over.
  byId('resume').onsubmit = event => {
    event.preventDefault();
    const address = byId('new-address').value.trim().split('#')[0];
    location.assign(`${address}#${textOf(liveState())}`);
  };
}
