import assert from 'node:assert/strict';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertNear, exploreTest, markerOf, modelFile, numberAfter, runCopied, saved, settled, tableOf, windowOf } from './harness.js';
import { bautin, bautinText, boxOf, clickIn, enter, legendOf, placeOf, sliderOf, type } from './steps.js';

exploreTest('boxes and sliders move the diagram', bautin, async page => {
  assert.deepEqual(await page.locator('.parameter b').allTextContents(), ['p', 'w', 'c']);
  assertNear(await placeOf(page, 'SNC1'), -1, 1e-6);
  await enter(page, boxOf('c'), '1,5');
  assertNear(await placeOf(page, 'HB1'), 1.5, 1e-6);
  assert.equal(await page.inputValue(sliderOf('c')), '1.5');

  const track = await page.locator(sliderOf('w')).boundingBox(), height = track.y + track.height / 2;
  await page.mouse.move(track.x + track.width / 2, height);
  await page.mouse.down();
  await page.mouse.move(track.x + 0.8 * track.width, height, { steps: 20 });
  await page.mouse.up();
  await settled(page);
  const w = Number(await page.inputValue(boxOf('w')));
  assertNear(w, 3.2, 0.2);
  assertNear(await placeOf(page, 'SNC1'), 1.5 - w * w / 4, 1e-6);

  await page.click('#restore');
  await settled(page);
  assertNear(await placeOf(page, 'SNC1'), -1, 1e-6);
  await enter(page, boxOf('w'), 'two');
  assert.equal(await page.locator(boxOf('w')).evaluate(box => box.validationMessage), 'w must be a number.');
});

exploreTest('equilibria come first, and stale work is withdrawn', bautin, async page => {
  const isWhole = request => request.url().includes('/diagram?') && !request.postDataJSON().equilibriaOnly;
  await page.route('**/diagram?*', route => (isWhole(route.request()) && route.request().postData().includes('0.25') ? undefined : route.continue()));
  const [held] = await Promise.all([page.waitForRequest(isWhole), type(page, boxOf('c'), 0.25)]);
  assertNear(await placeOf(page, 'HB1'), 0.25, 1e-6);
  assert.deepEqual((await legendOf(page)).sort(), ['stable equilibrium', 'unstable equilibrium']);
  assert.ok(await page.locator('#plot .former').count() > 0);
  assert.equal(await page.textContent('#verdict'), 'Equilibria only, so far.');
  assert.equal(await page.textContent('#findings'), '');
  assert.equal(await page.locator('#saving button:enabled').count(), 0);

  await Promise.all([page.waitForEvent('requestfailed', request => request === held), enter(page, boxOf('c'), 1)]);
  assertNear(await placeOf(page, 'SNC1'), 0, 1e-6);
  assert.equal(await page.locator('#plot .former').count(), 0);
});

exploreTest('the axis, the zoom and a special point outlast a change', bautin, async page => {
  await page.selectOption('#quantity', 'period');
  await type(page, '#x-high', 1);
  await page.click('td button:text-is("SNC1")');
  await enter(page, boxOf('w'), 1);
  assert.equal(await page.inputValue('#quantity'), 'period');
  assert.deepEqual(await windowOf(page), [-2, 1]);
  assertNear(numberAfter(await page.textContent('#values'), 'period '), 2 * Math.PI / 1.5, 1e-5);
  await page.waitForSelector('#orbit .curve');
});

exploreTest('a tip does not outlast its diagram', bautin, async page => {
  const hopf = await markerOf(page, 'HB1');
  await page.mouse.move(hopf.x, hopf.y);
  assert.match(await page.innerText('#tip:visible'), /^HB1/);
  await enter(page, boxOf('c'), 1);
  assert.ok(await page.isHidden('#tip'));
});

exploreTest('another parameter or range can be varied', bautin, async page => {
  await enter(page, '#high-0', 5);
  assert.deepEqual(await windowOf(page), [-2, 5]);
  await enter(page, boxOf('p'), -0.5);
  await page.selectOption('#vary-0', 'w');
  await settled(page);
  assert.deepEqual(await windowOf(page), [0, 4]);
  assertNear(await placeOf(page, 'SNC1'), Math.SQRT2, 1e-6);
  await type(page, '#low-0', 7);
  assert.equal(await page.textContent('#status'), 'Give two numbers, the smaller first.');
});

