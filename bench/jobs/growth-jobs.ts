import { deepStrictEqual, strictEqual } from 'node:assert';
import { join } from 'node:path';
import { packageFile } from '../../src/package-file.js';
import { FromScratch } from '../from-scratch.js';
import { aprilZips, generated } from '../inputs.js';
import type { Job } from '../job.js';
import { measure } from '../measure.js';
import { digestOf, farehouse, requireSame } from '../workbench.js';

const OFFERS = 'expedia.itineraries';

export const manyFiles: Job = {
  name: 'many-files',
  title: 'load and convert 331 zips',
  peer: 'the same rows in one CSV',
  rounds: 3,
  warmUps: 1,
  target: { slower: 2, peakMb: 200 },
  async prepare(bench) {
    const file = join(bench.dir, 'offers.csv');
    await measure({
      args: ['python3', packageFile('bench/peers/join_zips.py'), ...aprilZips()],
      output: file,
    });
    const one = new FromScratch(bench, OFFERS, [file], OFFERS);
    const many = new FromScratch(bench, OFFERS, aprilZips(), OFFERS);
    return {
      peer: () => one.build(),
      ours: () => many.build(),
      async check() {
        await requireSame(one.sandbox, digestOf(OFFERS), many.sandbox);
        return 'both tables have the same rows';
      },
    };
  },
};

export const increment: Job = {
  name: 'increment',
  title: 'add 1% to 4 million offers, and refresh `expedia.fares`',
  peer: 'the 4 million from scratch',
  rounds: 3,
  warmUps: 0,
  target: { slower: 0.15 },
  async prepare(bench) {
    const first = new FromScratch(
      bench,
      OFFERS,
      [await generated(bench.dir, 'expedia', 4_000_000)],
      '+expedia.fares',
    );
    const more = await generated(bench.dir, 'expedia', 40_000, 2);
    return {
      peer: () => first.build(),
      ours: () =>
        measure(
          farehouse(first.sandbox, 'load', OFFERS, more),
          farehouse(first.sandbox, 'run', '+expedia.fares'),
        ),
      async check() {
        const { sandbox } = first;
        const refreshed = await sandbox.query(digestOf('expedia.fares'));
        strictEqual(Number(refreshed[0]?.row_count), 4_040_000);
        await measure(farehouse(sandbox, 'run', '--force', 'expedia.fares'));
        deepStrictEqual(refreshed, await sandbox.query(digestOf('expedia.fares')));
        return 'the refreshed table equals a forced rebuild';
      },
    };
  },
};

export const tenfold: Job = {
  name: 'tenfold',
  title: 'load 5 million markets, and build all `db1b` tables and tests',
  peer: 'the same with 0.5 million',
  rounds: 3,
  warmUps: 0,
  target: { slower: 11, peakMb: 200 },
  async prepare(bench) {
    const withRows = async (rows: number): Promise<FromScratch> =>
      new FromScratch(
        bench,
        'db1b.bts_flight',
        [await generated(bench.dir, 'db1b', rows)],
        'db1b.*',
        '--exclude',
        'kind:ml+',
      );
    const small = await withRows(500_000);
    const large = await withRows(5_000_000);
    await (await withRows(20_000)).build();
    const count = async ({ sandbox }: FromScratch): Promise<number> =>
      Number((await sandbox.query('select count(*) as n from db1b.bts_flight'))[0]?.n);
    return {
      peer: () => small.build(),
      ours: () => large.build(),
      async check() {
        deepStrictEqual([await count(small), await count(large)], [500_000, 5_000_000]);
        return 'every row arrived and every audit passed';
      },
    };
  },
};
