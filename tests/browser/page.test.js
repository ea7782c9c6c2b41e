import assert from 'node:assert/strict';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { assertNear, diagram, markerOf, modelFile, numberAfter, pageTest, runCopied, saved, tableOf, windowOf } from './harness.js';

const MARKUP = '</script><img src=x onerror=alert(1)><!--';

// r' = r (p + w r² - r⁴), θ' = 1 + r². For w = 2: a Hopf point at p = 0, and cycles on p = r⁴ - 2r² that fold at p = -1, r = 1.
const model = modelFile('a<b>c.ode', `#: description ${MARKUP}
#: units t=ms, x=<i>mV
par p=0, w=2
s=x^2+y^2
x'=x*(p+w*s-s^2)-y*(1+s)
y'=y*(p+w*s-s^2)+x*(1+s)
`);
const bautin = diagram(model, '--vary', 'p=-2:3');
const plane = diagram(model, '--vary', 'p=-2:1', '--vary', 'w=-2:2');
const cascade = diagram('morris-lecar-sodium', '--vary', 'gNa=-20:5', '--doublings', '5');

// The equilibrium x = ln p, with a Hopf point at p = 1, in the middle of six decades.
const wide = diagram(modelFile('wide.ode', "par p=1\nx'=ln(p)-x\ny'=y*(p-1-y^2-z^2)-z\nz'=z*(p-1-y^2-z^2)+y\n"), '--vary', 'p=0.001:1000', '--no-cycles');

/** Bautin's page, with simulated dots at p = 1 and its cycles said to stop short at their last point. */
function dotted() {
  const path = `${bautin()}.dotted.html`;
  writeFileSync(path, readFileSync(bautin(), 'utf8').replace(/(id="data"[^>]*>)(.*)(?=<\/script>)/, (_, tag, text) => {
    const data = JSON.parse(text), cycles = data.branches.find(branch => !branch.equilibria);
    data.quantities[0].dots = [{ legend: 'chaotic (simulated)', colour: '#332288', columns: [{ p: 1, y: [3, 4] }] }];
    cycles.stops = [cycles.points.length - 1];
    return tag + JSON.stringify(data).replaceAll('<', '\\u003c');
  }));
  return path;
}

/** The page's scales, read off the two markers whose places are known. */
async function scalesOf(page) {
  const hopf = await markerOf(page, 'HB1'), fold = await markerOf(page, 'SNC1');
  return (p, x) => [hopf.x - p * (fold.x - hopf.x), hopf.y + x * (fold.y - hopf.y)];
}

async function toStoredOrbit(page) {
  if (await page.isHidden('#save-orbit')) await page.click('#orbit-note button');
}

pageTest('text from the model stays text', bautin, async page => {
  assert.equal(await page.textContent('#description'), MARKUP);
  assert.ok((await page.textContent('#model')).includes(MARKUP));
  assert.match(await page.textContent('#headline'), /^a<b>c, p from -2 to 3/);
  assert.match(await page.textContent('#command'), /continuation diagram .*--vary p=-2:3/);
  assert.ok((await page.locator('#plot .title').allTextContents()).includes('x (<i>mV)'));
  assert.equal(await page.locator('img, b, i').count(), 0);
});

pageTest('the drawn cycles lie on the exact curve', bautin, async page => {
  const pixel = await scalesOf(page), frame = await page.locator('#plot').boundingBox();
  const exact = Array.from({ length: 7001 }, (_, k) => (k - 3500) / 2000).map(r => pixel(r ** 4 - 2 * r ** 2, r));
  const paths = await page.locator('#plot path[stroke="#eb8200"]').evaluateAll(found => found.map(path => path.getAttribute('d')));
  const drawn = paths.flatMap(path => path.slice(1).split(/[ML]/)).map(pair => pair.split(' ').map(Number));
  assert.equal(paths.length, 4);
  assert.ok(drawn.length > 200);
  for (const [x, y] of drawn) assertNear(Math.min(...exact.map(([px, py]) => Math.hypot(px - frame.x - x, py - frame.y - y))), 0, 1);
});

