import { statSync } from 'node:fs';
import { expect } from 'chai';
import type { Page } from 'playwright-core';
import { cellsOf, DESKTOP, figure, layoutFaults, needsBrowser, PHONE } from './tools/report/browser.js';
import type { Finished } from './support/cli.js';
import { Sandbox } from './support/sandbox.js';

const dollars = (value: unknown, digits = 2) =>
  Number(value).toLocaleString('en-US', {
    style: 'currency',
    currency: 'USD',
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });

describe('farehouse demo', () => {
  let sandbox: Sandbox;
  let demo: Finished;
  let path: string;

  const answerTo = (question: string) => demo.stdout.split(`${question}\n`)[1]?.split('\n')[0];

  before(async function () {
    this.timeout(1_800_000);
    sandbox = Sandbox.flights();
    demo = await sandbox.cli('demo');
    expect(demo.code, demo.stderr + demo.stdout).to.equal(0);
    path = /\nReport: (.+)\n$/.exec(demo.stdout)?.[1] ?? '';
  });
  after(() => sandbox?.destroy());

  it("ends with the four answers and the report's path, and says that the data is synthetic", () => {
    expect(demo.stdout).to.match(
      /Synthetic data[^]*airline is cheapest\?\n.+\n\n.*quarter is cheapest\?\n.+\n\n.*non-stop cost more\?\n.+\n\nBuy now, or wait\?\n.+\n\nReport: .+farehouse-demo\.html\n$/,
    );
    expect(demo.stderr).to.not.match(/^\(node:\d+\)/m);
    expect(statSync(path).size).to.be.below(5_000_000);
  });

  it('gives each answer as soon as it exists, before the run ends', () => {
    const [running] = demo.stderr.split('Writing the report');
    for (const question of ['Which airline is cheapest?', 'Buy now, or wait?'])
      expect(running).to.include(`${question} (synthetic data)\n${answerTo(question)}\n`);
  });

  it('finds that waiting out a high fare pays, as was planted', async () => {
    const [{ mean_saving, lower, upper }] = await sandbox.query(
      "select * from expedia.wait_policy where policy = 'model'",
    );
    expect(answerTo('Buy now, or wait?'))
      .to.include(`saved ${dollars(mean_saving)} a trip`)
      .and.include(`${dollars(lower)} to ${dollars(upper)}`);
  });

  it('trains and applies all its models in one Livy batch', async () => {
    const { nodes } = await sandbox.json('history', 'last');
    const batches = nodes.flatMap(({ log }) => log.filter((line: string) => line.startsWith('Livy batch ')));
    expect(batches).to.have.length(nodes.filter(({ kind }) => kind === 'ml').length);
    expect(new Set(batches).size).to.equal(1);
  });

  it('answers with the figures of the tables', async () => {
    const levels = await sandbox.query(
      'select * from db1b.like_for_like where premium is not null order by premium',
    );
    for (const [factor, question] of [
      ['carrier', 'Which airline is cheapest?'],
      ['quarter', 'Which quarter is cheapest?'],
    ] as const) {
      const { level_name, premium, lower, upper } = levels.find((row) => row.factor === factor)!;
      expect(answerTo(question))
        .to.include(`${level_name} costs ${dollars(-Number(premium))} less`)
        .and.include(`${dollars(-Number(upper))} to ${dollars(-Number(lower))}`);
    }
    const [nonStop, connecting] = ['non-stop', 'connecting'].map((level) =>
      Number(levels.find((row) => row.level === level)?.premium),
    );
    expect(answerTo('Does flying non-stop cost more?')).to.include(`${dollars(nonStop! - connecting!)} more`);
  });

  describe('its report, in Chromium with the network off', () => {
    const open = needsBrowser();
    let page: Page;
    let trouble: string[];

    before(async () => ({ page, trouble } = await open(path)));

    it('leads with the answers that were printed', async () => {
      const cards = await page.locator('.answer:visible').all();
      expect(cards).to.have.length(4);
      for (const card of cards) {
        const text = await card.locator('p:not(.headline)').innerText();
        expect(answerTo(await card.locator('h4').innerText())?.trim()).to.equal(text);
      }
    });

    it("keeps each dataset's findings to about one screen", async () => {
      for (const title of [
        'Moving staff south',
        "What drives a ticket's price",
        'Which flights get cancelled',
      ]) {
        await page.getByRole('navigation', { name: 'Parts' }).getByRole('link', { name: title }).click();
        expect(await page.locator('h2:visible').allInnerTexts()).to.deep.equal([title]);
        expect(await page.evaluate(() => document.documentElement.scrollHeight), title).to.be.below(
          1.1 * DESKTOP.height,
        );
      }
      await page.getByRole('link', { name: 'All on one page' }).click();
    });

    it('has rows for every block, and marks each as synthetic', async () => {
      expect(
        await page.locator('.error, .stale, .failed, section:not(#warehouse) .absent').allInnerTexts(),
      ).to.deep.equal([]);
      const unmarked = page.locator(
        'section:not(#warehouse) :is(figure, .card):not(:has(.badge:text-is("Synthetic data")))',
      );
      expect(await unmarked.locator('h4').allInnerTexts()).to.deep.equal([]);
    });

    it('prices a move as the table of options does', async () => {
      const options = await sandbox.query(
        'select * from db1b.relocation_options order by origin desc, dest_state desc, is_thin, weighted_fare, carrier, quarter',
      );
      const { origin, dest_state, carrier_name, weighted_fare } = options[0]!;
      const picker = page.locator('#part-db1b .picker');
      await picker.getByLabel('From').selectOption(String(origin));
      await picker.getByLabel('Destination state').selectOption(String(dest_state));
      await picker.getByLabel('People').fill('37');

      const total = dollars(37 * Number(Number(weighted_fare).toFixed(2)), 0);
      expect(await picker.locator('.verdict').innerText())
        .to.include(`${total} for 37`)
        .and.include(carrier_name);
      const cheapest = options
        .filter((row) => row.origin === origin && row.dest_state === dest_state)
        .slice(0, 5);
      expect((await cellsOf(picker)).map((cells) => [cells[0], cells[3]])).to.deep.equal(
        cheapest.map((row) => [row.carrier_name, dollars(row.weighted_fare)]),
      );
    });

    it('labels its bars with the figures of the tables', async () => {
      const charts = [
        ['db1b', 'By airline', 'db1b.fare_by_carrier'],
        ['expedia', 'By day of the flight', 'expedia.fare_by_weekday'],
      ] as const;
      for (const [database, title, table] of charts) {
        const fares = (await sandbox.query(`select avg_fare from ${table}`)).map(({ avg_fare }) =>
          dollars(avg_fare),
        );
        const labels = await figure(page.locator(`#part-${database}`), title)
          .locator('svg text')
          .allTextContents();
        expect(
          labels.filter((label) => /\.\d\d$/.test(label)),
          title,
        ).to.have.members(fares);
      }
    });

    it("gives each model's score beside the naive predictor's", async () => {
      const [score] = await sandbox.query(
        "select * from ontime.cancel_model_metrics where split = 'later' and metric = 'auc_roc'",
      );
      const rows = await cellsOf(figure(page.locator('#part-ontime'), 'Scores'));
      const row = rows.find((cells) => cells[0] === 'cancel_model' && cells.includes('later period'));
      expect(row?.join(' ')).to.include(
        [score?.value, score?.naive_value].map((value) => Number(value).toFixed(3)).join(' '),
      );
      for (const title of ['ROC curve', 'Precision and recall', 'Calibration']) {
        expect(await figure(page, `${title}, test rows`).locator('svg').textContent()).to.include(
          'cancel_gbt',
        );
      }
    });

    it('counts every test row in the residuals', async () => {
      const [found] = await sandbox.query(
        "select count(*) as n from db1b.fare_model_predictions where split = 'test'",
      );
      const residuals = figure(page.locator('#part-db1b'), 'Residuals').last();
      const bars = await residuals
        .locator('path[aria-label]')
        .evaluateAll((paths) => paths.map((bar) => bar.ariaLabel));
      const beyond = /^([\d,]+) rows? beyond/.exec(await residuals.locator('.note').innerText())?.[1] ?? '0';
      const counts = [beyond, ...bars.map((label) => label!.split('Test rows: ')[1]!)];
      expect(counts.reduce((sum, text) => sum + Number(text.replaceAll(',', '')), 0)).to.equal(
        Number(found?.n),
      );
    });

    it('has no label that collides or sticks out, on a desktop or a phone', async () => {
      for (const size of [DESKTOP, PHONE]) {
        await page.setViewportSize(size);
        expect(await layoutFaults(page), `${size.width} pixels wide`).to.deep.equal([]);
      }
    });

    it('prints its tables whole', async () => {
      // The width of A4 paper inside its margins.
      await page.setViewportSize({ width: 688, height: 1000 });
      await page.emulateMedia({ media: 'print' });
      const overflowing = await page
        .locator('figure > .table > .scroll')
        .evaluateAll((boxes) =>
          boxes
            .filter((box) => box.scrollWidth > box.clientWidth + 1)
            .map((box) => box.closest('figure')?.querySelector('h4')?.textContent),
        );
      expect(overflowing).to.deep.equal([]);
      expect(await layoutFaults(page)).to.deep.equal([]);
    });

    it('troubles neither the console nor the network', () => {
      expect(trouble).to.deep.equal([]);
    });
  });
});
