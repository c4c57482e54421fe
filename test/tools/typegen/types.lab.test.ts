import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { expect } from 'chai';
import { format } from 'prettier';
import { openProject } from '../../../src/index.js';
import { writeTypes } from '../../../src/tools/typegen/write-types.js';
import { compile } from '../../library/consumer.js';
import { model } from '../../support/project.js';
import { failureOf } from '../../support/failure.js';
import { Sandbox } from '../../support/sandbox.js';

const EVERY_TYPE = `select 1 as id, 9007199254740993L as big, 1.50 as money, 0.5f as share, date'2022-01-31' as day,
  timestamp'2022-01-31 10:00:00' as at, true as flag, X'01' as bytes, string(null) as nothing, array(1L, null) as list,
  map('a', 1.0) as prices, named_struct('when', array(date'2022-01-31')) as nested, map(date'2022-01-31', 1) as by_day,
  'x' as \`it's "odd"?\``;

/** What must compile, and what must not. */
const USES = `
import type { Farehouse, Tables } from 'farehouse';
declare const knex: Farehouse['knex'];
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(value: Actual, ...proof: Same<Actual, Expected> extends true ? [] : [never]) => void;
const all = () => knex('shop.everything');

is<Tables['shop.everything'][]>()(await all().where({ id: 1 }).limit(1));
is<{ id: number; big: bigint | null }[]>()(await all().whereIn('big', [1n]).select('id', 'big').orderBy('at', 'desc', 'last'));
is<{ a: string | null; b: Date | null }[]>()(await all().select('money as a', { b: 'at' }).orderBy('a'));
is<{ id: number } | undefined>()(await all().first('id'));
is<((bigint | null)[] | null)[]>()(await all().pluck('list'));
is<{ n: bigint; most: Date | null; mean: number | null }[]>()(await all().count({ n: '*' }).max('at as most').avg('big', { as: 'mean' }));
is<{ code: string; id: number }[]>()(await all().join('shop.codes as c', 'c.code', 'nothing').select('c.code', 'id'));
is<{ code: string | null }[]>()(await all().leftJoin('shop.codes', 'code', 'nothing').select('code'));
is<{ twice: number }[]>()(await all().select({ twice: knex.raw<number>('id * ?', [2]) }));
await knex.from(all().select('id').as('inner')).whereIn('id', all().select('id')).union(all().select('id'));
await all().whereIn('id', all().select('id')).where((query) => query.whereNull('day')).whereRaw('id > ?', [0]);
${[
  "all().select('ib')",
  "all().select('id', 'ib as x')",
  "all().select(['id', 'e.ib'])",
  "all().select({ x: 'ib' })",
  "all().where('id', 1).limit(1).select('ib')",
  "all().where('ib', 1)",
  'all().where({ ib: 1 })',
  "all().whereIn('ib', [1])",
  "all().orderBy('ib')",
  "all().groupBy('ib')",
  "all().sum({ x: 'ib' })",
  "all().first('ib')",
  "all().pluck('ib')",
  "all().join('shop.codes', 'code', 'nothing').select('cobe')",
  "(await all().select('id'))[0]?.big",
  '(await all())[0]?.money.length',
]
  .map((line) => `// @ts-expect-error\n${line};`)
  .join('\n')}
`;

describe('farehouse types', () => {
  let box: Sandbox;
  const declarations = (): string => readFileSync(box.path('farehouse-tables.d.ts'), 'utf8');
  before(async () => {
    box = new Sandbox({
      'hql/shop/everything.hql': model(
        'description: "One row. */ Two\\nlines."\ncolumns: { big: A large number. }\naudits: [{ not_null: [id] }, { severity: warn, not_null: [big] }]',
        EVERY_TYPE,
      ),
      'hql/shop/codes.hql': model('audits: { not_null: [code] }', "select 'a' as code"),
    });
    await box.run();
    expect(await box.json('types')).to.deep.include({
      status: 'written',
      tables: ['shop.codes', 'shop.everything'],
    });
  });
  after(() => box.destroy());

  it('writes descriptions as doc comments, and nothing of the namespace', () => {
    expect(declarations())
      .to.include('/** A large number. `BIGINT` */')
      .and.include('One row. *\\/ Two\n * lines.');
    expect(declarations()).not.to.include(box.namespace);
  });

  it('declares what arrives at run time, and lets no misspelled column compile', async () => {
    const project = await openProject({ dir: box.dir, namespace: box.namespace });
    const row = await project.knex('shop.everything').first().finally(project.close);
    expect(row).to.deep.include({
      big: 9007199254740993n,
      list: [1n, null],
      prices: new Map([['a', '1.0']]),
    });
    const arrived = `const row: Tables['shop.everything'] = ${sourceOf(row)};`;
    expect(compile(box, USES + arrived)).to.deep.equal([]);
  });

  it('passes --check after a formatter, and fails it when a table has changed', async () => {
    box.write({
      'farehouse-tables.d.ts': await format(declarations(), {
        parser: 'typescript',
        printWidth: 30,
        semi: false,
      }),
    });
    const formatted = declarations();
    expect(await writeTypes(await box.warehouse(), { check: true })).to.deep.include({
      status: 'unchanged',
      changes: [],
    });

    box.write({ 'hql/shop/codes.hql': 'select 1 as code, 2 as extra' });
    await box.run('shop.codes');
    const { code, stdout } = await box.cli('types', '--check');
    expect(code).to.equal(1);
    expect(stdout).to.match(/out of date.*\n {2}changed shop.codes.code\n {2}added shop.codes.extra\n$/);
    expect(declarations()).to.equal(formatted);
  });

  it('fails --check without a file, and overwrites no file that it did not write', async () => {
    const warehouse = await box.warehouse();
    expect(await writeTypes(warehouse, { check: true, output: box.path('none.d.ts') })).to.include({
      status: 'stale',
    });
    const error = await failureOf(writeTypes(warehouse, { output: box.path('farehouse.yaml') }));
    expect(error.message).to.include('left alone');
  });
});

/** A value as TypeScript that makes the same value. */
function sourceOf(value: unknown): string {
  if (value instanceof Date) return 'new Date()';
  if (value instanceof Uint8Array) return 'new Uint8Array()';
  if (value instanceof Map) return `new Map(${sourceOf([...value])})`;
  if (Array.isArray(value)) return `[${value.map(sourceOf).join()}]`;
  if (typeof value !== 'object' || value === null) return inspect(value);
  return `{${Object.entries(value)
    .map(([key, item]) => `${JSON.stringify(key)}: ${sourceOf(item)}`)
    .join()}}`;
}
