import { strictEqual } from 'node:assert';
import { statSync } from 'node:fs';
import { quoteString } from '../../src/sql/quote.js';
import { Sandbox } from '../../test/support/sandbox.js';
import { generatedBytes } from '../inputs.js';
import type { Job } from '../job.js';
import { measure, type Command } from '../measure.js';
import { digestOf, farehouse, farehouseBeeline, requireSame, type Workbench } from '../workbench.js';

const SOURCE = 'expedia.itineraries';
const GIGABYTE = 1e9;

const unit = (letter: string): string =>
  `coalesce(int(regexp_extract(travel_duration, '([0-9]+)${letter}')), 0)`;
/** The two columns that Spark's CSV reader cannot convert by itself. */
const BY_HAND: Record<string, string> = {
  travel_duration: `${unit('D')} * 1440 + ${unit('H')} * 60 + ${unit('M')} as travel_duration`,
  segments_distance: "nullif(segments_distance, 'None') as segments_distance",
};

export const land: Job = {
  name: 'land',
  title: 'land a 1 GB CSV',
  peer: 'curl to WebHDFS',
  rounds: 5,
  warmUps: 1,
  target: { slower: 1.25, peakMb: 200 },
  async prepare(bench) {
    const { file, upload, stored, clear } = await curlUpload(
      bench,
      await generatedBytes(bench.dir, GIGABYTE),
    );
    let sandbox = await bench.flights();
    let printed = '';
    return {
      peer: () => clear().then(() => measure(upload)),
      async ours() {
        sandbox = await bench.flights(sandbox);
        const result = await measure(farehouse(sandbox, 'load', SOURCE, file));
        printed = result.stdout;
        return result;
      },
      async check() {
        const { size } = statSync(file);
        strictEqual(await stored(), size);
        strictEqual((JSON.parse(printed) as { files: { bytes: number }[] }).files[0]?.bytes, size);
        return `both stored ${size} bytes`;
      },
    };
  },
};

export const landAndType: Job = {
  name: 'land-and-type',
  title: 'land that file and make a typed table of it',
  peer: 'curl, then one typed CTAS',
  rounds: 5,
  warmUps: 1,
  target: { slower: 1.1 },
  async prepare(bench) {
    const { file, path, upload, clear } = await curlUpload(bench, await generatedBytes(bench.dir, GIGABYTE));
    let sandbox = await bench.flights();
    await measure(farehouse(sandbox, 'run', SOURCE));
    // The generated file has the source's columns in the source's order.
    const columns = await sandbox.query(`describe ${SOURCE}`);
    const names = columns.map(({ col_name }) => String(col_name));
    const schema = names.map(
      (name, index) => `${name} ${name === 'travel_duration' ? 'string' : String(columns[index]?.data_type)}`,
    );
    const table = `default.${sandbox.namespace}_by_hand`;
    const statements = [
      `create temporary view raw (${schema.join(', ')}) using csv options (header true, path ${quoteString(path)})`,
      `create table ${table} using parquet as select ${names.map((name) => BY_HAND[name] ?? name).join(', ')} from raw`,
    ];
    const drop = () => sandbox.query(`drop table if exists ${table}`);
    bench.defer(drop);
    return {
      async peer() {
        await Promise.all([clear(), drop()]);
        return measure(upload, farehouseBeeline(bench.lab, '-e', statements.join(';')));
      },
      async ours() {
        sandbox = await bench.flights(sandbox);
        return measure(farehouse(sandbox, 'load', SOURCE, file), farehouse(sandbox, 'run', SOURCE));
      },
      async check() {
        await requireSame(sandbox, digestOf(SOURCE), sandbox, digestOf(table));
        return 'both tables have the same rows';
      },
    };
  },
};

interface CurlUpload {
  file: string;
  /** Where it goes in HDFS. */
  path: string;
  upload: Command;
  stored: () => Promise<number | undefined>;
  clear: () => Promise<unknown>;
}

export async function curlUpload(bench: Workbench, file: string): Promise<CurlUpload> {
  const { hdfs, namespace, profile } = await bench.keep(new Sandbox()).warehouse();
  const path = `${namespace.root}/by-hand`;
  const url = `${bench.lab.webhdfs}/webhdfs/v1${path}?op=CREATE&user.name=${profile.user}`;
  return {
    file,
    path,
    upload: {
      args: [
        'curl',
        '--silent',
        '--show-error',
        '--fail',
        '--noproxy',
        '*',
        '--location',
        '--upload-file',
        file,
        url,
      ],
    },
    stored: async () => (await hdfs.stat(path))?.length,
    clear: () => hdfs.remove(path),
  };
}
