import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

const executablePath =
  process.env.CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

/** CI installs Chromium, so there a missing one fails the tests that need it. */
export const hasBrowser = Boolean(process.env.CI || executablePath);

export function launchBrowser() {
  if (!executablePath)
    throw new Error('There is no Chromium on PATH. Install it, or set CHROMIUM to its path.');
  return chromium.launch({
    executablePath,
    // WebGL in software, and everything else off the emulated GPU, which is slower than the plain CPU.
    args: ['--disable-gpu', '--enable-unsafe-swiftshader', '--disable-quic'],
  });
}

/** Waits until the playground has its answer and has drawn it. */
export function settled(page) {
  return page.waitForFunction(() => !document.querySelector('[aria-busy="true"]'));
}
