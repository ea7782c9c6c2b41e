// What is shown, run and saved must be the very solution that was clicked.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { assertNear, diagram, exploreTest, modelFile, numberAfter, pageTest, runIn, saved, settled, tableOf } from './harness.js';
import { bautin, boxOf, clickAt, enter, pressLabel } from './steps.js';

const savedBautin = diagram(...bautin);

/** The square of the radius of Bautin's stable or unstable cycle. */
const squareAt = (p, isStable) => 1 + (isStable ? 1 : -1) * Math.sqrt(1 + p);

const valueOf = async (page, words) => numberAfter(await page.textContent('#values'), words);

/** Checks that a table holds a circle with this square of the radius, and gives its last row. */
function assertCircle({ rows }, square, tolerance) {
  for (const [, x, y] of rows) assertNear(x * x + y * y, square, tolerance);
  return rows.at(-1);
}

/** Goes along the selected branch to a cycle that the page lacks. */
async function stepToLacking(page, isStable) {
  const wanted = `: ${isStable ? '' : 'un'}stable cycle`;
  for (let steps = 0; !(await page.textContent('#chosen')).endsWith(wanted) || await page.isVisible('#save-orbit'); steps++) {
    assert.ok(steps < 100);
    await page.press('#plot', 'n');
  }
}

pageTest('a cycle without a stored orbit shows none, and says how to get it', savedBautin, async page => {
  const folder = dirname(savedBautin());
  for (const key of 'bbnnnnnnnn') await page.press('#plot', key);

  // Both have p < 0, where there are two cycles for the command to choose from.
  for (const isStable of [false, true]) {
    await stepToLacking(page, isStable);
    const p = await valueOf(page, 'p = ');
    assert.ok(p < 0);
    assert.equal(await page.locator('#orbit .curve, #course .curve, #response .curve').count(), 0);
    runIn(folder, await page.textContent('#orbit-note code'));
    const { rows } = tableOf({ content: readFileSync(join(folder, 'cycle', 'prc.csv')) });
    assertCircle({ rows: rows.map(row => row.slice(1)) }, squareAt(p, isStable), 1e-5);
  }

  // Further from the fold, the nearest cycle with an orbit is a stable one too.
  for (const key of 'nnnn') await page.press('#plot', key);
  await stepToLacking(page, true);
  const lacking = await valueOf(page, 'p = ');
  await page.click('#orbit-note button');
  const p = await valueOf(page, 'p = '), file = await saved(page, '#save-orbit');
  assert.notEqual(p, lacking);
  assert.match(file.name, /^orbit_\w+_p=/);
  assertNear(numberAfter(file.name, 'p='), p, 1e-10);
  assertNear(assertCircle(tableOf(file), squareAt(p, true), 1e-3)[3], p, 1e-10);
});

pageTest('a click between two points says which it gives', savedBautin, async page => {
  const points = JSON.parse(readFileSync(savedBautin().replace(/html$/, 'json'))).branches[0].points.map(point => point.parameters.p);
  const [from, to] = points.slice(1).map((p, k) => [points[k], p]).sort((a, b) => Math.abs(b[1] - b[0]) - Math.abs(a[1] - a[0]))[0];
  const clicked = from + 0.3 * (to - from);
  await clickAt(page, '#plot', clicked, 0);
  assertNear(await valueOf(page, 'p = '), from, 1e-9);
  assertNear(await valueOf(page, 'nearest to the click at p = '), clicked, 0.01);
});

exploreTest('a click between two points gives the solution at that value', bautin, async page => {
  await clickAt(page, '#plot', 1.234, 0);
  await settled(page);
  const p = await valueOf(page, 'p = ');
  assertNear(p, 1.234, 0.02);
  assert.equal(await page.textContent('#solution-name'), `At p = ${p}`);
  assert.equal(await page.textContent('#spectrum-values li'), `${p} + 1i`);

  for (const [clicked, isStable] of [[1.7, true], [-0.4, false]]) {
    await clickAt(page, '#plot', clicked, Math.sqrt(squareAt(clicked, isStable)));
    await settled(page);
    const at = await valueOf(page, 'p = '), square = squareAt(at, isStable), orbit = await saved(page, '#save-orbit');
    assertNear(at, clicked, 0.02);
    assert.equal(orbit.name, `orbit_branch2_p=${at}.csv`);
    const [period, , , named] = assertCircle(tableOf(orbit), square, 1e-5);
    assertNear(period, 2 * Math.PI / (1 + square), 1e-6);
    assert.equal(named, at);
    assert.ok(await page.isVisible('#response .curve'));
  }

  // The run lasts eight periods of the unstable cycle, not of the stable one beside it, whichever variable is shown.
  await page.selectOption('#solution-shown', 'y');
  await settled(page);
  const at = await valueOf(page, 'p = '), run = await saved(page, '#save-course'), [end, , , named] = tableOf(run).rows.at(-1);
  assertNear(end, 8 * 2 * Math.PI / (1 + squareAt(at, false)), 0.5);
  assert.deepEqual([end, named, run.name], [Number(await page.getAttribute('#duration', 'placeholder')), at, `trajectory_p=${at}.csv`]);
});

