import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import type { Page } from 'playwright-core';
import { buildReport } from '../../../src/tools/report/build-report.js';
import { datasetOf } from '../../../src/tools/report/dataset.js';
import { projectOf } from '../../support/project.js';
import { layoutFaults, needsBrowser, PHONE } from './browser.js';
import { factsOf, runOf } from './made-up-facts.js';

const range = (count: number) => [...Array(count).keys()];
const hash = (text: string) => createHash('md5').update(text).digest('hex');

/** 2,000 nodes: a hub that 1,000 read, a chain of 399, and 20 layers of 30 that each read all the layer before. */
const INPUTS: Record<string, string[]> = Object.fromEntries([
  ['d.hub', []],
  ...range(1000).map((n) => [`d.leaf_${n}`, ['d.hub']]),
  ...range(399).map((n) => [`d.link_${n}`, [n === 0 ? 'other.start' : `d.link_${n - 1}`]]),
  ...range(600).map((n) => [
    `mesh.cell_${n}`,
    n < 30 ? [] : range(30).map((m) => `mesh.cell_${n - (n % 30) - 30 + m}`),
  ]),
]);

function largeFacts() {
  const files = Object.entries(INPUTS).map(([name, inputs]) => [
    `hql/${name.replace('.', '/')}.hql`,
    `select '${hash(name)}' as id, '<b>' as tag ${inputs.length > 0 ? `from ${inputs.join(', ')}` : ''}`,
  ]);
  const project = projectOf(Object.fromEntries(files));
  const columns = range(30).map((n) => ({ name: `column_${n}`, type: 'decimal(10,2)' }));
  const changes = Object.keys(INPUTS).map((name) => [
    name,
    {
      version: { tables: { [name]: { columns, segments: [{ rows: 7 }] } } },
      standing: name === 'd.link_200' ? { status: 'failed', reason: 'It broke.' } : { rows: 7 },
    },
  ]);
  const spans = [...project.nodes.keys()].map((name, n) => [name, [Math.floor(n / 4), 1]]);
  return factsOf(project, Object.fromEntries(changes), [runOf(Object.fromEntries(spans), 500)]);
}

describe('the report of a project of 2,000 nodes, in Chromium', function () {
  this.timeout(120_000);
  const open = needsBrowser();
  let dir: string | undefined;
  let path: string;
  let page: Page;
  let trouble: string[];

  const drawn = () => page.locator('.lineage a title').allTextContents();
  const entry = () => page.locator('.entry.picked');
  async function pick(name: string): Promise<void> {
    await page.locator('.finder input').fill(name);
    await page.keyboard.press('Enter');
    await entry().locator('h4', { hasText: name }).waitFor();
  }

  before(async () => {
    const { html } = await buildReport(
      [],
      largeFacts(),
      async () => datasetOf([]),
      new AbortController().signal,
    );
    dir = mkdtempSync(join(tmpdir(), 'farehouse-test-'));
    path = join(dir, 'report.html');
    writeFileSync(path, html);
    ({ page, trouble } = await open(path));
  });
  after(() => dir && rmSync(dir, { recursive: true }));

  it('stays under 5 MB, with nothing left out', async () => {
    expect(statSync(path).size).to.be.below(5_000_000);
    expect(readFileSync(path, 'utf8').includes('keep the report small')).to.equal(false);
  });

  it('opens on the node that failed, among its nearest', async () => {
    expect(await entry().locator('.error').innerText()).to.equal('It broke.');
    expect(await drawn()).to.have.members(range(61).map((n) => `d.link_${170 + n}`));
    expect(await page.locator('.reach').innerText()).to.include('reads 201 nodes and feeds 198');
  });

  it('finds a node by its name, and shows only what it reads and feeds, beside its SQL and columns', async () => {
    await pick('leaf_77');
    expect(await drawn()).to.have.members(['d.hub', 'd.leaf_77']);
    expect(await page.locator('[id="node-d.link_200"]').isVisible()).to.equal(false);
    expect(await entry().locator('pre').innerText()).to.equal(
      `select '${hash('d.leaf_77')}' as id, '<b>' as tag from d.hub`,
    );
    expect(await entry().textContent()).to.include('column_29 decimal(10,2)');
  });

  it('goes to a node that is clicked, counts the neighbours that it cannot draw, and goes back', async () => {
    await page.locator('.lineage a[href="#node-d.hub"]').click();
    await entry().locator('h4', { hasText: 'd.hub' }).waitFor();
    expect(await drawn()).to.have.length(31);
    expect(await page.locator('.lineage .picked text').allTextContents()).to.deep.equal(['hub +970']);
    await page.locator('.finder input').fill('');
    await page.locator('[name=scope]').selectOption('downstream');
    expect(await page.locator('.found .cut').innerText()).to.equal('The first 200 of 1,000 found');
    await page.locator('[name=scope]').selectOption('all');
    await page.goBack();
    await entry().locator('h4', { hasText: 'd.leaf_77' }).waitFor();
  });

  it('draws a node in a dense mesh, and only as many steps as are asked for', async () => {
    await pick('cell_300');
    expect(await page.locator('.lineage path').count()).to.equal(60);
    await pick('link_1');
    await page.locator('[name=depth]').selectOption('2');
    expect(await drawn()).to.have.members(['other.start', 'd.link_0', 'd.link_1', 'd.link_2', 'd.link_3']);
  });

  it('finds nodes by their status', async () => {
    await page.locator('.finder input').fill('failed');
    expect(await page.locator('.found a').allInnerTexts()).to.deep.equal(['d.link_200 failed']);
  });

  it('shows the run on one screen', async () => {
    await page.locator('.tabs [href$=runs]').click();
    expect(await page.locator('.timeline .note').innerText()).to.include('has 399 nodes');
    expect((await page.locator('.timeline').boundingBox())?.height).to.be.below(900);
  });

  it('opens at a link to a node, on a phone too', async () => {
    const linked = await open(path, { viewport: PHONE }, '#node-mesh.cell_5');
    expect(await linked.page.locator('.entry.picked pre').innerText()).to.include(hash('mesh.cell_5'));
    expect(await layoutFaults(linked.page)).to.deep.equal([]);
    expect([...trouble, ...linked.trouble]).to.deep.equal([]);
  });
});
