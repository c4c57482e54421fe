import { readFileSync, readdirSync, statSync } from 'node:fs';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import type { Page } from 'playwright-core';
import { Sandbox } from '../../support/sandbox.js';
import { model } from '../../support/project.js';
import { cellsOf, figure, layoutFaults, needsBrowser, PHONE } from './browser.js';

const MARKUP = '</script><img src=x onerror=alert(1)><b>Air';
const FORMULA = '=1+2 "Jet"';

const OFFERS = `origin,carrier,fare
BOS,${MARKUP},90.50
BOS,"=1+2 ""Jet""",1000.00
BOS,Plain,200.25
SEA,Plain,30.00
SEA,${MARKUP},
SEA,Plain,dear
`;

const REPORT = `
notices:
  - { label: Test data, text: Made up., when: { file: '*made-up*' } }
  - { label: Never, text: No such file., when: { file: 'other*' } }
columns:
  fare: { label: Fare (US$), format: '$,.2f' }
queries:
  priced: select * from shop.priced order by fare desc
summary:
  - answer: Who is cheapest from Boston?
    sql: select carrier, fare from shop.priced where origin = 'BOS' order by fare
    headline: '{carrier}'
    text: '{carrier} at **{fare}**.'
  - picker: Price a trip
    sql: select origin, carrier, fare from shop.priced order by origin, fare
    choose: [origin]
    quantity: { label: People, default: 2 }
    totals: { total: fare }
    note: '{total} with {carrier}.'
blocks:
  - { table: Offers, from: priced }
  - { chart: Fares, from: priced, where: { origin: BOS }, y: carrier, x: fare }
  - heading: Odds and ends
  - { finding: How many offers?, from: shop.counted, headline: '{offers}', text: In all. }
  - { table: Count, from: shop.counted }
  - { table: Endless, sql: "select id, repeat('x', 5000) as padding from range(100000000)" }
`;

