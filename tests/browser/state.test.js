// What a page keeps through a reload, Back, a restart, a second tab and being saved.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { assertNear, diagram, exploreTest, modelFile, numberAfter, pageTest, saved, settled, tableOf, windowOf } from './harness.js';
import { explore } from './server.js';
import { bautin, boxOf, clickAt, clickIn, enter, placeOf, pressLabel, type } from './steps.js';

const addressHas = (page, text) => page.waitForFunction(part => location.hash.includes(part), text);

async function chooseView(page) {
  await page.selectOption('#quantity', 'period');
  await type(page, '#x-high', 1);
  await page.uncheck('#labels');
  await pressLabel(page, 'SNC1');
}

async function assertView(page) {
  assert.equal(await page.inputValue('#quantity'), 'period');
  assert.equal(await page.locator('#plot .title').last().textContent(), 'Period');
  assert.deepEqual(await windowOf(page), [-2, 1]);
  assert.equal(await page.locator('#plot .label').count(), 0);
  assert.match(await page.textContent('#chosen'), /^SNC1/);
}

async function leaveAndComeBack(page) {
  await page.goto('about:blank');
  await page.goBack();
}

pageTest('a saved page keeps its view in its address', diagram(...bautin), async page => {
  await chooseView(page);
  await addressHas(page, 'point=SNC1');
  await page.reload();
  await assertView(page);
  await leaveAndComeBack(page);
  await assertView(page);

  // The view of a diagram over another range is not taken for this one's.
  await Promise.all([page.waitForEvent('load'), page.evaluate(() => { location.hash = location.hash.replace('p=-2:3', 'p=-2:4'); })]);
  assert.deepEqual([await windowOf(page), await page.inputValue('#quantity')], [[-2, 3], 'x']);
});

exploreTest('values, view and run outlast a reload, Back and a restart', bautin, async (page, server) => {
  await enter(page, boxOf('c'), 0.5);
  await chooseView(page);
  await settled(page);
  await clickIn(page, '#solution-plane', 0.8, 0.7);
  await enter(page, '#duration', 7);
  await addressHas(page, 'duration=7');
  const run = await saved(page, '#save-course');
  async function assertKept() {
    await settled(page);
    assertNear(await placeOf(page, 'SNC1'), -0.5, 1e-6);
    await assertView(page);
    assert.deepEqual(await saved(page, '#save-course'), run);
  }

  await page.reload();
  await assertKept();
  await leaveAndComeBack(page);
  await assertKept();

  await server.stop();
  const next = await explore(process.env.CONTINUATION, ...bautin);
  try {
    await Promise.all([page.waitForURL(url => url.href.startsWith(next.url)), type(page, '#new-address', next.url)]);
    await assertKept();
  } finally {
    await next.stop();
  }
});

exploreTest('an address gives the cycle that was clicked, and says what does not fit', bautin, async page => {
  await clickAt(page, '#plot', 1.25, Math.sqrt(2.5));
  await settled(page);
  await addressHas(page, 'run=point');
  const values = await page.textContent('#values');
  await Promise.all([page.waitForEvent('load'), page.evaluate(() => { location.hash += '&set=gone=1&set=c=many'; })]);
  await settled(page);
  assert.equal(await page.textContent('#values'), values);
  assert.match(await page.textContent('#solution-note'), /^From the cycle that was clicked/);
  assert.match(await page.textContent('#problems'), /gone=1, c=many/);
});

exploreTest('the page that is saved opens at the same view', bautin, async page => {
  await chooseView(page);
  await page.goto(pathToFileURL(modelFile('saved.html', (await saved(page, '[data-kind="html"]')).content)).href);
  await assertView(page);
});

exploreTest('work in a second tab leaves the first its diagram', [...bautin, '--no-search'], async (page, server) => {
  const other = await page.context().newPage();
  await other.goto(server.url);
  for (let k = 1; k <= 6; k++) await enter(other, boxOf('c'), k / 10);
  await page.bringToFront();
  await pressLabel(page, 'SNC1');
  await page.waitForSelector('#orbit .curve, #problems pre');
  assert.equal(await page.textContent('#problems'), '');
  assertNear(tableOf(await saved(page, '#save-orbit')).rows[0][3], -1, 1e-6);
  assertNear(numberAfter(await page.textContent('#values'), 'period '), Math.PI, 1e-6);
});
