import { expect } from 'chai';
import { connect } from '../../../src/clients/hive/connect.js';
import { failureOf } from '../../support/failure.js';
import { spareLab, type SpareLab } from '../../tools/lab/spare-lab.js';
import { shopOn, type Shop } from './shop.js';

const FALLBACK = 'spark.sql.hive.metastorePartitionPruningFallbackOnException';
const DAILY = `/*---
partition: { by: dt, every: day, from: 2024-01-01, to: 2024-01-03 }
---*/
select day(\${dt}) as n`;
const PAIRS = `/*---
partition: { by: dt, every: day }
reads: { shop.daily: -1..0 }
---*/
select sum(n) as n from shop.daily where dt between date_sub(\${dt}, 1) and \${dt}`;

// Any metastore is in this state for a while when a cancelled statement interrupts one of its threads as it connects.
describe('a metastore without direct SQL, which cannot filter partitions by a date', () => {
  let lab: SpareLab;
  let shop: Shop;
  before(async () => {
    lab = await spareLab(21940, { spark: { 'spark.hadoop.hive.metastore.try.direct.sql': 'false' } });
    await lab.up();
    shop = shopOn(lab, { 'hql/shop/daily.hql': DAILY, 'hql/shop/pairs.hql': PAIRS });
  });
  after(async () => {
    shop?.remove();
    await lab?.destroy();
  });

  it('builds partitions that read a window, also where the server would give up', async () => {
    const profile = shop.useProfile({ jdbc: `${lab.endpoints.jdbc}?${FALLBACK}=false`, user: 'farehouse' });
    await shop.succeed([...profile, 'run', '+shop.pairs']);
    expect(await shop.select('select n from shop.pairs order by dt')).to.equal('1\n3\n5');
  });

  it("serves them to the lab's other clients, which fail without its fallback", async () => {
    const session = await connect({ url: lab.endpoints.jdbc });
    const read = () =>
      session.query(`select int(n) from ${shop.box.namespace}_shop.pairs where dt = '2024-01-02'`);
    try {
      expect((await read()).rows).to.deep.equal([[3]]);
      await session.query(`set ${FALLBACK}=false`);
      expect((await failureOf(read())).message).to.include('partition metadata by filter');
    } finally {
      await session.close();
    }
  });
});
