// Computes diagrams with the real executable and opens their pages, offline, in a real browser.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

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

/** A test on a fresh page, which also fails on any script error, dialog or request. */
export function pageTest(name, source, body) {
  test(name, async () => {
    const url = pathToFileURL(source()).href, faults = [];
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true });
    page.on('pageerror', error => faults.push(error.message));
    page.on('console', message => faults.push(message.text()));
    page.on('dialog', dialog => { faults.push(dialog.message()); return dialog.dismiss(); });
    page.on('request', request => request.url() === url || faults.push(request.url()));
    try {
      page.setDefaultTimeout(10_000);
      await page.goto(url);
      await body(page);
    } finally {
      if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name.replace(/\W+/g, '-')}.png`), fullPage: true });
      await page.close();
      assert.deepEqual(faults, []);
    }
  });
}

/** The centre of a special point's marker, in the browser's pixels. */
export const markerOf = (page, label) => page.evaluate(name => {
  const box = document.querySelector(`circle[data-label="${name}"]`).getBoundingClientRect();
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}, label);

export const windowOf = async page => [Number(await page.inputValue('#x-low')), Number(await page.inputValue('#x-high'))];

export const numberAfter = (text, words) => Number(text.split(words)[1].replace('−', '-').match(/^-?[\d.]+(e-?\d+)?/)[0]);

export const assertNear = (found, expected, tolerance) => assert.ok(Math.abs(found - expected) <= tolerance, `${found} is not within ${tolerance} of ${expected}`);
