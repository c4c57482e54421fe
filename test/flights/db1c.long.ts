import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { DB1B_PLANTED, generateSamples } from '../../samples/generate-samples.js';
import { writeTables } from '../nodes/source/binary/tables.js';
import { zipOf } from '../nodes/source/read/archives.js';
import { Sandbox } from '../support/sandbox.js';
import { sum, type Row } from './expected/figures.js';

describe('the answers on generated DB1C markets', () => {
  let sandbox: Sandbox;
  let markets: Row[];

  before(async () => {
    sandbox = Sandbox.flights();
    const [{ source, files }] = await generateSamples(sandbox.path('generated'), {
      datasets: ['db1c'],
      rows: 20_000,
    });
    markets = files.flatMap((file) => parse<Row>(readFileSync(file), { columns: true }));
    const [september, october] = files;
    const { table } = writeTables(`import pyarrow.csv
files['table'] = parquet(pa.csv.read_csv(${JSON.stringify(september)}))`);
    const name = 'DB1C.MARKET.202509.15DEC2025';
    sandbox.write({
      'september.zip': zipOf({
        [`${name}.asc.zip`]: zipOf({ [`${name}.asc`]: readFileSync(september) }),
        [`${name}.csv.zip`]: zipOf({ [`${name}.csv`]: readFileSync(september) }),
        [`${name}.parquet`]: table,
      }),
    });
    await sandbox.json('load', source, 'september.zip', october);
    await sandbox.run('db1c.*');
  });
  after(() => sandbox?.destroy());

  it('count each market once, though a zip from BTS holds it three times, and scale a 40% sample', async () => {
    const bought = markets.filter(({ MktAmount }) => Number(MktAmount) >= 20);
    const passengersOf = (rows: Row[]) => sum(rows.map(({ Passengers }) => Number(Passengers)));
    const [totals] = await sandbox.query(`
      select double(sum(markets)) as markets, sum(estimated_passengers) as estimated,
        double(sum(if(stops = 'non-stop', passengers, 0))) as non_stop
      from db1c.relocation_options`);
    expect(totals).to.deep.equal({
      markets: bought.length,
      estimated: (passengersOf(bought) * 100) / 40,
      non_stop: passengersOf(bought.filter(({ Nonstop }) => Nonstop === '1')),
    });
  });

  it('recover the planted effects of carrier, quarter and stops', async () => {
    const levels: Row[] = await sandbox.query('select * from db1c.like_for_like where level <> versus');
    expect(levels).to.have.length(6);
    for (const { factor, level, versus, premium, lower, upper } of levels) {
      const planted: Record<string, number> = DB1B_PLANTED[factor as 'carrier' | 'quarter' | 'stops'];
      expect(premium, level).to.be.closeTo(planted[level] - planted[versus], upper - lower);
      expect(upper - lower, level).to.be.within(0.5, 20);
    }
  });
});
