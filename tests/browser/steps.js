// A model that is solved exactly, and what several tests do on a page.
import { modelFile, settled } from './harness.js';

// r' = r (p - c + w r² - r⁴), θ' = 1 + r². A Hopf point at p = c, and for w > 0 a fold of cycles at p = c - w²/4.
export const bautinText = (w, more = '') => `par p=0, w=${w}, c=0${more}
s=x^2+y^2
x'=x*(p-c+w*s-s^2)-y*(1+s)
y'=y*(p-c+w*s-s^2)+x*(1+s)
init x=0.1, y=0
`;
export const bautin = [modelFile('a cell.ode', bautinText(2)), '--vary', 'p=-2:3'];

export const boxOf = name => `.parameter[data-name="${name}"] input[inputmode]`;
export const sliderOf = name => `.parameter[data-name="${name}"] input[type="range"]`;

export async function type(page, selector, value) {
  await page.fill(selector, String(value));
  await page.press(selector, 'Enter');
}

export async function enter(page, selector, value) {
  await type(page, selector, value);
  await settled(page);
}

/** The first parameter at a special point, as the table gives it. */
export async function placeOf(page, label) {
  const cells = await page.locator('#table tr', { has: page.getByRole('button', { name: label, exact: true }) }).locator('td').allTextContents();
  return Number(cells[(await page.locator('#table th').allTextContents()).indexOf(await page.inputValue('#vary-0'))]);
}

/** Clicks at shares of a chart's width and height, from its lower left corner. */
export async function clickIn(page, chart, across, up) {
  await page.locator(chart).scrollIntoViewIfNeeded();
  const frame = await page.locator(`${chart} rect.frame`).boundingBox();
  await page.mouse.click(frame.x + across * frame.width, frame.y + (1 - up) * frame.height);
  await settled(page);
}

export const legendOf = (page, id = 'legend') => page.locator(`#${id} li`).allTextContents();

/** The browser's pixel for a pair of values in a chart with even axes, read off its ticks. */
export async function pixelIn(page, chart, x, y) {
  await page.locator(chart).scrollIntoViewIfNeeded();
  const corner = await page.locator(chart).boundingBox();
  async function along(side, value) {
    const ticks = await page.locator(`${chart} .${side}-tick`).evaluateAll((found, name) => (
      found.map(tick => [Number(tick.textContent.replace('−', '-')), Number(tick.getAttribute(name))])), side);
    const [[a, from], [b, to]] = ticks;
    return corner[side] + from + (to - from) * (value - a) / (b - a);
  }

  // The numbers on an upright axis stand 4 pixels below their ticks.
  return [await along('x', x), await along('y', y) - 4];
}

export const clickAt = async (page, chart, x, y) => page.mouse.click(...await pixelIn(page, chart, x, y));

export const pressLabel = (page, label) => page.click(`td button:text-is("${label}")`);