describe('farehouse report', () => {
  const open = needsBrowser();
  let sandbox: Sandbox;
  let printed: { path: string; answers: unknown; notices: unknown };
  let page: Page;
  let trouble: string[];

  before(async () => {
    sandbox = new Sandbox({
      'made-up.csv': OFFERS,
      'hql/shop/offers.source.yaml':
        'max_rejects: 0.5\ncolumns:\n  origin: { type: string }\n  carrier: { type: string }\n  fare: { type: "decimal(10,2)" }\n',
      'hql/shop/priced.hql': model(
        'description: One row per <i>priced</i> offer.\naudits: { not_null: [fare] }',
        'select * from shop.offers where fare is not null',
      ),
      'hql/shop/counted.hql': 'select count(*) as offers from shop.offers',
      'hql/shop/report.yaml': REPORT,
      'hql/depot/stock.source.yaml': 'columns:\n  id: { type: int }\n',
      'hql/depot/report.yaml': 'blocks:\n  - { table: Stock, from: depot.stock }\n  - { heading: More }',
    });
    await sandbox.json('load', 'shop.offers', 'made-up.csv');
    await sandbox.run();
    printed = await sandbox.json('report');
    ({ page, trouble } = await open(printed.path));
  });
  after(() => sandbox?.destroy());

  it('prints the answers, and the notices that apply', () => {
    expect(printed.answers).to.deep.equal([
      { question: 'Who is cheapest from Boston?', answer: `${MARKUP} at $90.50.` },
    ]);
    expect(printed.notices).to.deep.equal(['Test data. Made up.']);
  });

  it('opens on the answers, with each screen a click or a link away', async () => {
    const shown = (on: Page) => on.locator('main h4:visible').allInnerTexts();
    expect(await shown(page)).to.deep.equal(['Who is cheapest from Boston?', 'Price a trip']);
    await page.getByRole('link', { name: 'Findings and detail' }).click();
    expect(await shown(page)).to.deep.equal(['Offers', 'Fares']);
    await page.getByRole('link', { name: 'Odds and ends', exact: true }).click();
    expect(await shown(page)).to.deep.equal(['How many offers?', 'Count', 'Endless']);
    await page.locator('.tabs [aria-current]:text-is("Odds and ends")').waitFor();

    const linked = await open(printed.path, {}, '#part-shop-odds-and-ends--count');
    expect(await linked.page.locator('figure:target h4').innerText()).to.equal('Count');
    expect(await shown(linked.page)).to.deep.equal(['How many offers?', 'Count', 'Endless']);
    await linked.page.emulateMedia({ media: 'print' });
    expect(await shown(linked.page)).to.include.members(['Price a trip', 'Offers', 'Count', 'Recent runs']);
    expect(await linked.page.locator('nav:visible').count()).to.equal(0);
  });

  it('shows all on one page when asked', async () => {
    await page.getByRole('link', { name: 'All on one page' }).click();
    expect(await page.locator(':is(section, .screen):not(:visible)').count()).to.equal(0);
  });

  it('keeps markup in the data as text, in every kind of block', async () => {
    expect(await page.locator('.answer .headline').textContent()).to.equal(MARKUP);
    expect(await page.locator('.verdict').innerText()).to.equal(`$181.00 with ${MARKUP}.`);
    expect((await cellsOf(figure(page, 'Offers')))[2]).to.deep.equal(['BOS', MARKUP, '$90.50']);
    expect(await figure(page, 'Fares').locator('svg').textContent()).to.include('</script><img');
    expect(await page.locator('img, b, i').count()).to.equal(0);
  });

  it('picks, and multiplies by the head count', async () => {
    await page.getByLabel('Origin', { exact: false }).and(page.locator('select')).selectOption('SEA');
    await page.getByLabel('People').fill('7');
    expect(await page.locator('.verdict').innerText()).to.equal('$210.00 with Plain.');
    expect(await cellsOf(page.locator('.picker'))).to.deep.equal([['Plain', '$30.00', '$210.00']]);
    await page.getByLabel('People').fill('-3');
    expect(await page.locator('.verdict').innerText()).to.not.include('$');
  });

  it('sorts numbers as numbers, both ways', async () => {
    const offers = figure(page, 'Offers');
    const fares = async () => (await cellsOf(offers)).map((row) => row[2]);
    await offers.getByRole('button', { name: 'Fare' }).click();
    expect(await fares()).to.deep.equal(['$30.00', '$90.50', '$200.25', '$1,000.00']);
    await offers.getByRole('button', { name: 'Fare' }).click();
    expect(await fares()).to.deep.equal(['$1,000.00', '$200.25', '$90.50', '$30.00']);
  });

  it('downloads exact figures, and no formula', async () => {
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      figure(page, 'Offers').getByRole('button', { name: 'Download CSV' }).click(),
    ]);
    expect(download.suggestedFilename()).to.equal('offers-test-data.csv');
    expect(parse(readFileSync(await download.path()), { bom: true })).to.have.deep.members([
      ['Origin', 'Carrier', 'Fare (US$)'],
      ['BOS', `'${FORMULA}`, '1000.00'],
      ['BOS', 'Plain', '200.25'],
      ['BOS', MARKUP, '90.50'],
      ['SEA', 'Plain', '30.00'],
    ]);
  });

  it('stays small on a hundred million rows, and says what it cut', async () => {
    expect(statSync(printed.path).size).to.be.below(500_000);
    expect(await figure(page, 'Endless').locator('.cut').textContent()).to.equal('The first 200 rows.');
  });

  it('gives a dataset with no files one line on how to load it', async () => {
    expect(await page.locator('#part-depot > :not(h2)').allInnerTexts()).to.deep.equal([
      'No data yet. Run farehouse load depot.stock FILE... and then farehouse run.',
    ]);
  });

  it('describes the tables, files, rejects, nulls and runs', async () => {
    const entry = await page.locator('[id="node-shop.priced"]').textContent();
    for (const text of ['One row per <i>priced</i> offer.', '4 rows', '1/1 audits pass', 'decimal(10,2)']) {
      expect(entry).to.include(text);
    }
    const [file] = await cellsOf(figure(page, 'Files in shop.offers'));
    expect(file).to.include.members(['made-up.csv', '5', '1']);
    const [reject] = await cellsOf(figure(page, 'Rows rejected from shop.offers'));
    expect(reject?.join('|')).to.match(/fare.*\|1$/);
    expect(await cellsOf(figure(page, 'Columns of shop.offers'))).to.deep.include([
      'fare',
      'decimal(10,2)',
      '1',
      '20.0%',
      '30.00',
      '1,000.00',
    ]);
    expect((await cellsOf(figure(page, 'Recent runs')))[0]).to.include.members(['run', 'ok']);
    expect(await page.locator('.lineage a title').allTextContents()).to.have.members([
      'shop.offers',
      'shop.priced',
    ]);
    const timeline = page.locator('.timeline');
    expect(await timeline.locator('.row.critical a').first().innerText()).to.equal('shop.offers');
    expect(await timeline.locator('.note').innerText()).to.not.include('did not record');
  });

  it('fits a phone, and troubles neither the console nor the network', async () => {
    await page.setViewportSize(PHONE);
    expect(await layoutFaults(page)).to.deep.equal([]);
    expect(trouble).to.deep.equal([]);
  });

  it('shows its figures where scripts do not run', async () => {
    const { page: still } = await open(printed.path, { javaScriptEnabled: false });
    expect(await still.locator('.verdict').innerText()).to.equal(`$181.00 with ${MARKUP}.`);
    await still.getByRole('link', { name: 'The warehouse' }).click();
    expect(await still.locator('[id="node-shop.counted"] pre').innerText()).to.include('count(*) as offers');
    expect(await still.locator('.verdict').isVisible()).to.equal(false);
  });

  it('marks failed and stale tables where they are used, and outlives a broken query', async () => {
    sandbox.write({
      'hql/shop/priced.hql': model('audits: { not_null: [fare] }', 'select * from shop.offers'),
    });
    expect((await sandbox.cli('run')).code).to.equal(1);
    sandbox.write({
      'hql/shop/counted.hql': 'select count(fare) as offers from shop.offers',
      'hql/shop/report.yaml': `${REPORT}  - table: Broken\n    sql: select fair from shop.priced\n`,
    });
    const { code, stdout, stderr } = await sandbox.cli('report', '-o', 'out/later.html');
    expect(code).to.equal(1);
    expect(stderr).to.match(/hql\/shop\/report.yaml:28:\d+ .*Did you mean `fare`/);
    expect(stdout).to.include('at $90.50. The last build of shop.priced failed.');
    expect(readdirSync(sandbox.path('out'))).to.deep.equal(['later.html']);

    const { page: later } = await open(sandbox.path('out/later.html'), {}, '#all');
    for (const title of ['Offers', 'Fares', 'Price a trip']) {
      expect(await figure(later, title).locator('.badge.failed').count(), title).to.equal(1);
    }
    expect(await figure(later, 'Count').locator('.warning').innerText()).to.match(
      /^Stale shop.counted is out of date/,
    );
    expect(await figure(later, 'Endless').locator('.badge').count()).to.equal(0);
    expect(await figure(later, 'Broken').locator('.error').innerText()).to.include('fair');
  });

  it('refuses a folder as its output', async () => {
    const { code, stderr } = await sandbox.cli('report', '-o', 'hql');
    expect(stderr).to.include('is not a file');
    expect(code).to.equal(2);
  });
});
