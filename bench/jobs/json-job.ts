import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import { dropNamespace } from '../../src/run/drop-namespace.js';
import { quoteString } from '../../src/sql/quote.js';
import { Sandbox } from '../../test/support/sandbox.js';
import type { Job } from '../job.js';
import { measure } from '../measure.js';
import { digestOf, farehouse, farehouseBeeline, requireSame } from '../workbench.js';
import { curlUpload } from './curl-jobs.js';

const SOURCE = 'shop.events';
const COLUMNS = {
  event_id: 'bigint',
  customer_id: 'int',
  amount: 'decimal(10,2)',
  weight: 'double',
  is_gift: 'boolean',
  ordered_on: 'date',
  seen_at: 'timestamp',
  country: 'string',
  note: 'string',
};
const BLOCK_RECORDS = 10_000;

export function landJsonLines(bytes: number): Job {
  return {
    name: 'json-lines',
    title: `land ${bytes / 1e9} GB of JSON Lines and make a typed table of it`,
    peer: 'curl, then one typed CTAS',
    rounds: 5,
    warmUps: 1,
    target: { slower: 1.3, peakMb: 200 },
    async prepare(bench) {
      const file = join(bench.dir, 'events.jsonl');
      await writeEvents(file, bytes);
      const { path, upload, clear } = await curlUpload(bench, file);
      const yaml = JSON.stringify({ columns: COLUMNS, key: ['event_id'] });
      const sandbox = bench.keep(new Sandbox({ 'hql/shop/events.source.yaml': yaml }));
      const table = `default.${sandbox.namespace}_by_hand`;
      const schema = Object.entries(COLUMNS).map((column) => column.join(' '));
      const byHand = `create temporary view raw (${schema.join(', ')}) using json options (path ${quoteString(path)});
        create table ${table} using parquet as select * from raw`;
      const dropTable = () => sandbox.query(`drop table if exists ${table}`);
      bench.defer(dropTable);
      return {
        peer: () =>
          Promise.all([clear(), dropTable()]).then(() =>
            measure(upload, farehouseBeeline(bench.lab, '-e', byHand)),
          ),
        async ours() {
          await sandbox.using((warehouse) => dropNamespace(warehouse, new AbortController().signal));
          const run = farehouse(sandbox, 'run');
          await measure(run);
          return measure(farehouse(sandbox, 'load', SOURCE, file), run);
        },
        check: () =>
          requireSame(sandbox, digestOf(SOURCE), sandbox, digestOf(table)).then(
            () => 'both tables have the same rows',
          ),
      };
    },
  };
}

async function writeEvents(file: string, bytes: number): Promise<void> {
  for (let written = 0, first = 0; written < bytes; first += BLOCK_RECORDS) {
    const block = Array.from(
      { length: BLOCK_RECORDS },
      (_, at) => `${JSON.stringify(eventOf(first + at))}\n`,
    ).join('');
    await appendFile(file, block);
    written += block.length;
  }
}

function eventOf(id: number): Record<keyof typeof COLUMNS, unknown> {
  const mixed = Math.imul(id, 0x9e3779b1) >>> 0;
  const seen = new Date(1.6e12 + mixed * 20).toISOString();
  return {
    event_id: id,
    customer_id: mixed % 1e6,
    amount: (mixed % 1e5) / 100,
    weight: 1 + mixed / 2 ** 32,
    is_gift: mixed % 7 === 0,
    ordered_on: seen.slice(0, 10),
    seen_at: seen,
    country: `C${mixed % 200}`,
    note:
      id % 10 === 0 ? null : `Parcel ${mixed.toString(36)} for gate ${id % 90}, to be left with a neighbour`,
  };
}
