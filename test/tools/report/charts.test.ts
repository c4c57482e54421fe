import { expect } from 'chai';
import { chartFigure } from '../../../src/tools/report/blocks/figure.js';
import type { ChartSettings } from '../../../src/tools/report/charts/channels.js';
import { textWidth } from '../../../src/tools/report/charts/text-width.js';
import { datasetOf, type Row } from '../../../src/tools/report/dataset.js';
import { fitSize } from '../../../src/tools/report/fit-size.js';
import { markup } from '../../../src/tools/report/markup.js';
import { failureOf } from '../../support/failure.js';

const styles = { fare: { label: 'Fare (US$)', format: '$,.2f' } };
const bars: ChartSettings = { mark: 'bar', x: { field: 'fare' }, y: { field: 'name' } };

async function draw(rows: Row[], chart: ChartSettings): Promise<string> {
  return (await chartFigure({ title: 'T', data: datasetOf(rows), styles }, chart, { withRows: false })).html;
}

const labelsOf = (svg: string) => [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) => text);

describe('a chart', () => {
  it('draws bars in proportion, with their figures and the unit', async () => {
    const svg = await draw(
      [
        { name: 'a', fare: 100 },
        { name: 'b', fare: 250 },
      ],
      bars,
    );
    const [a, b] = [...svg.matchAll(/aria-label="Name: [^>]* d="M0,[\d.]+h([\d.]+)/g)].map(([, width]) =>
      Number(width),
    );
    expect(b! / a!).to.be.closeTo(2.5, 0.01);
    expect(labelsOf(svg)).to.include.members(['Fare (US$)', '$100.00', '$250.00']);
  });

  it("keeps a bar's label inside the picture, however little room the categories leave", async () => {
    for (let fare = 300; fare < 500; fare += 15) {
      const rows = [fare, 10].map((value, at) => ({ name: `${at} ${'wide '.repeat(12)}`, fare: value }));
      const figure = { title: 'T', data: datasetOf(rows), styles };
      const { html } = await chartFigure(figure, bars, { withRows: false, size: 'third' });
      const numberIn = (pattern: string) => Number(new RegExp(pattern).exec(html)?.[1]);
      const plotStart = numberIn('<g [^>]*transform="translate\\(([\\d.]+)');
      const labelStart = numberIn(`translate\\(([\\d.]+),[^>]*>\\$${fare}\\.00<`);
      const labelEnd = plotStart + labelStart + textWidth(`$${fare}.00`, 11);
      expect(labelEnd, `at ${fare}`).to.be.at.most(numberIn('viewBox="0 0 ([\\d.]+)'));
    }
  });

  it('takes any text as a category', async () => {
    const names = ['<img src=x>', 'constructor', '__proto__', 'a"b', null];
    const svg = await draw(
      names.map((name) => ({ name, fare: 1 })),
      bars,
    );
    expect(svg).to.not.include('<img');
    expect(svg.match(/aria-label="Name: /g)).to.have.length(names.length);
  });

  it('leaves out values that are not finite', async () => {
    const svg = await draw(
      [1, NaN, Infinity, null].map((fare, index) => ({ name: `n${index}`, fare })),
      bars,
    );
    expect(svg.match(/aria-label="Name: /g)).to.have.length(1);
  });

  it('says when it has more categories than it can label', async () => {
    const svg = await draw(
      Array.from({ length: 300 }, (_, fare) => ({ name: `n${fare}`, fare })),
      bars,
    );
    expect(svg).to.include('Drawn from the first 40 rows of 300.');
  });

  it('refuses text as its measure', async () => {
    const error = await failureOf(draw([{ name: 'a', fare: 'dear' }], bars));
    expect(error.message).to.include('needs numbers in `fare`');
  });

  it('loads no data but its own rows', async () => {
    const spec = { data: { url: 'package.json' }, mark: 'point' };
    const error = await failureOf(draw([{ fare: 1 }], { mark: 'bar', spec }));
    expect(error.message).to.include('only the rows of its block');
  });
});

describe('the size of a report', () => {
  it('is held by leaving out the largest blocks, each of which says so', () => {
    const blocks = [300, 9000, 500, 4000].map((size) => ({
      title: `T${size}`,
      markup: markup`${'é'.repeat(size)}`,
    }));
    const [part] = fitSize([{ id: 'a', title: 'A', summary: [], blocks }], 5000);
    const html = part!.blocks.map((block) => block.markup.html);
    expect(html.map((text) => text.includes('Left out'))).to.deep.equal([false, true, false, true]);
    expect(Buffer.byteLength(html.join(''))).to.be.below(5000);
  });
});
