import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { packageFile } from '../../src/package-file.js';
import { Sandbox } from '../support/sandbox.js';

/** Searches on 18 days. The first 15 have an outcome, and the last fifth of those are held out. */
const FIRST_LATER_DAY = '2022-04-13';

/** Three offers a search, for 20 flights on two routes. From `changedFrom` on, every fare is another. */
const offers = (changedFrom: string) => `
  select *, cast(100 + pmod(hash(id, search_date >= '${changedFrom}'), 20000) / 100 as decimal(10,2)) as total_fare
  from (
    select id, 'ATL' as starting_airport, if(id % 2 = 0, 'BOS', 'DEN') as destination_airport,
      date'2022-05-01' + int(id div 2 % 20) as flight_date, date'2022-04-01' + int(id div 40 % 18) as search_date,
      id < 720 as is_non_stop
    from range(0, 2160, 1, 1)
  )`;

function sqlOf(name: string, input: string): string {
  return readFileSync(packageFile(`hql/expedia/booking/${name}.hql`), 'utf8')
    .replace(/^[^]*---\*\//, '')
    .replaceAll('${wait_days}', '3')
    .replace(/expedia\.\w+/g, `(${input})`);
}

describe('what the wait model may know', () => {
  let sandbox: Sandbox;
  let original: Record<string, any>[];
  let changed: Record<string, any>[];

  before(async () => {
    sandbox = new Sandbox();
    const features = (changedFrom: string) =>
      sandbox.query(`select * from (${sqlOf('wait_features', sqlOf('cheapest_fares', offers(changedFrom)))})
        order by search_date, destination_airport, flight_date`);
    [original, changed] = await Promise.all([features('2099-01-01'), features(FIRST_LATER_DAY)]);
  });
  after(() => sandbox?.destroy());

  it('has no feature that a later search changes, though the labels do change', () => {
    const known = (rows) => rows.filter(({ search_date }) => search_date < FIRST_LATER_DAY);
    const withoutLabel = (rows) => rows.map((row) => ({ ...row, saving: undefined }));
    expect(known(original)).to.have.length(12 * 40);
    expect(withoutLabel(known(changed))).to.deep.equal(withoutLabel(known(original)));
    expect(known(changed)).to.not.deep.equal(known(original));
  });

  it('has no training row that the held-out days change, label included', () => {
    const earlier = (rows) => rows.filter(({ period }) => period === 'earlier');
    expect(earlier(original)).to.have.length(9 * 40);
    expect(earlier(changed)).to.deep.equal(earlier(original));
    expect(original.find(({ period }) => period === 'later')?.search_date).to.equal(FIRST_LATER_DAY);
  });
});
