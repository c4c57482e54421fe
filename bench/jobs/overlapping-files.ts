import { deepStrictEqual } from 'node:assert';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatCount } from '../../src/wording.js';
import { Sandbox } from '../../test/support/sandbox.js';
import type { Job } from '../job.js';
import { measure, type Measure } from '../measure.js';
import { bytesUnder } from '../stored-bytes.js';
import { farehouse, type Workbench } from '../workbench.js';

const SOURCE = 'inbox.items';
const PROJECT = { 'hql/inbox/items.source.yaml': 'columns: { id: { type: int, required: true } }\n' };

/** Sets many files beside few. Each has two rows, of which one is in them all, so every two files overlap. */
export function overlappingFiles(few: number, many: number): Job {
  const linear = (1.1 * many) / few;
  return {
    name: 'overlapping-files',
    title: `load and convert ${formatCount(many)} files that all share a row`,
    peer: `the same with ${formatCount(few)}`,
    rounds: 3,
    warmUps: 0,
    target: { slower: linear, larger: linear },
    async prepare(bench) {
      const small = folderOf(bench, few);
      const large = folderOf(bench, many);
      // These two builds also warm the server.
      const storedBytes = { peer: await small.storedBytes(), ours: await large.storedBytes() };
      return {
        peer: small.build,
        ours: large.build,
        storedBytes,
        async check() {
          await small.check();
          await large.check();
          return 'both rows of every file arrived';
        },
      };
    },
  };
}

interface Folder {
  /** Loads it into a new warehouse, and runs that. */
  build: () => Promise<Measure>;
  /** Builds it, and weighs all that is then in HDFS. */
  storedBytes: () => Promise<number>;
  check: () => Promise<void>;
}

function folderOf(bench: Workbench, files: number): Folder {
  const dir = join(bench.dir, `files-${files}`);
  mkdirSync(dir);
  for (let id = 1; id <= files; id++) writeFileSync(join(dir, `${id}.csv`), `id\n0\n${id}\n`);

  let sandbox: Sandbox;
  const build = (): Promise<Measure> => {
    sandbox = bench.keep(new Sandbox(PROJECT));
    return measure(farehouse(sandbox, 'load', SOURCE, dir), farehouse(sandbox, 'run'));
  };
  return {
    build,
    async storedBytes() {
      await build();
      const warehouse = await sandbox.warehouse();
      return bytesUnder(warehouse.hdfs, warehouse.path());
    },
    async check() {
      const found = await sandbox.query(
        `select int(count(*)) as n, int(count(distinct id)) as ids from ${SOURCE}`,
      );
      deepStrictEqual(found, [{ n: 2 * files, ids: files + 1 }]);
    },
  };
}
