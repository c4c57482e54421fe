import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { db1bCeiling, generateSamples, type SampleOptions } from '../../samples/generate-samples.js';
import { relocationFares } from '../flights/expected/db1b.js';
import { column, groupBy, stddev, sum } from '../flights/expected/figures.js';
import { readMarkets } from '../flights/expected/read-files.js';
import { farehouse } from '../support/cli.js';
import { failureOf } from '../support/failure.js';
import { needsSampleData, sampleFile } from '../support/sample-data.js';

describe('the generator', () => {
  let dir: string;
  beforeEach(() => void (dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'))));
  afterEach(() => rmSync(dir, { recursive: true }));

  async function texts(options: SampleOptions): Promise<string[]> {
    const samples = await generateSamples(dir, options);
    return samples.flatMap(({ files }) => files.map((file) => readFileSync(file, 'utf8')));
  }

  it('writes the same bytes for a seed, and others for another', async () => {
    const first = await texts({ rows: 300, seed: 5 });
    expect(await texts({ rows: 300, seed: 5 })).to.eql(first);
    (await texts({ rows: 300, seed: 6 })).forEach((text, index) => expect(text).not.to.equal(first[index]));
  });

  it('writes exactly the rows asked for, each as wide as its header, under names that say synthetic', async () => {
    for (const rows of [1001, 1]) {
      for (const { files } of await generateSamples(dir, { rows })) {
        expect(files.flatMap((file) => parse(readFileSync(file)).slice(1))).to.have.length(rows);
        for (const file of files) expect(basename(file)).to.match(/^synthetic_/);
      }
    }
  });

  it('leaves no file of an earlier, larger run to be loaded with the new ones', async () => {
    await generateSamples(dir, { rows: 100, datasets: ['db1b'] });
    const [{ files }] = await generateSamples(dir, { rows: 2, datasets: ['db1b'] });
    expect(readdirSync(join(dir, 'db1b'))).to.eql(files.map((file) => basename(file)));
  });

  it('streams: a trillion rows can be begun and interrupted, which leaves no part of a file', async () => {
    const error = await failureOf(generateSamples(dir, { rows: 1e12, signal: AbortSignal.timeout(100) }));
    expect(error.name).to.equal('AbortError');
    expect(readdirSync(join(dir, 'db1b'))).to.eql([]);
  });

  it('knows how much of the fare a perfect model would explain', async () => {
    const [{ files }] = await generateSamples(dir, { datasets: ['db1b'] });
    const fares = relocationFares(readMarkets(files));
    const cells = groupBy(fares, ['origin', 'dest', 'carrier', 'quarter', 'stops'], (rows) => ({
      squares: (stddev(column(rows, 'fare')) ?? 0) ** 2 * (rows.length - 1),
    }));
    const noise = sum(column(cells, 'squares')) / (fares.length - cells.length);
    expect(1 - noise / stddev(column(fares, 'fare'))! ** 2).to.be.closeTo(db1bCeiling(), 0.01);
  });

  it('refuses a dataset or a size that there is not', async () => {
    const unknown = await farehouse(['generate', dir, '--dataset', 'db1b,trains']);
    expect(unknown.code).to.equal(2);
    expect(unknown.stderr).to.contain('Choose among db1b, expedia, ontime');
    expect((await farehouse(['generate', dir, '--rows', '0'])).code).to.equal(2);
    expect(readdirSync(dir)).to.eql([]);
  });

  describe('beside real files', () => {
    needsSampleData();

    it('has their headers', async () => {
      const header = (path: string) => readFileSync(path, 'utf8').split(/\r?\n/, 1)[0];
      const real = [
        'db1b-market/prezip-raw-2022q1-retyped-16.csv',
        'expedia/kaggle27-random-999.csv',
        'ontime/kaggle28-2009-head-10.csv',
      ];
      const samples = await generateSamples(dir, { rows: 1, datasets: ['db1b', 'expedia', 'ontime'] });
      expect(samples.map(({ files }) => header(files[0]))).to.eql(
        real.map((file) => header(sampleFile(file))),
      );
    });
  });
});
