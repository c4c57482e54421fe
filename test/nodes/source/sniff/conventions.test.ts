import { expect } from 'chai';
import { resurvey } from '../../../../src/nodes/source/build/convert/resurvey.js';
import { whyRowsMayBeWrong } from '../../../../src/nodes/source/outdated.js';
import { dateOrderOf, decimalMarkOf } from '../../../../src/nodes/source/sniff/conventions.js';
import type { Evidence } from '../../../../src/nodes/source/sniff/text-format.js';
import { chunked, land, ORDERS, refusalOf, repeat, sourceOf } from '../orders.js';

const point = sourceOf(`${ORDERS}decimal_mark: '.'`);
const monthFirst = sourceOf(`${ORDERS}slash_dates: month_first`);
const weights = (count: number, last: string, separator = ';') =>
  `id;weight;units\n${repeat(count, (at) => `${at};2.375;1`)}${last}\n`.replaceAll(';', separator);

describe('what a source declares', () => {
  it('is not outvoted by a stray number, and the load says so', async () => {
    for (const text of [
      weights(40, '9;1;7.654'),
      weights(2, '9;1;7.654'),
      weights(2, '9;0,5;1'),
      weights(40, '9;"0,5";1', ','),
    ]) {
      const { part, notes } = await land(text, { source: point });
      expect(decimalMarkOf(part.evidence, point)).to.equal('.');
      expect(notes.join(' ')).to.include("read with the source's `decimal_mark: '.'`");
    }
  });

  it('is not outvoted by one date, however short the file', async () => {
    expect(await refusalOf('id,day\n1,03/04/2024\n2,14/04/2024\n', { source: monthFirst })).to.match(
      /contradict the source's `slash_dates: month_first`.*--dates/,
    );
  });

  it('holds for a file that was landed before it was declared', async () => {
    const dated = await land(`id,day\n${repeat(9, (at) => `${at},03/04/2024`)}9,14/04/2024\n`);
    expect(dateOrderOf(dated.part.evidence, sourceOf(), '/')).to.equal('day_first');
    expect(dateOrderOf(dated.part.evidence, monthFirst, '/')).to.equal('month_first');
    expect(decimalMarkOf((await land(weights(2, '9;0,5;1'))).part.evidence, point)).to.equal('.');
  });

  it('yields to a flag, and with a note to a file whose values rule it out', async () => {
    const flagged = await land(weights(40, '9;1;1'), { source: point, declared: { decimal: ',' } });
    expect(decimalMarkOf(flagged.part.evidence, point)).to.equal(',');
    const { part, notes } = await land('id;weight\n1;0,5\n2;1.250\n3;12,75\n', { source: point });
    expect(decimalMarkOf(part.evidence, point)).to.equal(',');
    expect(notes.join(' ')).to.include("rule out the source's `decimal_mark: '.'`");
  });
});

describe('a stray number in a file whose source declares nothing', () => {
  it('multiplies no other by a thousand', async () => {
    expect(await refusalOf(weights(40, '9;1;7.654'))).to.match(/`2.375` is ambiguous.*decimal_mark/);
    expect(decimalMarkOf((await land(weights(40, '9;0,5;1', '\t'))).part.evidence, sourceOf())).to.equal(
      undefined,
    );
  });
});

describe('a part that was landed without the basis of its evidence', () => {
  async function older(text: string, shown: Partial<Evidence>) {
    const { part, lines } = await land(text, { declared: { decimal: '.', dates: 'day_first' } });
    const evidence = { widths: part.evidence.widths, unusual: [], ...shown };
    return { part: { ...part, id: 'a', name: 'old.csv', landedWith: undefined, evidence }, lines };
  }
  async function markOf(text: string, shown: Partial<Evidence>) {
    const { part, lines } = await older(text, shown);
    return decimalMarkOf(await resurvey(part, point, chunked(`${lines.join('\n')}\n`)), point);
  }

  it('is judged again from its landed text', async () => {
    expect(await markOf(weights(40, '9;1;7.654'), { decimal: ',' })).to.equal('.');
    expect(await markOf('id;weight\n1;0,5\n2;1.250\n3;12,75\n', { decimal: ',' })).to.equal(',');
    expect(await markOf(weights(40, '9;1;1'), { decimal: ',' }), 'only a flag can have said so').to.equal(
      ',',
    );
  });

  it('makes its version outdated only where a declaration was overruled or a symbol ignored', async () => {
    const why = async (text: string, shown: Partial<Evidence>, source = point) =>
      whyRowsMayBeWrong([(await older(text, shown)).part], source);
    const text = weights(2, '9;1;1');
    expect(await why(text, { decimal: ',' })).to.match(/old.csv.*`decimal_mark`/);
    expect(await why(text, { dates: 'day_first' }, monthFirst)).to.match(/`slash_dates`/);
    expect(await why(text, { decimal: '.' })).to.equal(undefined);
    expect(await why(text, { decimal: ',' }, sourceOf())).to.equal(undefined);
    expect(await why(text, { decimal: ',', unclearNumber: '2.375' })).to.equal(undefined);
    const source = sourceOf("columns: { id: int, net: { type: int, aliases: ['Net €'] } }");
    expect(await why('id,Net %,Net €\n1,2,2\n', {}, source)).to.match(/differ only in a symbol/);
  });
});
