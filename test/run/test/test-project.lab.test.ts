import { expect } from 'chai';
import { readTests } from '../../../src/run/test/test-file.js';
import { testProject } from '../../../src/run/test/test-project.js';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

const TYPED = `
id: 9007199254740993
amount: 12345678901234567.10
day: 2024-02-29
at: 2024-02-29 23:59:59.123456
code: 007
tags: [a, null]
place: { city: Oslo, ranks: [1, 2] }
ratio: .nan`;
const row = (extra: string): string => `{ ${[...TYPED.trim().split('\n'), extra].join(', ')} }`;

const FILES = {
  'farehouse.yaml': 'name: test\nvars: { least: 0 }',
  'hql/d/orders.source.yaml': `columns:
  id: bigint
  amount: decimal(20,2)
  day: date
  at: timestamp
  code: string
  tags: array<string>
  place: struct<city:string,ranks:array<int>>
  counts: map<int,double>
  ratio: double`,
  'hql/d/copy.hql': 'select * from orders where nvl(amount, 0) >= ${least}',
  'hql/d/copy.test.yaml': `
types:
  given: { d.orders: [${row('counts: { 1: 0.5, 2: 7 }')}] }
  expect: [${row('counts: { 2: 7.0, 1: 0.5 }')}]
last_digits:
  given: { orders: [${row('counts: {}')}] }
  expect: [{ id: 9007199254740992, amount: 12345678901234567.10, code: '007', place: { city: Oslo, ranks: [1, 2] } }]
repeats:
  given: { orders: [{ id: 1 }, { id: 1 }, {}] }
  expect: [{ id: 1 }, { id: null }]
vars:
  vars: { least: 5 }
  given: { orders: [{ amount: 4.99 }, { amount: 5 }] }
  expect: [{ amount: '5.00' }]
no_input:
  expect: []
rounded:
  given: { orders: [{ amount: 1.005 }] }
  expect: []
misspelled:
  expect: [{ amont: 1 }]
unread:
  given: { d.order: [] }
  expect: []`,
  'hql/d/balance.hql': model(
    'partition: { by: dt, every: day, from: 2024-01-01 }\nreads: { d.balance: -1 }\ncolumns: { total: { type: bigint } }',
    'select sum(n) as total from (select id as n from orders where day = ${dt}\nunion all select total from balance where dt = date_sub(${dt}, 1))',
  ),
  'hql/d/balance.test.yaml': `
own_past:
  partition: 2024-01-31
  given:
    orders: [{ id: 5, day: 2024-01-31 }, { id: 100, day: 2024-02-01 }]
    balance: [{ total: 7, dt: 2024-01-30 }, { total: 100, dt: 2024-01-29 }]
  expect: [{ total: 12, dt: 2024-01-31 }]
no_period:
  expect: []`,
};

const testsOf = (box: Sandbox) =>
  box.using((warehouse) =>
    testProject(warehouse, readTests(warehouse.project), new AbortController().signal),
  );

describe('unit tests of models', () => {
  const box = new Sandbox(FILES);
  let tests;
  before(
    async () => (tests = Object.fromEntries((await testsOf(box)).tests.map((test) => [test.name, test]))),
  );
  after(() => box.destroy());

  for (const [name, behaviour] of [
    ['types', 'keep the types of their values'],
    ['vars', 'may set variables'],
    ['no_input', 'take an input that is left out to be empty'],
    ['own_past', "may give a partitioned model's own past"],
  ])
    it(behaviour, () => expect(tests[name].ok, JSON.stringify(tests[name])).to.equal(true));

  it('tell numbers apart that JavaScript cannot', () => {
    const rest = { amount: '12345678901234567.10', code: '007', place: { city: 'Oslo', ranks: [1, 2] } };
    expect(tests.last_digits).to.deep.include({
      ok: false,
      missing: [{ id: '9007199254740992', ...rest }],
      unexpected: [{ id: '9007199254740993', ...rest }],
    });
  });

  it('count a repeated row each time', () => {
    expect(tests.repeats).to.deep.include({ ok: false, missing: [], unexpected: [{ id: 1 }] });
  });

  it('fail at the line of a mistake of their own', () => {
    expect(tests.rounded.error).to.match(/copy\.test\.yaml:18:31 .*fits decimal\(20,2\)/);
    expect(tests.misspelled.error).to.match(/copy\.test\.yaml:21:.*Did you mean `amount`/);
    expect(tests.unread.error).to.match(/copy\.test\.yaml:23:.*Did you mean `d\.orders`/);
    expect(tests.no_period.error).to.include('partition: 2024-01-31');
  });
});

describe('the flight warehouse', () => {
  const box = Sandbox.flights();
  after(() => box.destroy());

  it('passes its unit tests', async () => {
    const { tests } = await testsOf(box);
    expect(tests).to.have.length.above(5);
    expect(tests.filter(({ ok }) => !ok)).to.deep.equal([]);
  });
});
