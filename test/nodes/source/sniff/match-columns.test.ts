import { expect } from 'chai';
import { columnMatcher } from '../../../../src/nodes/source/sniff/match-columns.js';
import { land, refusalOf, sourceOf } from '../orders.js';

function placesOf(columns: string, header: string[]) {
  const { fields } = columnMatcher(sourceOf(`columns: { ${columns} }`))(header);
  return Object.fromEntries([...fields].map(([{ name }, at]) => [name, at]));
}

describe('headers that differ only in a symbol', () => {
  const share = "share: { type: int, aliases: ['Tax %'] }";
  const paid = "paid: { type: int, aliases: ['Tax €'] }";

  it('go to the columns that spell them so', () => {
    expect(placesOf(`${share}, ${paid}`, ['TAX (€)', 'tax_%'])).to.deep.equal({ share: 1, paid: 0 });
    expect(placesOf(`${share}, ${paid}`, ['Tax €', 'Tax'])).to.deep.equal({ paid: 0 });
    expect(placesOf("tax: { type: int, aliases: ['Tax €'] }", ['Tax %', 'Tax €'])).to.deep.equal({ tax: 1 });
    expect(placesOf("n: { type: int, aliases: ['#'] }", ['', '%', '#'])).to.deep.equal({ n: 2 });
  });

  it('are refused only where the source spells neither', async () => {
    const text = 'Tax %,Tax €\n19,38\n';
    expect((await land(text, { source: sourceOf(`columns: { ${paid} }`) })).notes).to.deep.equal([
      'Ignored: Tax %.',
    ]);
    expect(await refusalOf(text, { source: sourceOf('columns: { tax: int }') })).to.match(
      /Columns 1 and 2.*`aliases`/,
    );
  });
});
