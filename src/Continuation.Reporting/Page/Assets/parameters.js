// The sliders and boxes, and the choice of what to vary.

/** Each parameter by name: `initial` is the model's value, `value` the page's, and `low` and `high` its range if it is varied. */
let parameters = new Map();

/** The names of the one or two parameters that are varied. */
let varied = [];

/** The values and ranges of the diagram that is wanted. A varied parameter's value only marks a place in it. */
const setting = () => ({
  set: [...parameters.values()].filter(({ name, value, initial }) => value !== initial && !varied.includes(name)).map(({ name, value }) => ({ name, value })),
  vary: varied.map(name => parameters.get(name)).map(({ name, low, high }) => ({ name, low, high })),
});

/** Takes in a model that has been read. What was changed on the page stays, unless the file has changed it too. */
function adoptParameters(model) {
  const former = parameters;
  parameters = new Map(model.parameters.map(({ name, caption, unit, value, low, high }) => {
    const old = former.get(name), stated = `${low}:${high}`;
    const keepsRange = old && (old.stated === stated || (old.isRangeChosen && varied.includes(name)));
    const range = keepsRange ? { low: old.low, high: old.high, isRangeChosen: old.isRangeChosen } : { low, high };
    return [name, { name, caption, unit, stated, initial: value, value: old?.initial === value ? old.value : value, ...range }];
  }));
  if (!varied.length || !varied.every(name => parameters.has(name))) ({ varied } = model);
  byId('sliders').replaceChildren(...[...parameters.values()].map(sliderOf));
  const options = () => [...parameters.values()].map(({ name, caption }) => new Option(caption, name));
  byId('vary-0').replaceChildren(...options());
  byId('vary-1').replaceChildren(new Option('No second parameter', ''), ...options());
  byId('vary-1').hidden = model.map || parameters.size < 2;
  byId('reread').hidden = !model.watched;
  byId('filter').hidden = parameters.size <= 16;
  filterSliders();
  showRanges();
}

function sliderOf(parameter, index) {
  const { name, caption, unit } = parameter;
  const box = html('input', { id: `value-${index}`, inputmode: 'decimal', autocomplete: 'off' });
  const slider = html('input', { type: 'range', 'aria-label': `${caption} slider`, autocomplete: 'off' });
  const label = html('label', { for: box.id }, html('b', {}, caption), ' ', html('span', { class: 'note' }, unit ?? ''));
  Object.assign(parameter, { box, slider, row: html('div', { class: 'parameter', 'data-name': name }, label, box, slider) });
  slider.oninput = () => changeValue(parameter, Number(slider.value));
  box.onchange = () => {
    const value = typedNumber(box.value);
    if (!Number.isFinite(value)) {
      refuse(box, `${caption} must be a number.`);
      return box.reportValidity();
    }
    changeValue(parameter, value);
    fitSlider(parameter);
  };
  return parameter.row;
}

/** Gives a slider round steps, a hundred or more. It reaches to a value that was typed beyond its ends. */
function fitSlider(parameter) {
  const { slider, value } = parameter, low = Math.min(parameter.low, value), high = Math.max(parameter.high, value);
  const step = Number(`1e${Math.floor(Math.log10((high - low) / 100))}`), onGrid = (end, round) => Number((round(end / step) * step).toPrecision(14));
  Object.assign(slider, { min: onGrid(low, Math.round), max: onGrid(high, Math.round), step });
  showValue(parameter);
}

function showValue({ name, value, initial, box, slider, row }) {
  box.value = value;
  box.setCustomValidity('');
  slider.value = value;
  row.classList.toggle('changed', value !== initial);
  row.classList.toggle('varied', varied.includes(name));
}

function changeValue(parameter, value) {
  parameter.value = value;
  showValue(parameter);
  announce(varied.includes(parameter.name) ? 'moved' : 'changed');
}

function showRanges() {
  for (const k of [0, 1]) {
    const parameter = parameters.get(varied[k]);
    byId(`vary-${k}`).value = parameter?.name ?? '';
    for (const end of ['low', 'high']) Object.assign(byId(`${end}-${k}`), { value: parameter?.[end] ?? '', hidden: !parameter }).setCustomValidity('');
  }
  byId('to-1').hidden = varied.length < 2;
  byId('vary-1').classList.toggle('alone', varied.length < 2);
  parameters.forEach(fitSlider);
}

function vary(names) {
  varied = names;
  showRanges();
  announce('changed');
}

function filterSliders() {
  const wanted = byId('filter').hidden ? '' : byId('filter').value.trim().toLowerCase();
  for (const { caption, row } of parameters.values()) row.hidden = !caption.toLowerCase().includes(wanted);
}

function listenToParameters() {
  for (const k of [0, 1]) {
    // Choosing the other axis's parameter exchanges the two.
    byId(`vary-${k}`).onchange = ({ target: { value } }) => {
      const names = [...varied];
      if (value === varied[1 - k]) names[1 - k] = varied[k];
      names[k] = value;
      vary(names.filter(Boolean));
    };
    const ends = [byId(`low-${k}`), byId(`high-${k}`)];
    for (const box of ends) {
      box.onchange = () => {
        const [low, high] = ends.map(end => typedNumber(end.value));
        if (!(low < high && Number.isFinite(high - low))) return say('status', refuse(box, 'Give two numbers, the smaller first.'));
        Object.assign(parameters.get(varied[k]), { low, high, isRangeChosen: true });
        vary(varied);
      };
    }
  }
  byId('restore').onclick = () => {
    for (const parameter of parameters.values()) parameter.value = parameter.initial;
    vary(varied);
  };
  byId('filter').oninput = filterSliders;
}
