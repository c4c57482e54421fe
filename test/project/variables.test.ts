import { expect } from 'chai';
import { overrideVars } from '../../src/project/override-vars.js';
import { prepareSql } from '../../src/project/prepare-sql.js';
import { createVariables } from '../../src/project/variables.js';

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
    expect(overrideVars(declared, given)).to.deep.equal({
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
    expect(() => overrideVars({}, ['limit'])).to.throw('name=value');
    expect(() => overrideVars({ limit: 1 }, ['limit=ten'])).to.throw('takes a number');
  });
});
