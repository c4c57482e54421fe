import { expect } from 'chai';
import { labServer } from '../../clients/hive/lab-server.js';
import type { Case } from './cases.js';
import { realBeeline, Workplace } from './runners.js';

/** Declares a test for each case: both runners get the same arguments and must print and exit alike. */
export function compareWithBeeline(cases: Record<string, Case>): void {
  let place: Workplace;
  let real: Awaited<ReturnType<typeof realBeeline>>;
  before(async () => {
    place = new Workplace();
    real = await realBeeline((await labServer()).sparkHome, place);
  });
  after(async () => {
    await real.stop();
    place.remove();
  });

  for (const [name, { args, url = '', files, debris, code = 0 }] of Object.entries(cases)) {
    it(name, async () => {
      place.write(files);
      const all = ['-u', (await labServer()).url + url, ...args];
      const [theirs, ours] = await Promise.all([real.run(all), place.ours(all)]);
      expect(theirs.code, theirs.stderr).to.equal(code);
      expect(ours.code, ours.stderr).to.equal(code);
      expect(ours.stdout).to.equal(debris ? theirs.stdout.replace(debris, '') : theirs.stdout);
    });
  }
}