pageTest('hovering and clicking show a cycle', bautin, async page => {
  const place = (await scalesOf(page))(1.5 ** 4 - 2 * 1.5 ** 2, -1.5);
  await page.mouse.move(...place);
  const tip = await page.textContent('#tip'), p = numberAfter(tip, 'p = '), square = 1 + Math.sqrt(1 + p), period = 2 * Math.PI / (1 + square);
  assert.match(tip, /: stable cycle/);
  assertNear(p, 0.5625, 0.4);
  assertNear(numberAfter(tip, 'period '), period, 1e-5);

  await page.mouse.click(...place);
  assert.equal(numberAfter(await page.textContent('#values'), 'p = '), p);
  assertNear(Math.log(numberAfter(`:${await page.textContent('#spectrum-values li')}`, ':')), 4 * square * (1 - square) * period, 1e-3);
  await toStoredOrbit(page);
  for (const id of ['orbit', 'course']) assert.ok((await page.locator(`#${id} .curve`).boundingBox()).height > 100);
});

pageTest('the mouse pans and zooms', bautin, async page => {
  const pixel = await scalesOf(page), fold = await markerOf(page, 'SNC1');
  const drag = async (from, to) => {
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to, { steps: 3 });
    await page.mouse.up();
  };
  const assertWindow = async (low, high) => (await windowOf(page)).forEach((end, i) => assertNear(end, [low, high][i], 0.02));

  await drag(pixel(0, 0.5), pixel(1, 0.5));
  await assertWindow(-3, 2);
  await page.click('#reset');
  await page.mouse.move(fold.x, fold.y);
  await page.mouse.wheel(0, -240);
  await page.waitForFunction(() => document.getElementById('x-low').value !== '-2');
  await assertWindow(-1.5, 1);
  await page.click('#reset');
  await page.keyboard.down('Shift');
  await drag(pixel(-1.2, 1.5), pixel(0.4, -0.2));
  await assertWindow(-1.2, 0.4);
});

pageTest('the keyboard reaches everything', bautin, async page => {
  for (let presses = 0; await page.evaluate(() => document.activeElement.id) !== 'plot'; presses++) {
    assert.ok(presses < 12);
    await page.keyboard.press('Tab');
  }
  await page.keyboard.press('ArrowRight');
  assert.deepEqual(await windowOf(page), [-1.5, 3.5]);
  await page.keyboard.press('+');
  assert.deepEqual(await windowOf(page), [-0.25, 2.25]);
  await page.keyboard.press('0');
  for (const key of 'ss') await page.keyboard.press(key);
  assert.match(await page.textContent('tr[aria-current]'), /^HB1.*subcritical/);
  assert.equal(await page.textContent('#spectrum-name'), 'Eigenvalues');
  assert.match(await page.textContent('#spectrum-values'), /\+ 1i.*− 1i/);
  await page.getByRole('button', { name: 'SNC1', exact: true }).press('Enter');
  assert.match(await page.textContent('#chosen'), /^SNC1/);
  assertNear(numberAfter(await page.textContent('#values'), 'period '), Math.PI, 1e-6);
});

pageTest('the vertical axis can be chosen', bautin, async page => {
  for (const [name, title] of [['y', 'y'], ['period', 'Period (ms)'], ['frequency', 'Frequency (Hz)']]) {
    await page.selectOption('#quantity', name);
    assert.equal(await page.locator('#plot .title').last().textContent(), title);
  }
  const fold = await markerOf(page, 'SNC1');
  const ticks = await page.locator('#plot .y-tick').evaluateAll(found => found.map(tick => [Number(tick.textContent), Number(tick.getAttribute('y')) - 4]));
  const [[a, ya], [b, yb]] = ticks, top = (await page.locator('#plot').boundingBox()).y;
  assertNear(a + (b - a) * (fold.y - top - ya) / (yb - ya), 1000 / Math.PI, 1);
  assert.deepEqual(await page.locator('#legend li').allTextContents(), ['stable cycle', 'unstable cycle']);
});

pageTest('the period-32 cascade can be resolved', cascade, async page => {
  assert.ok(statSync(cascade()).size < 3e6);
  const labelAt = value => page.locator('#table tr', { hasText: value }).getByRole('button').first().textContent();
  const fifth = await labelAt('-13.431985'), sixth = await labelAt(/-13\.43198(29|3\D)/);
  await page.getByRole('button', { name: `Zoom to ${sixth}`, exact: true }).click();
  const a = await markerOf(page, fifth), b = await markerOf(page, sixth);
  assert.ok(b.x - a.x > 100);
  assert.ok((await page.locator('#plot .label').allTextContents()).includes(sixth));
  assert.ok((await page.locator('#legend li').allTextContents()).includes('period 32'));
  assert.ok((await page.locator('#spectrum-values li').allTextContents()).some(text => /^−(1|0\.999\d*|1\.000\d*)$/.test(text)));
  const ticks = await page.locator('#plot .x-tick').allTextContents();
  assert.ok(ticks.length >= 3 && new Set(ticks).size === ticks.length);
});

