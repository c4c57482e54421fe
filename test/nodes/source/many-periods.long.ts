import { expect } from 'chai';
import { runNodes } from '../../support/owner.js';
import { Sandbox } from '../../support/sandbox.js';

describe('a new source with more periods than two statements write', () => {
  const DAYS = 802;
  const box = new Sandbox({
    'hql/d/orders.source.yaml':
      'columns: { day: date, n: int }\npartition: { by: day, every: day }\naudits: { checks: { known: n < 801 } }\n',
  });
  after(() => box.destroy());

  it('publishes them as it goes, all but the one that fails its audit', async () => {
    const dayOf = (n: number) => new Date(Date.UTC(2020, 0, 1 + n)).toISOString().slice(0, 10);
    const lines = Array.from({ length: DAYS }, (_, n) => `${dayOf(n)},${n}\n`);
    box.write({ 'all.csv': `day,n\n${lines.join('')}` });
    await box.json('load', 'd.orders', 'all.csv');

    const { orders } = await runNodes(box);
    expect(orders.partitions?.failed, orders.message).to.deep.equal(['2022-03-12']);
    expect(await box.query('select count(distinct day) as days, sum(n) as n from d.orders')).to.deep.equal([
      { days: 801n, n: (800n * 801n) / 2n },
    ]);
  });
});
