import { expect } from 'chai';
import { pathValuesOf } from '../../../../src/nodes/source/landing/path-values.js';
import { sourceOf } from '../orders.js';

const valuesOf = (rule: string, file: string, member?: string) => {
  const source = sourceOf(`columns: { id: int, dt: { type: string, from_path: ${rule}, aliases: [day] } }`);
  return Object.values(pathValuesOf(source, file, member) ?? {});
};

describe('a value from a path', () => {
  it('is that of the innermost folder with the name of the column or an alias', () => {
    expect(valuesOf('true', '/dt=1/x/DT=2/a.csv')).to.deep.equal(['2']);
    expect(valuesOf('true', 'day=3/a.csv')).to.deep.equal(['3']);
    for (const path of ['in/dt=1.csv', 'xdt=1/a.csv', 'dt/a.csv'])
      expect(valuesOf('true', path)).to.deep.equal([]);
  });

  it("undoes Hive's escapes, and takes its default partition as NULL", () => {
    expect(valuesOf('true', 'dt=10%3A30%2F%C3%A9 5%/a')).to.deep.equal(['10:30/é 5%']);
    expect(valuesOf('true', 'dt=__HIVE_DEFAULT_PARTITION__/a')).to.deep.equal(['']);
  });

  it('is found in URLs and within archives', () => {
    expect(valuesOf('true', 'https://example.com/dt%3Da%2Fb/x.csv')).to.deep.equal(['a/b']);
    expect(valuesOf('true', 'dt=1/a.zip', 'b.zip!dt=2/c.csv')).to.deep.equal(['2']);
    expect(valuesOf('true', 'dt=1/a.zip', 'c.csv')).to.deep.equal(['1']);
  });

  it("is a pattern's first group", () => {
    expect(valuesOf(String.raw`'_(\d{8})\.(csv)'`, 'in/a.zip', 'stock_20240131.csv')).to.deep.equal([
      '20240131',
    ]);
    expect(valuesOf(String.raw`'_(\d{8})'`, 'in/stock.csv')).to.deep.equal([]);
  });

  it('needs a pattern that is sound and has a group', () => {
    for (const rule of [String.raw`'\d+'`, "'(a'"]) expect(() => valuesOf(rule, 'a')).to.throw(/from_path/);
  });
});