pageTest('the cascade keeps its firing rate while its frequency halves', cascade, async page => {
  await page.selectOption('#quantity', 'firing rate');
  assert.equal(await page.locator('#plot .title').last().textContent(), 'Firing rate (Hz)');
  await page.locator('#table tr', { hasText: /-13\.43198(29|3\D)/ }).getByRole('button').first().click();
  const values = await page.textContent('#values');
  assert.match(values, /32 spikes a period/);
  assertNear(numberAfter(values, 'firing rate '), 32 * numberAfter(values, 'repeat frequency '), 1e-4);
  assert.match(await page.textContent('#verdict'), /^The diagram is (in)?complete/);
});

pageTest('a plane of two parameters works too', plane, async page => {
  assert.ok(await page.isHidden('#quantity'));
  assert.deepEqual((await page.locator('#legend li').allTextContents()).sort(),
    ['fold of cycles (SNC)', 'oscillation', 'rest', 'rest or oscillation', 'subcritical Hopf', 'supercritical Hopf']);
  const bautinPoint = await markerOf(page, 'GH1');
  await page.mouse.click(bautinPoint.x, bautinPoint.y);
  assert.match(await page.textContent('tr[aria-current]'), /^GH1/);
  assertNear(numberAfter(await page.textContent('#values'), 'w = '), 0, 1e-7);
  await page.mouse.move(bautinPoint.x, bautinPoint.y - 100);
  assert.match(await page.textContent('#tip'), /subcritical Hopf/);
});

pageTest('regions are shaded and named, and tell what is stable', plane, async page => {
  assert.deepEqual((await page.locator('.region-name').allTextContents()).sort(), ['oscillation', 'rest', 'rest or oscillation']);
  const bautinPoint = await markerOf(page, 'GH1');
  await page.mouse.move(bautinPoint.x + 100, bautinPoint.y);
  assert.equal(await page.textContent('#tip'), 'Region 2: oscillation');
  await page.mouse.click(bautinPoint.x - 60, bautinPoint.y - 180);
  assert.match(await page.textContent('#values'), /^rest or oscillation, 5.6% of the plane/);
  await page.fill('#x-low', '0.5');
  await page.press('#x-low', 'Enter');
  assert.deepEqual(await page.locator('.region-name').allTextContents(), ['oscillation']);
  await page.uncheck('#regions');
  assert.equal(await page.locator('.region').count(), 0);
});

pageTest('a cycle shows its phase response, and a fold says that it has none', bautin, async page => {
  // At p = 3 the cycle has r² = 3, attracts at the rate 24, and turns faster by 6 dr/r. So its phase is the angle plus dr/4r.
  await page.mouse.click(...(await scalesOf(page))(2.999, Math.sqrt(3)));
  assert.match(await page.textContent('#response-note'), /^The advance in time for a unit kick to x\.$/);
  const heights = [...(await page.getAttribute('#response .curve', 'd')).matchAll(/ ([\d.]+)/g)].map(match => Number(match[1]));
  const zero = Number((await page.getAttribute('#response .guide', 'd')).match(/ ([\d.]+)/)[1]);
  assertNear((zero - heights[0]) / (zero - Math.min(...heights)), 0.25 / Math.hypot(1, 0.25), 0.01);
  await page.click('td button:text-is("SNC1")');
  assert.match(await page.textContent('#response-note'), /infinite/);
  await page.click('td button:text-is("HB1")');
  assert.ok(await page.isHidden('#response-part'));
});

