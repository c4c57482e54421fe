import { expect } from 'chai';
import { quoteIdentifier } from '../../src/sql/quote.js';
import { selectNodes } from '../../src/project/select-nodes.js';
import { rulesOf } from '../../src/run/execute/audit-rules.js';
import { needsSampleData, sampleFile } from '../support/sample-data.js';
import { Sandbox } from '../support/sandbox.js';
import { expectTable } from './expect-table.js';
import { db1bTables } from './expected/db1b.js';
import { expediaTables } from './expected/expedia.js';
import { ontimeTables } from './expected/ontime.js';
import { readFlights, readMarkets, readOffers } from './expected/read-files.js';

const DATASETS = [
  {
    source: 'db1b.bts_flight',
    files: [
      'db1b-market/prezip-raw-2022q1-retyped-16.csv',
      'db1b-market/prezip-pandas-2022q1-164.csv',
      'db1b-market/prezip-41col-2025q2-xwa-112.csv',
    ],
    expected: (paths) => db1bTables(readMarkets(paths)),
  },
  {
    source: 'expedia.itineraries',
    // The first two overlap, which gives real duplicates.
    files: [
      'expedia/kaggle27-random-999.csv',
      'expedia/kaggle27-random-4797.csv',
      'expedia/kaggle27-spread-8214-bom-resaved.csv',
    ],
    // One line was edited by hand to pass through an airport ABC, and is rejected.
    expected: (paths) =>
      expediaTables(
        readOffers(paths).filter((offer) => !offer.segments_arrival_airport_code.includes('ABC')),
      ),
  },
  {
    source: 'ontime.flights',
    files: ['ontime/kaggle28-2018-01-01-9999.csv', 'ontime/asa29-2008-01-WN-9999.csv'],
    expected: (paths) => ontimeTables(readFlights(paths)),
  },
].map((dataset) => ({ ...dataset, files: dataset.files.map((file) => sampleFile(file)) }));

describe('the flight warehouse on real files', () => {
  needsSampleData();
  let sandbox: Sandbox;

  before(async () => {
    sandbox = Sandbox.flights();
    for (const { source, files } of DATASETS) await sandbox.json('load', source, ...files);
    await sandbox.run('--exclude', 'kind:ml+', '--exclude', 'ontime.monthly_reliability');
    // The ten years between the two files have no flights, and would only take time.
    for (const month of ['2008-01', '2018-01'])
      await sandbox.run('ontime.monthly_reliability', '--from', month, '--to', month);
  });
  after(() => sandbox?.destroy());

  for (const { source, files, expected } of DATASETS) {
    const [database] = source.split('.');
    it(`has the figures of ${database} that are computed without it`, async () => {
      const tables = Object.entries(expected(files));
      await Promise.all(tables.map(([table, rows]) => expectTable(sandbox, `${database}.${table}`, rows)));
    });
  }

  it('explains each premium that so few markets cannot give', async () => {
    const levels = await sandbox.query('select * from db1b.like_for_like');
    expect(new Set(levels.map(({ factor }) => factor))).to.have.all.keys('carrier', 'quarter', 'stops');
    // The two quarters come from files with no route in common.
    for (const level of levels.filter(({ factor }) => factor === 'quarter')) {
      expect(level).to.include({ premium: null, note: 'It shares no route with any other.' });
    }
  });

  it('has no check that every row would pass', async () => {
    const warehouse = await sandbox.warehouse();
    const models = selectNodes(warehouse.project, [], ['kind:ml+']).filter(
      ({ kind }) => kind === 'model' || kind === 'anova',
    );
    const tried = models.map(async (node) => {
      const checks = rulesOf(node, warehouse.namespace, warehouse.project.vars).rows.flatMap(
        ({ name, test }) =>
          test.type === 'condition' && name.startsWith('checks') ? [{ name, bad: test.bad }] : [],
      );
      if (checks.length === 0) return 0;
      const described = await sandbox.query(`describe table ${node.name}`);
      const scrambled = described.map(({ col_name, data_type }) =>
        nonsense(String(col_name), String(data_type)),
      );
      const [caught] = await sandbox.query(
        `select ${checks.map(({ name, bad }) => `count_if(${bad}) as ${quoteIdentifier(name)}`).join()}
         from (select ${scrambled.join()} from range(0, 2000, 1, 1))`,
      );
      for (const { name } of checks) expect(Number(caught[name]), `${node.name}: ${name}`).to.be.above(0);
      return checks.length;
    });
    expect((await Promise.all(tried)).reduce((total, count) => total + count)).to.be.above(50);
  });
});

/** A column of values that have nothing to do with the other columns'. */
function nonsense(name: string, type: string): string {
  const text = `elt(1 + pmod(hash(id, '${name}'), 7), '-1', '0', '1', '2', '99', 'NaN', 'quarter')`;
  const value = type.startsWith('array') ? `array(${text})` : text;
  return `try_cast(if(pmod(hash('${name}', id), 5) = 0, null, ${value}) as ${type}) as ${quoteIdentifier(name)}`;
}
