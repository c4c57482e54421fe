import { expect } from 'chai';
import { columnMatcher } from '../../../../src/nodes/source/sniff/match-columns.js';
import { sourceNamed } from '../../../../src/nodes/source/source-kind.js';
import { packageFile } from '../../../../src/package-file.js';
import { openProject } from '../../../../src/run/open-project.js';
import { projectOf } from '../../../support/project.js';
import { sourceOf } from '../orders.js';

describe("a source's file", () => {
  const faults: Record<string, [string, RegExp]> = {
    'an unknown type': ['columns:\n  a: text', /:2:.*expected one of string/],
    'a misspelled key': ['columns:\n  a: { type: int, requried: true }', /:2:.*Did you mean `required`/],
    'no column': ['columns: {}', /at least one column/],
    'two columns for one header': [
      'columns:\n  a_b: int\n  c: { type: int, aliases: [AB] }',
      /:3:.*both match the header `ab`/,
    ],
    'a key that is no column': ['columns: { order_id: int }\nkey: [orderid]', /:2:.*Did you mean `order_id`/],
    'a rule that reads a table': ['columns: { a: int }\nrules: { r: a in (select 1) }', /:2:.*no subquery/],
    'a rule that reads the clock': ['columns: { a: date }\nrules: { r: a < current_date() }', /:2:.*clock/],
    'a derivation from nothing': ['columns:\n  a: { type: int, derive: b + 1 }', /:2:.*names no column/],
    'a column with no origin': ['columns:\n  a: { type: int, from_file: false }', /:2:.*with `derive`/],
    'a column that is always derived from an input': [
      'columns:\n  a: { type: int, derive: b, from_file: false }\ninputs: { b: int }',
      /:2:.*`b` is an input/,
    ],
    'a derivation from a column that is derived last': [
      'columns:\n  a: int\n  b: { type: int, derive: a, from_file: false }\n  c: { type: int, derive: b }',
      /:4:.*`b` is derived last/,
    ],
    'an alias of a column that no file has': [
      'columns:\n  a: int\n  b: { type: int, derive: a, from_file: false, aliases: [c] }',
      /:3:.*never read from a file/,
    ],
    'a duration in text': ['columns:\n  a: { type: string, duration: minutes }', /:2:.*numeric column/],
  };
  for (const [fault, [yaml, message]] of Object.entries(faults)) {
    it(`is refused at its line for ${fault}`, () => expect(() => sourceOf(yaml)).to.throw(message));
  }
});

describe('variables in rules and derived columns', () => {
  const sourceWith = (yaml: string) =>
    sourceNamed(
      projectOf({
        'farehouse.yaml': "name: shop\nvars: { floor: 5, land: O'Hare, day: today }",
        'hql/shop/orders.source.yaml': yaml,
      }),
      'shop.orders',
    );

  it('are filled in, bare or within a string', () => {
    const { columns, rules } = sourceWith(`
columns: { n: int, place: { type: string, derive: "concat('\${land}-', n)" } }
rules: { enough: 'n >= \${floor}' }`);
    expect([columns[1].derive, rules[0].sql]).to.deep.equal(["concat('O\\'Hare-', n)", 'n >= 5']);
  });

  it('are refused at their line when unknown, or when they read the clock', () => {
    expect(() => sourceWith('columns: { n: int }\nrules:\n  r: n > ${flor}')).to.throw(/:3:.*floor/);
    expect(() => sourceWith("columns: { d: date }\nrules:\n  r: d < date '${day}'")).to.throw(/:3:.*clock/);
  });
});

describe('the flight sources', () => {
  const chosen = (source: string, column: string, header: string[]) => {
    const { fields } = columnMatcher(sourceNamed(openProject({ dir: packageFile() }), source))(header);
    return header[[...fields].find(([{ name }]) => name === column)![1]];
  };

  it('prefer the operating carrier', () => {
    expect(chosen('ontime.flights', 'carrier', ['Marketing_Airline_Network', 'Operating_Airline '])).to.equal(
      'Operating_Airline ',
    );
    expect(chosen('ontime.flights', 'carrier', ['MKT_UNIQUE_CARRIER', 'OP_CARRIER'])).to.equal('OP_CARRIER');
  });

  it("prefer a state's name to its abbreviation", () => {
    expect(chosen('db1b.bts_flight', 'dest_state', ['DestState', 'DestStateName'])).to.equal('DestStateName');
  });
});
