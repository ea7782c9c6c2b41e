// Computes diagrams with the real executable and opens their pages, saved or live, in a real browser.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { explore } from './server.js';

const scratch = mkdtempSync(join(tmpdir(), 'continuation-'));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ['--disable-gpu', '--disable-quic'] });
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

export function modelFile(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

/** A function that gives the path of the diagram's page, computing it the first time. */
export function diagram(...args) {
  let folder;
  return () => {
    if (!folder) {
      folder = mkdtempSync(join(scratch, 'out-'));
      const run = spawnSync(process.env.CONTINUATION, ['diagram', ...args, '--out', folder], { encoding: 'utf8', timeout: 300_000 });

      // Status 3 says that some branch failed. That is for the engine's tests to judge, and the page is still written.
      assert.ok([0, 3].includes(run.status), run.stderr);
    }
    return join(folder, 'diagram.html');
  };
}

/** Runs a test's body on a fresh page, and fails on any script error, dialog or request that is not allowed. */
async function onPage(name, url, { offline, isAllowed }, body) {
  const permissions = ['clipboard-read', 'clipboard-write'];
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, offline, permissions });
  const page = await context.newPage(), faults = [];
  page.on('pageerror', error => faults.push(error.stack));

  // The browser logs each refusal by the server, which the page itself shows.
  page.on('console', message => (!offline && message.text().startsWith('Failed to load resource')) || faults.push(message.text()));
  page.on('dialog', dialog => { faults.push(dialog.message()); return dialog.dismiss(); });
  page.on('request', request => isAllowed(request.url()) || faults.push(request.url()));
  try {
    page.setDefaultTimeout(offline ? 10_000 : 120_000);
    await page.goto(url);
    await body(page);
  } finally {
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name.replace(/\W+/g, '-')}.png`), fullPage: offline });
    await context.close();
    assert.deepEqual(faults, []);
  }
}

/** A test of a saved page, offline. */
export function pageTest(name, source, body) {
  test(name, () => {
    const url = pathToFileURL(source()).href;
    return onPage(name, url, { offline: true, isAllowed: other => other === url }, body);
  });
}

// A test may go on to a saved page, or to a program that it has started itself.
const isLocal = url => url.startsWith('file:') || new URL(url).hostname === '127.0.0.1';

/** A test of the live page, from its first whole diagram on. The program must end cleanly afterwards. */
export function exploreTest(name, args, body) {
  test(name, async () => {
    const server = await explore(process.env.CONTINUATION, ...args);
    try {
      await onPage(name, server.url, { offline: false, isAllowed: isLocal }, async page => {
        await settled(page);
        await body(page, server);
      });
    } finally {
      const { code, errors } = await server.stop();
      assert.equal(code, 0, errors);
      assert.doesNotMatch(errors, /^error/m);
    }
  });
}

/** Waits until the live page has nothing more to compute or draw. */
export const settled = page => page.waitForFunction(() => (
  document.getElementById('status').dataset.state === 'done' && ![...document.querySelectorAll('.stale')].some(picture => picture.checkVisibility())));

/** Clicks a button, and gives the name and content of the file that it saves. */
export async function saved(page, selector) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.click(selector)]);
  return { name: download.suggestedFilename(), content: readFileSync(await download.path()) };
}

/** The header and the rows of numbers of a CSV file. */
export function tableOf({ content }) {
  const [header, ...rows] = String(content).trim().split('\n').map(line => line.split(','));
  return { header, rows: rows.map(row => row.map(Number)) };
}

/** Runs commands in a shell, as a user would who pastes them. */
export function runIn(folder, commands) {
  const run = spawnSync('sh', ['-ec', `continuation() { "$CONTINUATION" "$@"; }\n${commands}`], { cwd: folder, encoding: 'utf8', timeout: 300_000 });
  assert.equal(run.status, 0, `${commands}\n${run.stderr}`);
}

/** Copies the commands of the page's view, runs them in a shell in a new folder, and gives them and that folder. */
export async function runCopied(page) {
  await page.click('#copy');
  await page.waitForSelector('#copied:text("Copied.")');
  const commands = await page.evaluate(() => navigator.clipboard.readText()), folder = mkdtempSync(join(scratch, 'copied-'));
  runIn(folder, commands);
  return { commands, folder };
}

/** The centre of a special point's marker, in the browser's pixels. */
export const markerOf = (page, label) => page.evaluate(name => {
  const box = document.querySelector(`circle[data-label="${name}"]`).getBoundingClientRect();
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}, label);

export const windowOf = async page => [Number(await page.inputValue('#x-low')), Number(await page.inputValue('#x-high'))];

export const numberAfter = (text, words) => Number(text.split(words)[1].replace('−', '-').match(/^-?\d+(\.\d+)?(e-?\d+)?/)[0]);

export function assertNear(found, expected, tolerance) {
  assert.ok(Math.abs(found - expected) <= tolerance, `${found} is not within ${tolerance} of ${expected}`);
}
