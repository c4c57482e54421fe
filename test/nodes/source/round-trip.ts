import { expect } from 'chai';
import fc from 'fast-check';
import { Sandbox } from '../../support/sandbox.js';
import { load, published, run } from './lab.js';
import { ORDERS } from './orders.js';
import { decimalText, forms, orders, save } from './saved-forms.js';

/** Saves generated rows in `count` generated forms, loads them all into one table, and expects the same rows. */
export async function expectRoundTrip(seed: number, count: number): Promise<void> {
  const cases = fc.sample(fc.tuple(orders, forms), { seed, numRuns: count });
  const saved = cases.map(([rows, form]) => save(rows, form));
  const sandbox = new Sandbox({ 'hql/shop/orders.source.yaml': `${ORDERS}overlap: ignore` });
  try {
    const loaded = await load(
      sandbox,
      'shop.orders',
      Object.fromEntries(saved.map(({ bytes }, at) => [`${at}.csv`, bytes])),
    );
    expect(loaded.filter(({ status }) => status !== 'landed')).to.deep.equal([]);
    await run(sandbox);

    expect(await sandbox.query('select * from shop.orders_rejects')).to.deep.equal([]);
    const text = (rows: unknown[][]) => rows.map((row) => JSON.stringify(row)).sort();
    const found = await sandbox.query(
      'select string(id) id, note, day, amount, units, paid, wait from shop.orders',
    );
    const expected = cases
      .flatMap(([rows]) => rows)
      .map(({ id, note, day, cents, units, paid, wait }) => [
        `${id}`,
        note,
        day,
        cents === null ? null : decimalText(cents),
        units,
        paid,
        wait,
      ]);
    expect(text(found.map(Object.values))).to.deep.equal(text(expected));
    const { files } = await published(sandbox, 'shop.orders');
    expect(files.map(({ rows, skipped }) => [rows, skipped])).to.deep.equal(
      saved.map(({ cells, skipped }) => [cells.length, skipped]),
    );
  } finally {
    await sandbox.destroy();
  }
}