exploreTest('a click gives the time course and the phase plane', bautin, async page => {
  const lastRadius = async () => Math.hypot(...tableOf(await saved(page, '#save-course')).rows.at(-1).slice(1, 3));

  // At p = -0.75 rest and the cycle r² = 1.5 are both stable, and the cycle r² = 0.5 lies between them.
  await clickIn(page, '#plot', 0.25, 0.57);
  assertNear(Number(await page.inputValue(boxOf('p'))), -0.75, 0.02);
  await enter(page, boxOf('p'), -0.75);
  assert.equal(await page.textContent('#solution-name'), 'At p = −0.75');
  const legend = await legendOf(page, 'solution-legend');
  for (const entry of ['x nullcline', 'y nullcline', 'stable cycle', 'unstable cycle', 'stable focus']) assert.ok(legend.includes(entry), String(legend));
  assertNear(await lastRadius(), 0, 1e-4);

  await clickIn(page, '#solution-plane', 0.97, 0.97);
  assertNear(await lastRadius(), Math.sqrt(1.5), 1e-6);
  assertNear(numberAfter(await page.textContent('#solution-note'), 'period of '), 2 * Math.PI / 2.5, 1e-3);
  await enter(page, boxOf('c'), -0.75);
  assertNear(await lastRadius(), Math.SQRT2, 1e-6);
  await enter(page, '#duration', 3);
  assert.equal(tableOf(await saved(page, '#save-course')).rows.at(-1)[0], 3);
});

exploreTest('a click in a plane gives the slice through it', bautin, async page => {
  await page.selectOption('#vary-1', 'w');
  await settled(page);
  await enter(page, '#low-1', -2);
  assert.ok((await legendOf(page)).includes('fold of cycles (SNC)'));
  await clickIn(page, '#plot', 0.7, 0.6);
  const w = Number(await page.inputValue(boxOf('w')));
  assertNear(w, 1.6, 0.05);
  assert.equal(await page.textContent('#slice-name'), `at w = ${w}`);
  assert.deepEqual((await page.locator('#slice .label').allTextContents()).sort(), ['HB1', 'SNC1']);

  await page.selectOption('#along', 'w');
  await settled(page);
  assert.match(await page.locator('#slice .title').first().textContent(), /^w/);
  await page.selectOption('#along', 'p');
  await page.click('#enter-slice');
  await settled(page);
  assertNear(await placeOf(page, 'SNC1'), -w * w / 4, 1e-6);
  assert.ok(await page.isHidden('#slice-part') && await page.isVisible('#solution-part'));
});

const edited = modelFile('edited.ode', bautinText(2));

exploreTest('a saved file is read again, and its errors are shown', [edited, '--vary', 'p=-2:3'], async page => {
  await enter(page, boxOf('c'), 1);
  writeFileSync(edited, bautinText(2).replace('s=x^2', 's=<b>x^2'));
  await page.waitForSelector('#problems pre:has-text("line 2")');
  assert.equal(await page.locator('#problems b').count(), 0);
  await enter(page, boxOf('c'), 2);
  assertNear(await placeOf(page, 'SNC1'), 1, 1e-6);

  // Many editors save by renaming. The file's new value of w wins, and the page's value of c stays.
  renameSync(modelFile('edited.tmp', bautinText(1, ', extra=7')), edited);
  await page.waitForSelector(boxOf('extra'));
  await settled(page);
  assert.equal(await page.textContent('#problems'), '');
  assertNear(await placeOf(page, 'SNC1'), 1.75, 1e-6);
});

const renamed = modelFile('renamed.ode', bautinText(2));

exploreTest('an option whose name has left the file is left out', [renamed, '--vary', 'p=-2:3', '--set', 'w=1', '--set', 'c=1'], async page => {
  writeFileSync(renamed, bautinText(2).replaceAll(/\bw\b/g, 'gain'));
  await page.waitForSelector(boxOf('gain'));
  await settled(page);
  assert.match(await page.textContent('#problems'), /^--set w=1 is left out/);
  assertNear(await placeOf(page, 'SNC1'), 1 - 2 * 2 / 4, 1e-6);
  assert.match((await runCopied(page)).commands, /renamed\.ode --set c=1 --vary/);

  writeFileSync(renamed, bautinText(2));
  await page.waitForSelector(boxOf('w'));
  await settled(page);
  assert.equal(await page.textContent('#problems'), '');
  assertNear(await placeOf(page, 'SNC1'), 1 - 1 / 4, 1e-6);
});

