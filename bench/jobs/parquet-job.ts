import { join } from 'node:path';
import { dropNamespace } from '../../src/run/drop-namespace.js';
import { quoteIdentifier } from '../../src/sql/quote.js';
import { Sandbox } from '../../test/support/sandbox.js';
import { runWriter } from '../../test/support/writers.js';
import type { Job } from '../job.js';
import { measure } from '../measure.js';
import { digestOf, farehouse, farehouseBeeline, requireSame } from '../workbench.js';
import { curlUpload } from './curl-jobs.js';

const SOURCE = 'shop.orders';
const YAML = `columns:
  id: { type: bigint, required: true }
  customer: int
  amount: decimal(10,2)
  weight: double
  ordered_on: date
  ordered_at: timestamp
  country: string
  note: string
key: [id]
`;

/** Orders with random values, a row group at a time, until the file is large enough. */
const WRITE_ORDERS = `import json, os, pyarrow as pa, pyarrow.compute as pc, pyarrow.parquet
path, size = json.load(sys.stdin)
rows, writer, start = min(500_000, size // 50), None, 0
while writer is None or os.path.getsize(path) < size:
    def below(limit, salt): return pc.floor(pc.multiply(pc.random(rows, initializer=start + salt), limit)).cast('int64')
    at = pc.add(below(10**14, 1), 16 * 10**14).cast(pa.timestamp('us', 'UTC'))
    table = pa.table({
        'id': pa.array(range(start, start + rows)), 'customer': below(10**6, 2).cast('int32'),
        'amount': pc.divide(below(10**5, 3).cast('double'), 100).cast(pa.decimal128(10, 2)), 'weight': pc.random(rows, initializer=start),
        'ordered_on': at.cast('date32'), 'ordered_at': at, 'country': below(200, 4).cast('string'),
        'note': pc.binary_join_element_wise(*[below(10**15, salt).cast('string') for salt in (5, 6, 7, 8)], ' '),
    })
    writer = writer or pa.parquet.ParquetWriter(path, table.schema)
    writer.write_table(table)
    start += rows
writer.close()`;

export function landParquet(bytes: number): Job {
  return {
    name: 'parquet',
    title: `land ${bytes / 1e9} GB of Parquet and make a table of it`,
    peer: 'curl, then one CTAS',
    rounds: 5,
    warmUps: 1,
    target: { slower: 1.3, peakMb: 200 },
    async prepare(bench) {
      const file = join(bench.dir, 'orders.parquet');
      runWriter(WRITE_ORDERS, JSON.stringify([file, bytes]));
      const { path, upload, clear } = await curlUpload(bench, file);
      const sandbox = bench.keep(new Sandbox({ 'hql/shop/orders.source.yaml': YAML }));
      const table = `default.${sandbox.namespace}_by_hand`;
      const statement = `create table ${table} using parquet as select * from parquet.${quoteIdentifier(path)}`;
      const drop = () => sandbox.query(`drop table if exists ${table}`);
      bench.defer(drop);
      return {
        async peer() {
          await Promise.all([clear(), drop()]);
          return measure(upload, farehouseBeeline(bench.lab, '-e', statement));
        },
        async ours() {
          await sandbox.using((warehouse) => dropNamespace(warehouse, new AbortController().signal));
          await measure(farehouse(sandbox, 'run'));
          return measure(farehouse(sandbox, 'load', SOURCE, file), farehouse(sandbox, 'run'));
        },
        async check() {
          await requireSame(sandbox, digestOf(SOURCE), sandbox, digestOf(table));
          return 'both tables have the same rows';
        },
      };
    },
  };
}
