import { expect } from 'chai';
import { DB1B_PLANTED, generateSamples } from '../../samples/generate-samples.js';
import { studentizedRangeCritical } from '../../src/nodes/anova/studentized-range.js';
import { scipy } from '../nodes/anova/scipy-cases.js';
import { Sandbox } from '../support/sandbox.js';
import { expectTable } from './expect-table.js';
import { relocationFares, relocationOptions, weightedFare } from './expected/db1b.js';
import { column, groupBy, sum, type Row } from './expected/figures.js';
import { likeForLike, nonStopErrors } from './expected/like-for-like.js';
import { readMarkets } from './expected/read-files.js';

const studentT = (df: number) => studentizedRangeCritical(0.05, 2, df) / Math.SQRT2;

describe('the answers on generated markets', () => {
  let sandbox: Sandbox;
  let markets: Row[];

  before(async () => {
    sandbox = Sandbox.flights();
    const [{ source, files }] = await generateSamples(sandbox.path('generated'), {
      datasets: ['db1b'],
      seed: 7,
    });
    markets = readMarkets(files);
    await sandbox.json('load', source, ...files);
    await sandbox.run('+db1b.like_for_like', '+db1b.relocation_options');
  });
  after(() => sandbox?.destroy());

  for (const factor of ['carrier', 'quarter', 'stops'] as const) {
    it(`recovers the planted effects of ${factor}, which raw means get backwards`, async () => {
      const planted = (row: Row): number => DB1B_PLANTED[factor][row.level];
      const levels: Row[] = await sandbox.query(
        `select * from db1b.like_for_like where factor = '${factor}'`,
      );
      expect(column(levels, 'level')).to.have.members(Object.keys(DB1B_PLANTED[factor]));
      const average =
        sum(levels.map((level) => planted(level) * Number(level.passengers))) /
        sum(column(levels, 'passengers'));
      for (const level of levels) {
        expect(level.premium, level.level).to.be.closeTo(planted(level) - average, 2.5);
        expect(level.upper - level.lower, level.level).to.be.within(0.5, 7);
      }
      levels.sort((a, b) => planted(a) - planted(b));
      expect(levels[0].raw_premium).to.be.above(levels.at(-1)!.raw_premium);
    });
  }

  it('equals a regression that is solved another way', async () => {
    await expectTable(sandbox, 'db1b.like_for_like', likeForLike(relocationFares(markets)));
  });

  it('gives non-stop the wider of the intervals by market and by city pair', async () => {
    const { byMarket, byCityPair, cityPairs } = nonStopErrors(relocationFares(markets));
    const [{ margin, city_pairs }] = await sandbox.query(
      `select upper - diff as margin, city_pairs from db1b.like_for_like_contrasts
       where level = 'non-stop' and versus = 'connecting'`,
    );
    expect(city_pairs).to.equal(cityPairs);
    expect(margin).to.be.closeTo(
      Math.max(studentT(1000) * byMarket, studentT(cityPairs - 1) * byCityPair),
      1e-5,
    );
  });

  it('prices each option, with an interval that counts a party of passengers once', async () => {
    await expectTable(sandbox, 'db1b.relocation_options', relocationOptions(markets));
    const key = ['origin', 'dest_state', 'carrier', 'quarter', 'is_non_stop'];
    const fromDenver = relocationFares(markets).filter(({ origin }) => origin === 'DEN');
    const bounds = groupBy(fromDenver, key, (rows) => {
      const fare = weightedFare(rows);
      const passengers = sum(column(rows, 'passengers'));
      const size = passengers ** 2 / sum(rows.map((row) => row.passengers ** 2));
      const variance = sum(rows.map((row) => row.passengers * (row.fare - fare) ** 2)) / passengers;
      const margin = studentT(Math.max(1, Math.round(size) - 1)) * Math.sqrt(variance / (size - 1));
      return { margin: rows.length > 1 ? margin : null };
    });
    const found = await sandbox.query(
      "select *, upper - weighted_fare as margin from db1b.relocation_options where origin = 'DEN'",
    );
    for (const bound of bounds) {
      const { margin } = found.find((row) => key.every((name) => row[name] === bound[name]))!;
      if (bound.margin === null) expect(margin).to.equal(null);
      else expect(margin).to.be.closeTo(bound.margin, 1e-4 * bound.margin + 1e-6);
    }
  });

  it("takes its multipliers from Student's t", async () => {
    const rows = await sandbox.query(
      `select * from lookup.student_t where df in (${Object.keys(scipy.student_t).join()})`,
    );
    expect(rows).to.have.length(11);
    for (const { df, t } of rows) expect(t, `df ${df}`).to.be.closeTo(scipy.student_t[Number(df)], 1e-4);
  });
});
