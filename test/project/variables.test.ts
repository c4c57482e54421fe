import { expect } from 'chai';
import { concealEnv } from '../../src/env.js';
import { fillExpression } from '../../src/project/fill-variables.js';
import { givenVars } from '../../src/project/override-vars.js';
import { prepareSql } from '../../src/project/prepare-sql.js';
import { createVariables } from '../../src/project/variables.js';
import { projectOf } from '../support/project.js';

const fill = (text, vars) =>
  prepareSql({ path: 'a.hql', text }, { start: 0, end: text.length }, createVariables(vars)).text;

describe('variables', () => {
  it('become literals', () => {
    const vars = { s: "O'Hare\\", n: -2, list: ['a', 1, null], on: true };
    expect(fill('${s}, 1-${n}, (${list}), ${hivevar:on}', vars)).to.equal(
      "'O\\'Hare\\\\', 1-(-2), ('a', 1, null), true",
    );
  });

  it('become part of a string that holds them, and are left alone in comments or when escaped', () => {
    expect(fill("'${s}%' /* ${x} */ '\\${x}'", { s: "a'b" })).to.equal("'a\\'b%' /* ${x} */ '\\${x}'");
  });

  it('are not filled a second time', () => {
    expect(fill('${a}', { a: '${b}', b: 1 })).to.equal("'$\\{b}'");
  });

  it('take their declared shape from --var', () => {
    const declared = { zip: '00000', states: ['Texas'], groups: [2], limit: 1 };
    const given = [
      'zip=01234',
      'states=New York, Ohio',
      'groups=3',
      'limit=2.5',
      'id=20221385234801001',
      'l=[a, 2]',
      'q=a=b',
      'code=007',
    ];
    expect(givenVars(declared, given)).to.deep.equal({
      zip: '01234',
      states: ['New York', 'Ohio'],
      groups: [3],
      limit: 2.5,
      id: 20221385234801001n,
      l: ['a', 2],
      q: 'a=b',
      code: '007',
    });
  });

  it('refuse a --var that is malformed or of the wrong type', () => {
    expect(() => givenVars({}, ['limit'])).to.throw('name=value');
    expect(() => givenVars({ limit: 1 }, ['limit=ten'])).to.throw('takes a number');
  });
});

describe("a project's variables", () => {
  const open = (vars: string, sql: string, given?: string[]) =>
    projectOf({ 'farehouse.yaml': `name: t\nvars:\n  ${vars}\n`, 'hql/d/m.hql': sql }, given);
  const filled = (vars: string, sql: string, given?: string[]) => fill(sql, open(vars, sql, given).vars);

  for (const [vars, given, sql, expected] of [
    ['v: 04', [], "select 'm${v}', ${v}", "select 'm04', 4"],
    ['v: 04', ['v=09'], "select 'm${v}', ${v}", "select 'm09', 9"],
    ['v: 18014398509481985', [], 'select ${v}', 'select 18014398509481985'],
    ['v: -2.50', [], "select '${v}', 1-${v}", "select '-2.50', 1-(-2.50)"],
    ['v: 1', ['v=3.20'], "select '${v}'", "select '3.20'"],
    ['v: 0x10', [], "select '${v}', ${v}", "select '0x10', 16"],
    ['v: [DK, 0042, 2.0, 5]', [], 'select ${v}', "select 'DK', '0042', '2.0', 5"],
    ['v: [01, 2.50, 18014398509481985]', [], 'select ${v}', 'select 1, 2.50, 18014398509481985'],
    ['v: [x]', ['v=[0042, 3.20]'], 'select ${v}', "select '0042', '3.20'"],
    ['v: [1]', ['v=[18014398509481985]'], 'select ${v}', 'select 18014398509481985'],
    ['a: &n 08\n  v: *n', [], "select '${v}'", "select '08'"],
    ['v: 3', [], 'select /*+ repartition(${v}) */ 1 /* ${v} */', 'select /*+ repartition(3) */ 1 /* ${v} */'],
  ] as [string, string[], string, string][]) {
    it(`keep their digits: ${vars.replace('\n', ',')} ${given} gives ${expected}`, () =>
      expect(filled(vars, sql, given)).to.equal(expected));
  }

  it('warn where leading zeros are lost, and only there', () => {
    expect(open('v: 0042', 'select ${v} as a').warnings.join()).to.match(/m\.hql:1:8 .*0042.*number 42/);
    expect(open('v: 0042', "select '${v}' as a").warnings).to.deep.equal([]);
  });

  it('refuse a --var that resembles another, and warn of one that has no effect', () => {
    const given = (argument: string) => open('top_n: 1\n  n: 2', 'select ${top_n} as a', [argument]);
    expect(() => given('topn=4')).to.throw('Did you mean `top_n`?');
    expect(() => given('TOP_N=4')).to.throw('Did you mean `top_n`?');
    for (const name of ['colour', 'x', 'n'])
      expect(given(`${name}=4`).warnings.join()).to.include(`\`${name}\`, so setting it has no effect`);
  });

  it('may be defined by --var alone, even beside a similar name', () => {
    const files = {
      'farehouse.yaml': 'name: t\nvars: { day: 1 }',
      'hql/d/m.hql': 'select ${days} as a',
      'migrations/1_a.hql': 'select ${day2}',
    };
    expect(projectOf(files, ['days=2', 'day2=3']).warnings).to.deep.equal([]);
  });

  describe('that read the environment', () => {
    const vars = 'salt: s-${env:TEST_SALT}';
    afterEach(() => delete process.env.TEST_SALT);

    it('give its value to the SQL, and to nothing that is stored or shown', () => {
      process.env.TEST_SALT = "pep'per-corn";
      const sql = filled(vars, 'select ${salt} as a');
      expect(sql).to.equal("select 's-pep\\'per-corn' as a");
      expect(concealEnv(sql)).to.equal("select 's-${env:TEST_SALT}' as a");
      expect(open(vars, 'select ${salt} as a').nodes.get('d.m').vars).to.deep.equal({
        salt: 's-${env:TEST_SALT}',
      });
    });

    it('need it only when a file uses them', () => {
      expect(open(vars, 'select 1 as a').warnings).to.deep.equal([]);
      expect(() => open(vars, 'select ${salt} as a')).to.throw(/m\.hql:1:8 .*TEST_SALT, which is not set/);
    });

    it('do so only when farehouse.yaml says it', () => {
      process.env.TEST_SALT = 'pepper';
      expect(filled(vars, 'select ${salt} as a', ['salt=${env:TEST_SALT}'])).not.to.include('pepper');
    });
  });
});

describe('an expression in a YAML file', () => {
  const text = `where: "a in (\${codes}) and b = '\${day}' and c <> '\${other}'"`;
  const file = { path: 'a.yaml', text };

  it('is filled as a model is, but keeps undefined text in a string with a warning', () => {
    const variables = createVariables({ codes: [1, 2], day: 'Mon' });
    expect(fillExpression(text.slice(8, -1), 7, { file, variables })).to.equal(
      "a in (1, 2) and b = 'Mon' and c <> '${other}'",
    );
    expect(variables.warnings.join()).to.include(
      `a.yaml:1:${text.indexOf('${other}') + 1}  The variable \`other\``,
    );
  });

  it('is refused at an undefined variable outside a string', () => {
    const variables = createVariables({});
    expect(() => fillExpression(text.slice(8, -1), 7, { file, variables })).to.throw(
      /a\.yaml:1:15 .*`codes`/,
    );
  });
});
