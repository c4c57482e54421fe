import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../src/package-file.js';

const root = process.env.FAREHOUSE_TEST_DATA ?? packageFile('..', 'shared', 'data');

/** A path among the real sample files, which are not part of the repository. */
export function sampleFile(...parts: string[]): string {
  return join(root, ...parts);
}

/** Call first in a `describe`. Without the real files the suite is skipped with a notice; in CI it fails. */
export function needsSampleData(): void {
  before(function () {
    if (existsSync(root)) return;
    if (process.env.CI) throw new Error(`The real sample files are not in ${root}.`);
    console.warn(`Skipped: the real sample files are not in ${root}. Set FAREHOUSE_TEST_DATA.`);
    this.skip();
  });
}