pageTest('simulated attractors are dots, and a short stop is a cross', dotted, async page => {
  const pixel = await scalesOf(page), frame = await page.locator('#plot').boundingBox();
  const places = async kind => [...(await page.getAttribute(`#plot .${kind}`, 'd')).matchAll(/M([\d.]+) ([\d.]+)/g)]
    .map(([, x, y]) => [frame.x + Number(x), frame.y + Number(y)]);
  const dots = await places('dots'), [corner] = await places('stop');
  assert.equal(dots.length, 2);
  dots.forEach((dot, i) => dot.forEach((found, side) => assertNear(found, pixel(1, 3 + i)[side], 1)));
  corner.forEach((found, side) => assertNear(found + 5, pixel(3, Math.sqrt(3))[side], 1));
  assert.deepEqual((await page.locator('#legend li').allTextContents()).slice(-2), ['chaotic (simulated)', 'branch stops short']);
});

pageTest('a range of several decades is drawn in logarithms', wide, async page => {
  const frame = await page.locator('#plot rect.frame').boundingBox(), ticks = () => page.locator('#plot .x-tick').allTextContents();
  assertNear((await markerOf(page, 'HB1')).x, frame.x + frame.width / 2, 1);
  assert.deepEqual((await ticks()).slice(0, 6), ['0.001', '0.01', '0.1', '1', '10', '100']);
  assert.deepEqual(await windowOf(page), [0.001, 1000]);
  for (const [low, high, some] of [[0.125, 8, '0.2'], [0.8, 1.25, '1.1']]) {
    for (const [id, value] of [['#x-low', low], ['#x-high', high]]) {
      await page.fill(id, String(value));
      await page.press(id, 'Enter');
    }
    const now = await page.locator('#plot rect.frame').boundingBox();
    assertNear((await markerOf(page, 'HB1')).x, now.x + now.width / 2, 1);
    assert.ok((await ticks()).includes(some), String(await ticks()));
  }
  await page.click('#reset');
});

const logistic = diagram(modelFile('logistic.ode', 'par r=2.5\nx(t+1)=r*x*(1-x)\ninit x=0.3\n'), '--vary', 'r=2.5:4');

pageTest('a map shows its points and multipliers', logistic, async page => {
  await page.getByRole('button', { name: 'PD2', exact: true }).click();
  assertNear(numberAfter(await page.textContent('#values'), 'r = '), 1 + Math.sqrt(6), 1e-9);
  assert.equal(await page.textContent('#spectrum-name'), 'Multipliers');
  assert.equal(await page.locator('#course circle').count(), 3);
  assert.doesNotMatch(await page.innerText('main'), /equilibri|frequency|firing/i);
});

// Besides x = 0, the equilibria lie on p = x² + 2x. They are negative beyond the branch point at p = 0, and fold at p = -1, x = -1.
const population = diagram(modelFile('population.ode', "par p=0\nx'=x*(p-2*x-x^2)\ny'=x-y\ninit x=1, y=1\n"), '--vary', 'p=-2:3');

// Circles of radius √p, on which the product lies within ±p/2.
const circles = diagram(modelFile('circles.ode', `par p=0
g=p-x^2-y^2
x'=g*x-y
y'=g*y+x
aux product=x*y
aux root=sqrt(x)
@ yp=product
`), '--vary', 'p=-1:2');

// The stable branch x = p, and far above it an unstable one on which nothing happens.
const idle = diagram(modelFile('idle.ode', "par p=0\nx'=(p-x)*(100-x)/100\n"), '--vary', 'p=0:1');

const heightsOf = async page => (await page.locator('#plot .y-tick').allTextContents()).map(text => Number(text.replace('−', '-')));

pageTest('unphysical solutions are drawn only on request', population, async page => {
  const grey = page.locator('#plot path[stroke="#afafaf"]'), fold = page.locator('circle[data-label="SN1"]');
  assert.deepEqual([await grey.count(), await fold.count(), await page.locator('#table tbody tr').count()], [0, 0, 1]);
  assert.equal(Math.min(...await heightsOf(page)), 0);
  assert.match(await page.textContent('#findings'), /where x is negative/);

  await page.check('#unphysical');
  assert.equal(await grey.count(), 2);
  assert.equal(Math.min(...await heightsOf(page)), -3);
  assert.ok((await page.locator('#legend li').allTextContents()).includes('unphysical, stable'));
  const { x, y } = await markerOf(page, 'SN1');
  await page.mouse.click(x, y);
  assert.match(await page.textContent('#values'), /outside the physical domain/);
  assertNear(numberAfter(await page.textContent('#values'), 'x = '), -1, 1e-6);
});

