import { expect } from 'chai';
import { modelKind } from '../../../src/nodes/model/model-kind.js';
import { createVariables } from '../../../src/project/variables.js';
import { model, projectOf } from '../../support/project.js';

function define(text: string, vars = {}) {
  const file = { path: 'hql/d/m.hql', text };
  const variables = createVariables(vars);
  return modelKind.define({
    name: 'd.m',
    database: 'd',
    file,
    variables,
    dir: '.',
    databases: new Set(['d']),
  });
}

describe("a model's definition", () => {
  const plain = define("select /*+ coalesce(1) */ a, 'x  y' as b from d.t").definition;

  it('stays the same after an edit to comments or layout', () => {
    const edited =
      "-- why\nselect /*+  coalesce( 1 )*/\n  a , -- the key\n  'x  y' /* b */ as b\nfrom d.t;\n";
    expect(define(edited).definition).to.deep.equal(plain);
  });

  it('changes with a hint, a string, or a comment that hides the next line', () => {
    for (const edited of [
      "select /*+ coalesce(2) */ a, 'x  y' as b from d.t",
      "select /*+ coalesce(1) */ a, 'x y' as b from d.t",
      "select /*+ coalesce(1) */ -- \\\n a,\n 'x  y' as b from d.t",
    ])
      expect(define(edited).definition, edited).not.to.deep.equal(plain);
  });

  it('is, in format 1, the filled text as it is written', () => {
    const { definitionInFormat1 } = define('-- why\nselect  ${n} -- one\n as a;', { n: 1 });
    expect(JSON.stringify(definitionInFormat1)).to.equal('["select  1 -- one\\n as a",false]');
  });
});

describe('a model', () => {
  for (const expression of [
    "date '${d}'",
    'date ${d}',
    'to_date(${d})',
    "cast('now' as timestamp)",
    "cast((' Yesterday UTC') as date)",
    "datediff(a, 'today')",
    "a >= 'yesterday'",
    "a between b and 'tomorrow'",
    "a = 'today'",
  ]) {
    it(`is always stale with ${expression}`, () =>
      expect(define(`select ${expression} as x from d.t`, { d: 'today' }).volatile).to.include('the clock'));
  }

  for (const expression of ["'today'", "if(a > 1, 'now', 'later')", "date '${d}'", "upper('now')"]) {
    it(`does not read the clock with ${expression}`, () =>
      expect(define(`select ${expression} as x from d.t`, { d: '2020-02-02' }).volatile).to.equal(undefined));
  }

  for (const [sql, message] of [
    ["{{ config(materialized='table') }}\nselect 1", /:1:1 .*one SELECT.*Jinja.*`config\(\)`/],
    ["{# don't; #} select 1", /:1:1 .*Jinja/],
    ['select 1 {% if x %}, 2{% endif %}', /:1:10 .*Jinja/],
    ['select * from ${t}', /:1:15 .*cannot name a table.*one SELECT.*`db.name`/],
    ['select * from d.s join ${hivevar:t}.x', /:1:24 .*cannot name a table/],
    ['select * from d.log_${undefined}', /:1:21 .*cannot name a table/],
    ['SET hive.exec.parallel=true;\nselect 1', /:1:1 .*one SELECT, not `SET`.*under `spark`/],
    ['set hivevar:day=1;\nselect ${day}', /:1:1 .*under `vars`/],
    ['use d;\nselect * from t', /:1:1 .*one SELECT, not `use`.*`db.name`/],
    ['insert overwrite table d.m select 1', /:1:1 .*remove the INSERT/],
    ['with a as (select 1)\ninsert into d.m select * from a', /:2:1 .*remove the INSERT/],
    ['create table d.m as select 1', /:1:1 .*keep only the SELECT/],
    ['select * from d.s where n = $n', /:1:29 .*no shell.*`\$\{name\}`/],
    ['select ${hiveconf:day}', /:1:8 .*Write \$\{day\}/],
  ] as [string, RegExp][]) {
    it(`says what to write for ${sql.replace('\n', ' ')}`, () =>
      expect(() => define(sql, { t: 'd.s' })).to.throw(message));
  }

  it("may have a variable after a `from` that names no table, and a number in a table's name", () => {
    const { reads } = define('select trim(both ${t} from ${t}) as a from d.log_${n}', { t: 'x', n: 3 });
    expect(reads.map(({ table }) => table)).to.deep.equal(['d.log_3']);
  });

  const warningsOf = (sql: string) =>
    projectOf({ 'hql/d/m.hql': sql, 'hql/d/s.hql': 'select 1 as a' }).warnings;

  for (const [sql, warning] of [
    ["select * from d.s where dt = '$run_day'", /m\.hql:1:31 .*shell variable.*\$\{run_day\}/],
    ["select * from d.s where dt = '{{ ds }}'", /m\.hql:1:31 .*Jinja/],
    ["select 'D''Arcy' as a", /m\.hql:1:10 .*write \\'/],
    [
      model('incremental: true', 'select * from other.t'),
      /m\.hql:2:14 .*built in full.*other\.t is not a node/,
    ],
  ] as [string, RegExp][]) {
    it(`gets a warning for ${sql.replaceAll('\n', ' ')}`, () =>
      expect(warningsOf(sql).join()).to.match(warning));
  }

  it('gets no warning for JSON paths, prices, patterns or empty strings', () => {
    const sql = "select '$.a', '$5', '^a$', 'Map$Entry', '\\$x', '', 'a' 'b', '{{1,2}}' from d.s";
    expect(warningsOf(model('incremental: true', sql))).to.deep.equal([]);
  });
});
