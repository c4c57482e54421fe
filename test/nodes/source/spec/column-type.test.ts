import { expect } from 'chai';
import fc from 'fast-check';
import {
  arrayOf,
  mapOf,
  parseColumnType,
  structOf,
  typeNamed,
  type ColumnType,
} from '../../../../src/nodes/source/spec/column-type.js';
import { formatPath, parsePath } from '../../../../src/nodes/source/spec/field-path.js';

const names = fc.string({ minLength: 1, unit: fc.constantFrom(...'ab1_ .`,:<>é') });
const scalars = fc.constantFrom('string', 'int', 'decimal(9,2)', 'date', 'binary').map(typeNamed);
const { type: types } = fc.letrec<{ type: ColumnType }>((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    scalars,
    tie('type').map(arrayOf),
    fc.tuple(scalars, tie('type')).map(([key, value]) => mapOf(key, value)),
    fc
      .uniqueArray(fc.record({ name: names, type: tie('type') }, { noNullPrototype: true }), {
        minLength: 1,
        maxLength: 3,
        selector: ({ name }) => name,
      })
      .map(structOf),
  ),
}));

describe("a column's type", () => {
  it('may nest, in any case and spacing', () => {
    expect(parseColumnType('STRUCT< userId: LONG, `a b` Array<Map<string, DECIMAL(10, 2)>> >')?.sql).to.equal(
      'struct<userId:bigint,`a b`:array<map<string,decimal(10,2)>>>',
    );
  });

  it('is read back as it is spelled', () => {
    fc.assert(
      fc.property(types, (type) => void expect(parseColumnType(type.sql)).to.deep.equal(type)),
      { seed: 1 },
    );
  });

  it('is refused when it is incomplete, or has more than a type', () => {
    const wrong = [
      'array',
      'array<>',
      'array<int',
      'array<int>>',
      'map<int>',
      'map<array<int>,int>',
      'struct<>',
      'struct<a:int,A:int>',
      'array<int>) as x',
    ];
    expect(wrong.filter(parseColumnType)).to.deep.equal([]);
  });
});

describe("a column's path", () => {
  it('is read back as it is spelled', () => {
    const paths = fc.array(names, { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(paths, (path) => void expect(parsePath(formatPath(path))).to.deep.equal(path)),
      { seed: 2 },
    );
  });

  it('has no empty step', () => expect(['', 'a.', '.a', 'a..b', '`a'].filter(parsePath)).to.deep.equal([]));
});