exploreTest('a comma that may part the thousands is not guessed at', bautin, async page => {
  for (const box of [boxOf('c'), '#high-0', '#x-high']) {
    await type(page, box, '1,000');
    assert.match(await page.locator(box).evaluate(input => input.validationMessage), /^Write 1000 or 1\.000/);
  }
  assert.match(await page.textContent('#command'), /\.ode' --vary p=-2:3\ncontinuation plot out --out/);
  await enter(page, boxOf('c'), '0,125');
  assertNear(await placeOf(page, 'HB1'), 0.125, 1e-6);
});

// A species is made at the rate k1 and lost at the rate k2 times itself, in a compartment that is listed first.
const reaction = (id, side, rate) => `<reaction id="${id}" reversible="false">
  <listOf${side}><speciesReference species="s1"/></listOf${side}>
  <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>cell</ci>${rate}</apply></math></kineticLaw></reaction>`;
const spares = Array.from({ length: 16 }, (_, k) => `<parameter id="spare${k}" value="1"/>`).join('');
const sbml = modelFile('turnover.xml', `<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
<listOfCompartments><compartment id="cell" size="1"/></listOfCompartments>
<listOfSpecies><species id="s1" name="Cyclin" compartment="cell" initialConcentration="1"/></listOfSpecies>
<listOfParameters>${spares}<parameter id="k1" name="Synthesis" value="3"/><parameter id="k2" name="Decay" value="2"/></listOfParameters>
<listOfReactions>${reaction('made', 'Products', '<ci>k1</ci>')}${reaction('lost', 'Reactants', '<ci>k2</ci><ci>s1</ci>')}</listOfReactions>
</model></sbml>`);

exploreTest('an SBML model goes by its names, and starts with a parameter that matters', [sbml], async page => {
  assert.equal(await page.textContent('#vary-0 option:checked'), 'Synthesis [k1]');
  assert.equal(await page.textContent('#quantity option:checked'), 'Cyclin [s1]');
  for (const sought of ['deca', 'K2']) {
    await page.fill('#filter', sought);
    assert.deepEqual(await page.locator('.parameter:visible b').allTextContents(), ['Decay [k2]']);
  }
  await enter(page, boxOf('k2'), 4);
  await clickIn(page, '#plot', 0.5, 0.5);
  const values = await page.textContent('#values');
  assertNear(numberAfter(values, 'Cyclin [s1] = '), numberAfter(values, 'Synthesis [k1] = ') / 4, 1e-6);
});

exploreTest('what is saved is what the copied commands give', [...bautin, '--set', 'c=0.1', '--set', 'w=1.5', '--doublings', '2'], async page => {
  await enter(page, boxOf('c'), 0.5);
  await page.selectOption('#quantity', 'amplitude of y');
  await type(page, '#x-low', -1);
  await page.uncheck('#labels');
  const { commands, folder } = await runCopied(page);
  assert.match(commands, /a cell\.ode' --set w=1\.5 --doublings 2 --set c=0\.5 --vary p=-2:3\n/);
  assert.match(commands, /\ncontinuation plot out --show amplitude --variable y --x-range -1:3 --no-labels --out figure\.pdf$/);
  assert.deepEqual((await saved(page, '[data-kind="json"]')).content, readFileSync(join(folder, 'out', 'diagram.json')));
  const withoutView = html => String(html).replace(/^<script id="opening".*$/m, '');
  assert.equal(withoutView((await saved(page, '[data-kind="html"]')).content), withoutView(readFileSync(join(folder, 'out', 'diagram.html'))));
  assert.deepEqual((await saved(page, '[data-kind="pdf"]')).content, readFileSync(join(folder, 'figure.pdf')));
  for (const [kind, start] of [['png', /^.PNG/], ['svg', /<svg /]]) {
    const { name, content } = await saved(page, `[data-kind="${kind}"]`);
    assert.equal(name, `figure.${kind}`);
    assert.match(content.toString('latin1'), start);
  }

  await page.click('td button:text-is("SNC1")');
  const { header, rows } = tableOf(await saved(page, '#save-orbit'));
  assert.deepEqual(header, ['t', 'x', 'y', 'p']);
  assertNear(rows.at(-1)[0], 2 * Math.PI / 1.75, 1e-7);
  for (const [, x, y] of rows) assertNear(x * x + y * y, 0.75, 1e-6);
});

exploreTest('a larger model is projected', ['hodgkin-huxley', '--no-search', '--doublings', '0'], async page => {
  const hopf = await markerOf(page, 'HB2');
  await page.mouse.click(hopf.x, hopf.y);
  await enter(page, boxOf('I'), 50);
  await page.selectOption('#solution-other', 'n');
  await settled(page);
  assert.deepEqual(await page.locator('#solution-plane .title').allTextContents(), ['V (mV)', 'n']);
  assert.deepEqual(await legendOf(page, 'solution-legend'), ['start', 'equilibrium, not stable']);
});

// A Hopf normal form drives a chain of 140 compartments. Of so large a model, only the leading modes are stored.
const chain = modelFile('chain.ode', `par p=0
x'=x*(p-x^2-y^2)-y
y'=y*(p-x^2-y^2)+x
u0'=x-2*u0+u1
u[1..138]'=u[j-1]-(2+[j]/4)*u[j]+u[j+1]
u139'=u138-40*u139
`);

exploreTest('a large model shows its leading modes', [chain, '--vary', 'p=-1:1', '--no-search'], async page => {
  const assertLeading = async name => {
    const heading = await page.textContent('#spectrum-name'), count = numberAfter(heading, 'the leading ');
    assert.ok(heading.startsWith(name) && count > 0 && count < 141, heading);
    assert.equal(await page.locator('#spectrum-values li').count(), count);
    assert.doesNotMatch(await page.innerHTML('aside'), /NaN|undefined/);
  };
  await page.click('td button:text-is("HB1")');
  await assertLeading('Eigenvalues');
  assert.deepEqual(await page.locator('#spectrum-values .critical').allTextContents(), ['0 + 1i', '0 − 1i']);

  await page.focus('#plot');
  const kinds = new Set();
  for (const key of 'nnnnnnnnbnnnnnnnnbnnnnnnnn') {
    await page.keyboard.press(key);
    const isCycle = (await page.textContent('#chosen')).endsWith('cycle');
    await assertLeading(isCycle ? 'Floquet multipliers' : '');
    kinds.add(isCycle);
  }
  assert.equal(kinds.size, 2);
  await settled(page);
  assert.equal(await page.textContent('#problems'), '');
});

exploreTest('a map has iterates', [modelFile('map.ode', 'par r=2.5\nx(t+1)=r*x*(1-x)\ninit x=0.3\n'), '--vary', 'r=2.5:3.5'], async page => {
  assert.ok(await page.isHidden('#vary-1'));
  await enter(page, boxOf('r'), 3.2);
  assert.match(await page.textContent('#solution-note'), /period of 2\./);
  assert.ok(await page.isHidden('#solution-other'));
  assert.equal((await page.getAttribute('#solution-course .dots', 'd')).match(/M/g).length, 101);
});

// A leak that is driven by sin t has no equilibria to show first.
const forced = modelFile('forced.ode', "par a=1, k=1\nx'=-k*x+a*sin(t)\n");

exploreTest('a forced model needs no equilibria', [forced, '--vary', 'a=1:2'], async page => {
  assert.deepEqual(await legendOf(page), ['stable cycle']);
  assert.equal(await page.textContent('#problems'), '');
  await clickIn(page, '#plot', 0.5, 0.5);
  assertNear(numberAfter(await page.textContent('#solution-note'), 'period of '), 2 * Math.PI, 1e-3);
});

exploreTest('the page says why it has no diagram, and when the program has ended', bautin, async (page, server) => {
  await type(page, '#low-0', 2.99999999999999);
  await page.waitForSelector('#status[data-state="failed"]');
  assert.match(await page.textContent('#problems'), /too narrow for double precision/);
  await enter(page, '#low-0', -2);
  assert.equal(await page.textContent('#problems'), '');
  await server.stop();
  await page.waitForSelector('#problems pre:has-text("The program does not answer")');
});
