import { expect } from 'chai';
import { sampleText } from '../../../../src/nodes/source/infer/sample-text.js';
import { keysEditedSince } from '../../../../src/nodes/source/sniff/load-again.js';
import { land, sourceOf } from '../orders.js';

const COLUMNS = 'columns: { item: string, weight: int }\n';
const [plain, verbatim] = [sourceOf(COLUMNS), sourceOf(`${COLUMNS}verbatim: true`)];
const EXPORTED = 'item,weight\r\nnail,1\r\n"",2\r\n,3\r\n';

describe('verbatim text', () => {
  it('lands the lines that would be taken for units, a blank or a total', async () => {
    const rows = ['\tkg', 'nail\t1', '\t', '"a\nb"\t2', 'Total\t3'];
    const text = `item\tweight\n${rows.join('\n')}\n`;
    expect((await land(text, { source: verbatim })).part).to.include({ lines: 5, skipped: 1 });
    expect((await land(text, { source: plain })).part).to.include({ lines: 2, skipped: 4 });
  });

  it('needs a file again only if lines of it were skipped', async () => {
    const edited = async (text: string) =>
      keysEditedSince((await land(text, { source: plain })).part, verbatim);
    expect(await edited(EXPORTED)).to.deep.equal([]);
    expect(await edited('item,weight\n,kg\nnail,1\n')).to.deep.equal(['verbatim']);
  });

  it('is suggested by a load and set by infer, but only for a file that tells "" from NULL', async () => {
    const signs = async (text: string) => [
      (await land(text, { source: plain })).notes.some((note) => note.includes('verbatim: true')),
      sampleText(text, true).settings.some(({ key }) => key === 'verbatim'),
    ];
    expect(await signs(EXPORTED)).to.deep.equal([true, true]);
    expect(await signs('item,weight\n"nail",1\n"",2\n,3\n')).to.deep.equal([false, false]);
    expect(await signs(`${EXPORTED}Total,6\r\n`)).to.deep.equal([true, false]);
    expect((await land(EXPORTED, { source: verbatim })).notes).to.deep.equal([]);
  });
});