exploreTest('every cycle on a curve in a plane has its own orbit', [...bautin, '--vary', 'w=-1:2', '--no-search'], async page => {
  await clickAt(page, '#plot', -0.25, 1);
  for (let steps = 0; steps < 4; steps++) {
    await settled(page);
    const w = await valueOf(page, 'w = ');
    assertCircle(tableOf(await saved(page, '#save-orbit')), w / 2, 1e-5);
    assert.match(await page.textContent('#response-note'), /infinite/);
    await page.press('#plot', 'n');
  }
});

// A circular cycle, beside a pool that is conserved: a + b = 3. The pool only listens, and so does z.
const pooled = [modelFile('pooled.ode', `par p=1
a'=b-(1+x^2)*a
b'=(1+x^2)*a-b
x'=x*(p-x^2-y^2)-y
y'=y*(p-x^2-y^2)+x
z'=x*y-z
init a=1, b=2, x=0.5
`), '--vary', 'p=0.5:2'];

exploreTest('with a conserved total, a response and a start say what they are', pooled, async page => {
  while (!(await page.textContent('#chosen')).endsWith('cycle')) await page.press('#plot', 'b');
  await settled(page);
  for (const [name, responds] of [['a', false], ['b', false], ['z', false], ['x', true]]) {
    await page.selectOption('#orbit-y', name);
    assert.equal(await page.isVisible('#response .curve'), responds);
    assert.match(await page.textContent('#response-note'), /conserves a total.*each kick is taken from/);
  }

  async function startFrom(other, ...values) {
    await page.selectOption('#solution-other', other);
    await settled(page);
    await clickAt(page, '#solution-plane', ...values);
    await settled(page);
    return tableOf(await saved(page, '#save-course')).rows[0];
  }

  // While b is not shown it makes up the total. With both shown, the click cannot keep the total, and the page says so.
  const [, a, b, x] = await startFrom('x', 1.4, 0.3);
  assertNear(a, 1.4, 0.01);
  assertNear(x, 0.3, 0.02);
  assertNear(a + b, 3, 1e-9);
  assert.doesNotMatch(await page.textContent('#solution-note'), /conserved/);
  const [, first, second] = await startFrom('b', 1.4, 1.7);
  assertNear(first, 1.4, 0.01);
  assertNear(second, 1.7, 0.01);
  assertNear(numberAfter(await page.textContent('#solution-note'), 'a + b is '), first + second, 1e-3);
});

// The damped pendulum under a torque: its curve of loops ends on the fold at I = 1, in a saddle-node loop.
const pendulum = diagram(modelFile('pendulum.ode', "par I=0.5, g=0.5\nx'=y\ny'=I-sin(x)-g*y\n"), '--vary', 'I=0.2:1.2', '--vary', 'g=0.3:1.5');

pageTest('a loop has no finite period', pendulum, async page => {
  await pressLabel(page, 'SNL1');
  assertNear(await valueOf(page, 'I = '), 1, 1e-6);
  assert.match(await page.textContent('#values'), /period infinite, frequency 0/);
  assert.match(await page.textContent('#orbit-note'), /infinite time/);
});

const logistic = [modelFile('map.ode', 'par r=2.5\nx(t+1)=r*x*(1-x)\ninit x=0.3\n'), '--vary', 'r=1.5:2.9'];

exploreTest('a fixed point between two computed ones is solved for', logistic, async page => {
  await clickAt(page, '#plot', 2.222, 1 - 1 / 2.222);
  await settled(page);
  const r = await valueOf(page, 'r = ');
  assertNear(r, 2.222, 0.005);
  assertNear(await valueOf(page, 'x = '), 1 - 1 / r, 1e-6);
  await enter(page, boxOf('r'), 2);
  assert.match(await page.textContent('#solution-note'), /^From the same state as before/);
});
