// The pages on a phone's screen, and their long lists.
import assert from 'node:assert/strict';
import { diagram, exploreTest, markerOf, modelFile, pageTest, settled } from './harness.js';
import { bautin, pressLabel } from './steps.js';

const PHONE = { width: 390, height: 660 };

async function assertOnScreen(page, selector) {
  const { y, height } = await page.locator(selector).boundingBox();
  assert.ok(y >= -1 && y + height <= PHONE.height + 1, `${selector} is from ${y} to ${y + height}`);
}

async function assertFitsPhone(page, whenDone) {
  await page.setViewportSize(PHONE);
  await page.waitForFunction(width => document.querySelector('#plot .frame').getBoundingClientRect().right < width, PHONE.width);
  await page.locator('#plot').scrollIntoViewIfNeeded();
  const { x, y } = await markerOf(page, 'SNC1');
  await page.mouse.click(x, y);
  await whenDone();
  assert.match(await page.textContent('#chosen'), /^SNC1/);
  for (const selector of ['#plot', '#summary']) await assertOnScreen(page, selector);
  await pressLabel(page, 'HB1');
  await whenDone();
  await assertOnScreen(page, '#summary');

  const linesOfNumbers = await page.locator('#table td').evaluateAll(cells => cells.filter(cell => /^-?\d/.test(cell.textContent)).map(cell => {
    const range = document.createRange();
    range.selectNodeContents(cell);
    return range.getClientRects().length;
  }));
  assert.deepEqual([...new Set(linesOfNumbers)], [1]);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
}

pageTest('the saved page fits a phone', diagram(...bautin), page => assertFitsPhone(page, () => {}));

exploreTest('the live page fits a phone', bautin, page => assertFitsPhone(page, () => settled(page)));

// The equilibrium at the origin is stable wherever sin p is negative: on 16 stretches of this range.
const striped = diagram(modelFile('striped.ode', "par p=1\nx'=sin(p)*x-y\ny'=x+sin(p)*y\n"), '--vary', 'p=1:102', '--no-cycles');

pageTest('a long list is folded, and opens', striped, async page => {
  const stretches = page.locator('h2:text-is("Stable") + ul li, h2:text-is("Stable") + ul + details li').filter({ visible: true });
  assert.equal(await stretches.count(), 10);
  await page.locator('h2:text-is("Stable") + ul + details > summary').click();
  assert.equal(await stretches.count(), 16);
});
