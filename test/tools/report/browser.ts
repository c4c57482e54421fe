import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type BrowserContextOptions, type Locator, type Page } from 'playwright-core';

export const DESKTOP = { width: 1280, height: 900 };
export const PHONE = { width: 375, height: 740 };

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

function findChromium(): string | undefined {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((dir) => NAMES.map((name) => join(dir, name)));
  return process.env.FAREHOUSE_TEST_CHROMIUM ?? onPath.find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export interface Opened {
  page: Page;
  /** Console errors and warnings, uncaught errors, dialogs, and requests for anything but the file. */
  trouble: string[];
}

/**
 * Call first in a `describe`. It gives a function that opens a file with the network off.
 * Without Chromium the suite is skipped with a notice; in CI it fails.
 */
export function needsBrowser(): (
  path: string,
  options?: BrowserContextOptions,
  hash?: string,
) => Promise<Opened> {
  let browser: Browser | undefined;
  before(async function () {
    const executablePath = findChromium();
    if (executablePath === undefined) {
      if (process.env.CI) throw new Error('Chromium is not on the PATH.');
      console.warn('Skipped: Chromium is not on the PATH. Install it, or set FAREHOUSE_TEST_CHROMIUM.');
      this.skip();
    }
    browser = await chromium.launch({ executablePath });
  });
  after(() => browser?.close());

  return async (path, options, hash = '') => {
    const context = await browser!.newContext({ viewport: DESKTOP, ...options, offline: true });
    context.setDefaultTimeout(120_000);
    const page = await context.newPage();
    const url = pathToFileURL(path).href;
    const trouble: string[] = [];
    page.on('console', (line) => ['error', 'warning'].includes(line.type()) && trouble.push(line.text()));
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on(
      'request',
      (request) => request.url().split('#')[0] !== url && trouble.push(`request ${request.url()}`),
    );
    page.on('dialog', (dialog) => void (trouble.push(`dialog ${dialog.message()}`), dialog.dismiss()));
    await page.goto(url + hash);
    return { page, trouble };
  };
}

export function figure(within: Page | Locator, title: string): Locator {
  return within.locator(`figure:has(h4:text-is(${JSON.stringify(title)}))`);
}

/** The text of a table's body, row by row. */
export function cellsOf(within: Locator): Promise<string[][]> {
  return within
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent ?? '')));
}

/** What a reader would see as broken: a page that scrolls sideways, and chart labels that collide or leave their figure. */
export function layoutFaults(page: Page): Promise<string[]> {
  return page.evaluate(() => {
    const faults = document.documentElement.scrollWidth > innerWidth ? ['The page scrolls sideways.'] : [];
    for (const chart of document.querySelectorAll('.chart')) {
      if (!chart.checkVisibility()) continue;
      const frame = chart.getBoundingClientRect();
      const labels = [...chart.querySelectorAll('text')]
        .filter((text) => text.textContent && text.getAttribute('opacity') !== '0')
        .map((text) => ({
          text: text.textContent,
          box: text.getBoundingClientRect(),
          // The box of slanted text is much larger than its letters.
          isSlanted: /rotate\(315\)/.test(text.getAttribute('transform') ?? ''),
        }));
      for (const [index, { text, box, isSlanted }] of labels.entries()) {
        if (box.left < frame.left - 12 || box.right > frame.right + 12)
          faults.push(`${chart.ariaLabel}: "${text}" sticks out.`);
        for (const other of isSlanted ? [] : labels.slice(0, index)) {
          const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
          const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
          if (!other.isSlanted && across > 1 && down > 3)
            faults.push(`${chart.ariaLabel}: "${text}" overlaps "${other.text}".`);
        }
      }
    }
    return faults;
  });
}
