import { inspect } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { openProject, StatementError, type Farehouse, type SparkKnex } from '../../src/index.js';
import type { HiveSession } from '../../src/clients/hive/session.js';
import { labSession } from '../clients/hive/lab-server.js';
import { tracked } from '../clients/hive/slow-statement.js';
import { failureOf } from '../support/failure.js';
import { Sandbox } from '../support/sandbox.js';

const runs = { numRuns: Number(process.env.FAREHOUSE_TEST_RUNS ?? 4), endOnFailure: true };
const AWKWARD = [
  ...`'"\\?\`$;.%_ \n\r\t\0:{}*rZ`,
  '??',
  '\\?',
  '${x}',
  '${env:HOME}',
  '--',
  '/*',
  '*/',
  '\\u0041',
  '","',
  ' as ',
  'shop.items',
  '$&',
];
const unit = fc.oneof(
  { arbitrary: fc.constantFrom(...AWKWARD), weight: 3 },
  fc.string({ unit: 'binary', minLength: 1, maxLength: 2 }),
);
const strings = fc.string({ unit });
const names = fc.string({ unit, minLength: 1 });
const scalars = [
  strings,
  fc.double(),
  fc.integer(),
  fc.maxSafeInteger(),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  fc.boolean(),
  fc.date({ min: new Date('-099999-01-01'), max: new Date('+099999-01-01'), noInvalidDate: true }),
  fc.date({ min: new Date('0001-01-01'), max: new Date('2100-01-01'), noInvalidDate: true }),
  fc.uint8Array().map((bytes) => Buffer.from(bytes)),
] as fc.Arbitrary<unknown>[];
const many = <T>(item: fc.Arbitrary<T>, count: number) =>
  fc.array(item, { minLength: count, maxLength: count });

