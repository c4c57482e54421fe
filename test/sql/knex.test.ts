import { expect } from 'chai';
import type { Knex } from 'knex';
import { UsageError } from '../../src/errors.js';
import { parseDataType } from '../../src/sql/data-type.js';
import { createKnex } from '../../src/sql/knex/create-knex.js';
import { failureOf } from '../support/failure.js';

describe('the knex dialect', () => {
  let sent: string[];
  beforeEach(() => (sent = []));
  const knex = createKnex({
    run: async (sql) => void sent.push(sql),
    describe: async () => [
      { name: 'n', type: parseDataType('int') },
      { name: 's', type: parseDataType('struct<a:int>') },
    ],
    close: async () => undefined,
  });

  const SENT: [() => PromiseLike<unknown>, string][] = [
    [() => knex('a.b').orderBy('x', 'desc', 'last'), 'select * from `a`.`b` order by `x` desc nulls last'],
    [
      () => knex('t').whereRaw("x rlike 'a?' /* ? */").where('y?', 1),
      "select * from `t` where x rlike 'a?' /* ? */ and `y?` = 1",
    ],
    [() => knex.raw('select 1 -?, r?', [-1, "'"]), "select 1 -(-1), r '\\''"],
    [
      () => knex('t').rank('r', { column: 'x', order: 'desc', nulls: 'first' }, 'p'),
      'select rank() over (partition by `p` order by `x` desc nulls first) as `r` from `t`',
    ],
    [
      () =>
        knex('t')
          .rowNumber('r', knex.raw('order by x = ?', ['?']))
          .where('y', 2),
      "select row_number() over (order by x = '?') as `r` from `t` where `y` = 2",
    ],
  ];
  for (const [query, sql] of SENT) {
    it(`sends ${sql}`, async () => {
      await query();
      expect(sent).to.deep.equal([sql]);
    });
  }

  const table = (): Knex.QueryBuilder => knex('t');
  const REFUSED: Record<string, () => unknown> = {
    'support transactions': () => knex.transaction(async () => undefined),
    'transactions. Each': () => knex.transaction(),
    'batchInsert()': () => knex.batchInsert('t', [{ n: 1 }]),
    'update()': () => table().update({ n: 1 }),
    'update(). Hive': () => table().increment('n'),
    'delete()': () => table().where('n', 1).delete(),
    'onConflict()': () => table().insert({ n: 1 }).onConflict('n').ignore(),
    'returning()': () => table().insert({ n: 1 }, ['n']),
    'forUpdate()': () => table().forUpdate(),
    'distinctOn()': () => table().distinctOn('n'),
    'withRecursive()': () => knex.withRecursive('r', table()).from('r'),
    'schema builder': () => knex.schema.dropTable('t'),
    'Expected asc or desc': () => table().rank('r', { column: 'n', order: 'desc) from other --' as 'desc' }),
    'Expected first or last': () => table().orderBy('n', 'asc', 'last, 1'),
    'Bind it with ??': () => knex.raw('select :name:', { name: 'a$' }),
    'has 0 `?`': () => knex.raw("select '%?%'", ['x']),
    'half of a surrogate pair': () => table().where('n', '\ud800'),
    'invalid Date': () => table().where('n', new Date(NaN)),
    'not a whole number': () => table().insert({ n: 1.5 }),
    'no field `b`': () => table().insert({ s: { b: 1 } }),
  };
  for (const [message, query] of Object.entries(REFUSED)) {
    it(`refuses with "${message}", and sends nothing`, async () => {
      const error = await failureOf((async () => query())());
      expect(error).to.be.instanceOf(UsageError).with.property('message').that.includes(message);
      expect(sent).to.deep.equal([]);
    });
  }
});
