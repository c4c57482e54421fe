import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { loadFiles } from '../../../src/nodes/source/landing/load-files.js';
import { packageFile } from '../../../src/package-file.js';
import { broad, IS_BROAD } from '../../support/breadth.js';
import { needsSampleData, sampleFile } from '../../support/sample-data.js';
import { Sandbox } from '../../support/sandbox.js';
import { load, published, run } from './lab.js';

const FOLDERS = {
  'expedia.itineraries': 'expedia',
  ...(IS_BROAD && { 'db1b.bts_flight': 'db1b-market', 'ontime.flights': 'ontime' }),
};

/** The tables' files: all of a folder, or in the shorter suite the two random samples. */
function filesOf(folder: string): string[] {
  const within = (...path: string[]) =>
    readdirSync(sampleFile(...path))
      .filter((name) => /\.(csv|gz|zip)$/.test(name))
      .map((name) => sampleFile(...path, name));
  if (!IS_BROAD) return within(folder).filter((path) => /random-(4797|999)/.test(path));
  return [...within(folder), ...(folder === 'expedia' ? within(folder, 'atl-april') : [])];
}

describe('the real sample files', () => {
  needsSampleData();
  let sandbox: Sandbox;
  let result: Awaited<ReturnType<typeof run>>;
  before(async () => {
    const paths = Object.keys(FOLDERS).map((source) => `hql/${source.replace('.', '/')}.source.yaml`);
    sandbox = new Sandbox(Object.fromEntries(paths.map((path) => [path, readFileSync(packageFile(path))])));
    for (const [source, folder] of Object.entries(FOLDERS))
      await loadFiles(await sandbox.warehouse(), source, filesOf(folder));
    result = await run(sandbox);
  });
  after(() => sandbox?.destroy());

  for (const [source, folder] of Object.entries(FOLDERS)) {
    it(`give ${source} the rows and values that Python reads from them`, async () => {
      const script = packageFile('test/nodes/source/read_samples.py');
      const expected = JSON.parse(
        execFileSync('python3', [script, source, ...filesOf(folder)], { encoding: 'utf8' }),
      );
      expect(
        (await published(sandbox, source)).files.map(({ rows, rejects }) => rows + rejects),
      ).to.deep.equal(expected.rows);
      const sums = Object.keys(expected.checksums).map(
        (column) => `string(coalesce(sum(crc32(string(${column}))), 0)) as ${column}`,
      );
      expect((await sandbox.query(`select ${sums} from ${source}`))[0]).to.deep.equal(expected.checksums);
      expect(Object.keys((await sandbox.query(`select * from ${source} limit 1`))[0])).to.have.members(
        Object.keys(expected.checksums),
      );
    });
  }

  it('have one reject, the line that was edited by hand, and two files that overlap', async () => {
    const rejects = await sandbox.query(
      Object.keys(FOLDERS)
        .map((source) => `select raw from ${source}_rejects`)
        .join(' union all '),
    );
    expect(rejects).to.deep.equal([
      { raw: readFileSync(sampleFile('expedia/kaggle27-random-4797.csv'), 'utf8').split('\n')[3] },
    ]);
    expect(result.nodes['expedia.itineraries'].warnings?.[0]).to.match(
      /random-4797.csv and .*random-999.csv overlap: they share 998 rows/,
    );
  });

  broad('leave no room for a DB1B Coupon file, which has no fare', async () => {
    const [coupon] = await load(sandbox, 'db1b.bts_flight', {
      'coupon.csv':
        'ItinID,MktID,SeqNum,Coupons,Year,Origin,Quarter,Dest,Passengers,FareClass\n1,101,1,2,2022,AAA,1,BBB,1.00,X\n',
    });
    expect(coupon).to.include({
      status: 'refused',
      message: 'It lacks the column fare (or MktFare, MARKET_FARE).',
    });
  });
});