describe('knex on Spark', () => {
  let box: Sandbox;
  let project: Farehouse;
  let knex: SparkKnex;
  let observer: HiveSession;
  before(async () => {
    box = new Sandbox({ 'hql/shop/one.hql': 'select 1 as id' });
    [project, observer] = await Promise.all([
      openProject({ dir: box.dir, namespace: box.namespace }),
      labSession(),
    ]);
    knex = project.knex;
    await project.query('create database shop');
  });
  after(async () => {
    await project.query('drop database shop cascade');
    await Promise.all([project.close(), observer.close(), box.destroy()]);
  });

  async function expectUnchanged(values: unknown[]): Promise<void> {
    const columns = values.map((value, index) => knex.raw('? as ??', [value as string, `c${index}`]));
    const row = await knex.select(columns).fromRaw('values (1)').first();
    values.forEach((value, index) => expect(row[`c${index}`], inspect(value)).to.deep.equal(value));
  }

  it('returns any string, number, date and bytes unchanged', async () => {
    await expectUnchanged([
      ...AWKWARD,
      AWKWARD.join(''),
      '',
      null,
      -0,
      NaN,
      -Infinity,
      5e-324,
      1e21,
      2 ** 31,
      -(2 ** 31),
      -(2n ** 63n),
      new Date('1582-10-10'),
    ]);
    await fc.assert(fc.asyncProperty(many(fc.oneof(strings, ...scalars), 300), expectUnchanged), runs);
  });

  it('returns them unchanged inside arrays, maps and structs', async () => {
    const nested = scalars.map((item) => {
      const list = fc.array(fc.option(item), { maxLength: 4 });
      return fc.oneof(
        list,
        fc.record({ a: item, 'b c': list }, { noNullPrototype: true }),
        fc.array(fc.tuple(strings, item), { maxLength: 3 }).map((pairs) => new Map(pairs)),
      );
    });
    await fc.assert(fc.asyncProperty(fc.tuple(...nested, ...nested), expectUnchanged), runs);
    expect(
      await project.query('select array(0.00000001, -1) as a, map(1L, array(0.1f)) as m order by 1; -- end'),
    ).to.deep.equal([{ a: ['0.00000001', '-1.00000000'], m: new Map([[1n, [0.1]]]) }]);
  });

  it('returns any identifier unchanged', async () => {
    const check = async (list: string[]): Promise<void> => {
      const inner = knex.select(
        list.map((name, index) => knex.raw('? as ?', [index, knex.identifier(name)])),
      );
      const row = await knex.select(list.map(knex.identifier)).from(inner.as('t')).first();
      expect(row).to.deep.equal(Object.fromEntries(list.map((name, index) => [name, index])));
    };
    await check([...AWKWARD, '__proto__']);
    await fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(names, {
          minLength: 100,
          maxLength: 100,
          selector: (name) => name.toUpperCase().toLowerCase(),
        }),
        check,
      ),
      runs,
    );
    expect(await knex.select({ "a?`${x}'\\": knex.raw('1'), '*': knex.raw('?', [2]) })).to.deep.equal([
      { "a?`${x}'\\": 1, '*': 2 },
    ]);
  });

  it('inserts rows as they are read, and joins, ranks and pages them', async () => {
    await knex.raw(`create table shop.items (id bigint, name string, price decimal(30,10), day date, at timestamp,
      size struct<w: double, since: date>, stock map<string, decimal(5,2)>) using parquet`);
    const full = {
      id: 2n ** 62n + 1n,
      name: "it's ${x}?",
      price: '-12345678901234567890.0000000001',
      day: '2022-01-31',
      at: new Date('2022-01-31T10:00:00.123Z'),
      size: { since: '2020-02-29', w: 0.1 },
      stock: new Map([['a', '1.50']]),
    };
    await knex('shop.items').insert([full, { id: 2, price: 0.1 }]);
    await knex('shop.items').insert([]);
    const blank = Object.fromEntries(Object.keys(full).map((key) => [key, null]));
    expect(await knex('shop.items').orderBy('day', 'asc', 'last')).to.deep.equal([
      full,
      { ...blank, id: 2n, price: '0.1000000000' },
    ]);

    const ranked = knex('shop.items').select('id').rowNumber('place', { column: 'id', order: 'desc' });
    const query = knex.with('ranked', ranked).from('ranked').join('shop.items', 'shop.items.id', 'ranked.id');
    expect(await query.select('ranked.id', 'items.id', 'place').orderBy('place').offset(1)).to.deep.equal([
      { id: 2n, id_2: 2n, place: 2 },
    ]);
  });

  it("rejects with the server's own error, in a stream too", async () => {
    const query = () => knex.select('fair').from('shop.missing');
    for (const error of await Promise.all([failureOf(query()), failureOf(query().stream().toArray())])) {
      expect(error).to.be.instanceOf(StatementError).and.include({ errorClass: 'TABLE_OR_VIEW_NOT_FOUND' });
    }
  });

  it('streams no faster than it is read, and stops when the loop is left', async () => {
    const statement = tracked(observer);
    for await (const row of knex.raw(statement.endless).stream()) {
      expect(row).to.include({ id: 0n });
      expect(await statement.stopped()).to.be.within(0, 50_000);
      break;
    }
    expect(await knex.raw('select id from range(0, 3000, 1, 1)').stream().toArray()).to.have.length(3000);
  });

  it('cancels on the server at a signal, and when the project is closed', async () => {
    const other = await openProject({ dir: box.dir, namespace: box.namespace });
    const controller = new AbortController();
    for (const [options, stop, message] of [
      [{ signal: controller.signal }, () => controller.abort(new Error('Enough.')), 'Enough.'],
      [{}, other.close, 'The project is closed.'],
    ] as const) {
      const statement = tracked(observer);
      const failure = failureOf(other.knex.raw(statement.slow).options(options));
      await statement.started();
      await stop();
      expect((await failure).message).to.equal(message);
      await statement.stopped();
    }
  });

  it('cancels at a timeout', async () => {
    const statement = tracked(observer);
    expect((await failureOf(knex.raw(statement.slow).timeout(1000))).name).to.equal('KnexTimeoutError');
    await statement.stopped();
  });

  it("stops a run at its signal, with the signal's reason", async () => {
    const controller = new AbortController();
    const onEvent = (): void => controller.abort(new Error('Enough.'));
    expect((await failureOf(project.run({ signal: controller.signal, onEvent }))).message).to.equal(
      'Enough.',
    );
  });
});