pageTest('an output is the first axis and has a time course', circles, async page => {
  assert.ok(await page.isHidden('#unphysical'));
  assert.equal(await page.inputValue('#quantity'), 'product');
  assert.deepEqual([Math.min(...await heightsOf(page)), Math.max(...await heightsOf(page))], [-1, 1]);
  await page.focus('#plot');
  for (const key of 'bbnnnnnnnnnn') await page.keyboard.press(key);
  const values = await page.textContent('#values');
  assertNear(numberAfter(values, 'product from '), -numberAfter(values, 'p = ') / 2, 1e-5);
  await toStoredOrbit(page);
  await page.selectOption('#orbit-y', 'root');
  assert.match(await page.textContent('#orbit-note'), /root is not finite/);
  await page.selectOption('#orbit-y', 'product');
  assert.ok((await page.locator('#course .title').allTextContents()).includes('product'));
});

pageTest('an idle branch far away does not set the height', idle, async page => {
  assert.match(await page.textContent('#headline'), /2 branches/);
  assert.equal(Math.max(...await heightsOf(page)), 1);
});

const morrisLecar = diagram('morris-lecar');
const modesOf = page => page.locator('#spectrum .mode').evaluateAll(dots => dots.map(dot => ['cx', 'cy', 'fill'].map(name => dot.getAttribute(name))));

pageTest('the eigenvalues of a Hopf point lie on the imaginary axis', morrisLecar, async page => {
  await page.click('td button:text-is("HB1")');
  const axis = numberAfter(await page.getAttribute('#spectrum .guide', 'd'), 'M'), modes = await modesOf(page);
  assert.deepEqual(modes.map(([x, , fill]) => [Number(x), fill]), [[axis, '#1a1a1a'], [axis, '#1a1a1a']]);
  assert.deepEqual(await page.locator('#spectrum-values li').allTextContents(), ['0 + 0.07978i', '0 − 0.07978i']);
  assert.deepEqual(await page.locator('#spectrum .x-tick').allTextContents(), ['−0.1', '0', '0.1']);
});

pageTest('the unit circle is round, and a fold of cycles has a multiplier on it', morrisLecar, async page => {
  for (const width of [1400, 900]) {
    await page.setViewportSize({ width, height: 900 });
    await page.click('td button:text-is("SNC1")');
    const circle = await page.locator('#spectrum .guide').boundingBox(), mode = await page.locator('#spectrum .mode').boundingBox();
    const heights = await page.locator('#spectrum .y-tick').evaluateAll(ticks => ticks.map(tick => Number(tick.getAttribute('y'))));
    assertNear(circle.width, circle.height, 0.1);
    assertNear(circle.height, heights[0] - heights[2], 5);
    assertNear(mode.x + mode.width / 2, circle.x + circle.width, 2.5);
  }
});

pageTest('the figure and an orbit are saved without a server', bautin, async page => {
  await page.click('td button:text-is("SNC1")');
  const { header, rows } = tableOf(await saved(page, '#save-orbit'));
  assert.deepEqual(header, ['t', 'x', 'y', 'p']);
  assertNear(rows.at(-1)[0], Math.PI, 1e-4);
  for (const [, x, y] of rows) assertNear(Math.hypot(x, y), 1, 1e-4);

  const figure = await page.evaluate(text => {
    const root = new DOMParser().parseFromString(text, 'image/svg+xml');
    const dashes = [...root.querySelectorAll('path[stroke="rgb(235, 130, 0)"]')].map(path => path.getAttribute('stroke-dasharray'));
    return { words: [...root.querySelectorAll('text')].map(words => words.textContent), dashes: [...new Set(dashes)].sort() };
  }, String((await saved(page, '[data-kind="svg"]')).content));
  for (const words of ['HB1', 'x (<i>mV)', 'unstable cycle']) assert.ok(figure.words.includes(words), String(figure.words));
  assert.deepEqual(figure.dashes, ['6, 4', 'none']);
});

pageTest('the copied commands draw the view', bautin, async page => {
  await page.selectOption('#quantity', 'frequency');
  await page.click('#zoom-in');
  const { commands, folder } = await runCopied(page);
  assert.match(commands, /\ncontinuation plot out --show frequency --x-range -0\.75:1\.75 --y-range [\d.]+:[\d.]+ --out figure\.pdf$/);
  assert.match(readFileSync(`${folder}/figure.pdf`, 'latin1'), /^%PDF/);
});
