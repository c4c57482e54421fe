import { expect } from 'chai';
import { model } from '../support/project.js';
import { Sandbox } from '../support/sandbox.js';

const ROWS =
  "select * from values (1, 'a', 5), (2, 'a', -1), (2, 'z', null), (null, null, 7), (null, 'b', 9) as t (id, `the code`, fare)";
const ALL = `audits:
  severity: warn
  not_null: [id, the code]
  unique: [id, [id, the code], fare]
  min_rows: 6
  accepted_values: { the code: [a, b], id: [1, 2] }
  references: { the code: d.codes.code, id: d.warned.id }
  checks:
    positive: fare >= \${least} -- a comment
    below_top: fare < (select max(fare) from d.warned)`;

describe('audits', () => {
  const box = new Sandbox({
    'farehouse.yaml': 'name: test\nvars: { least: 0, rows: 10 }\n',
    'hql/d/codes.hql': "select explode(array('a', 'a', null)) as code",
    'hql/d/warned.hql': model(ALL, ROWS),
    'hql/d/shrinks.hql': model('audits: { max_row_drop: 0.2 }', 'select id from range(${rows})'),
  });
  after(() => box.destroy());

  it('count the rows that offend, and publish when they only warn', async () => {
    const warned = (await box.json('run')).nodes.find(({ name }) => name === 'd.warned');
    expect(warned).to.include({ status: 'built', rows: 5 });
    expect(warned.warnings.map((text) => text.replace(/such as "[zb]"/, 'such as it'))).to.deep.equal([
      'audit not_null(id): 2 rows of 5 are NULL',
      'audit not_null(the code): 1 row of 5 is NULL',
      'audit unique(id): 1 row of 5 is a repeat of another, such as "2"',
      'audit accepted_values(the code): 1 row of 5 is not one of the accepted values, such as it',
      'audit references(the code): 2 rows of 5 are not in d.codes.code, such as it',
      'audit checks(positive): 1 row of 5 is failing it',
      'audit checks(below_top): 1 row of 5 is failing it',
      'audit min_rows(6): it has 5 rows',
    ]);
  });

  it('pass a tiny table by its files, and leave any offender to Spark', async () => {
    const keys = {
      text: "concat('é', id)",
      big: 'id + 9223372036854775000',
      day: "date_add(date '2024-02-28', int(id))",
      money: 'cast(id / 100 as decimal(9, 2))',
    };
    const tiny = (ids: string) =>
      model(
        `audits: { severity: warn, not_null: [TEXT, big, day, money], unique: [text, big, day, money, [text, day]] }`,
        `select /*+ repartition(2) */ ${Object.entries(keys).map(([name, sql]) => `${sql} as ${name}`)}
from (select explode(array(${ids})) as id)`,
      );
    box.write({
      'hql/t/sound.hql': tiny('1, 2, 3'),
      'hql/t/repeats.hql': tiny('1, 1'),
      'hql/t/gaps.hql': tiny('1, null'),
    });
    await box.run('t.*');
    const { nodes } = await box.json('history', 'last');
    const found = nodes.map(({ name, rows, log, statements }) => [
      name,
      [
        rows,
        log.map((line) => /audit (\w+)/.exec(line)?.[1]).join(),
        statements.some(({ sql }) => sql.includes('count_if')),
      ],
    ]);
    expect(Object.fromEntries(found)).to.deep.equal({
      't.sound': [3, '', false],
      't.repeats': [2, 'unique,unique,unique,unique,unique', true],
      't.gaps': [2, 'not_null,not_null,not_null,not_null', true],
    });
  });

  it('stop a table from shrinking past its limit', async () => {
    expect(await box.run('d.shrinks', '--var', 'rows=8')).to.deep.equal({ 'd.shrinks': 'built' });
    const { code, stderr } = await box.cli('run', 'd.shrinks', '--var', 'rows=6');
    expect(code).to.equal(1);
    expect(stderr).to.include('it would fall from 8 rows to 6 rows');
  });

  it('that cannot run are shown at their own line', async () => {
    box.write({
      'hql/d/column.hql': model('audits:\n  not_null: [fair]', ROWS),
      'hql/d/check.hql': model('audits:\n  checks:\n    fine: id > 0\n    broken: fair > 0', ROWS),
    });
    const { code, stderr } = await box.cli('run', 'd.column', 'd.check');
    expect(code).to.equal(1);
    expect(stderr).to.match(/column\.hql:3:\d+ .*Did you mean `fare`/);
    expect(stderr).to.match(/check\.hql:5:5 .*checks\(broken\) cannot run.*Did you mean `fare`/);
  });
});
