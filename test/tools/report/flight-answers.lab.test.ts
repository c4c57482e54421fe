import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { parse, stringify } from 'yaml';
import { packageFile } from '../../../src/package-file.js';
import { Sandbox } from '../../support/sandbox.js';

const LEVELS = `select * from values
  ('carrier', 'AA', 'American', -6d, -15d, 3d, string(null)),
  ('carrier', 'DL', 'Delta', -2d, -9d, 5d, null),
  ('carrier', 'UA', 'United', 30d, 20d, 40d, null),
  ('carrier', 'XX', 'One Route Air', -90d, -99d, -81d, 'It rests on one pair of airports.'),
  ('quarter', '2', 'Q2', null, null, null, 'There is nothing else in the data to compare it with.')
  as t(factor, level, level_name, premium, lower, upper, note)`;

const CONTRASTS = `select * from values
  ('carrier', 'AA', 'DL', -4d, -14d, 6d, 9),
  ('carrier', 'AA', 'UA', -36d, -50d, -22d, 9),
  ('stops', 'non-stop', 'connecting', 5d, -3d, 13d, 9)
  as t(factor, level, versus, diff, lower, upper, city_pairs)`;

/** The trips, mean saving and interval of the model's policy, and the trips on which always waiting was scored. */
const POLICIES = {
  saves: '400, 3.6d, 2.5d, 4.7d, 400',
  unclear: '400, 1d, -0.5d, 2.5d, 400',
  loses: '400, -2d, -3d, -1d, 400',
  few: '12, 9d, 4d, 14d, 12',
  untrained: '0, double(null), double(null), double(null), 400',
};

const policyTable = (figures: string) => `(
  select stack(3, 'model', trips, mean, low, high, 'always_wait', repeated, -5.5d, -7d, -4d, 'hindsight', repeated, 11d, 9d, 13d)
    as (policy, trips, mean_saving, lower, upper), 0.25d as wait_share, 3 as wait_days
  from values (${figures}) as t(trips, mean, low, high, repeated))`;

const reportOf = (database: string) =>
  parse(readFileSync(packageFile(`hql/${database}/report.yaml`), 'utf8'), { merge: true });

describe("the flight report's answers, where the data cannot tell", () => {
  let sandbox: Sandbox;
  let answers: string[];

  before(async () => {
    const { columns, queries, summary } = reportOf('db1b');
    const offers = reportOf('expedia');
    const waiting = Object.values(POLICIES).map((figures) => ({
      ...offers.summary[0],
      from: undefined,
      sql: offers.queries.waiting.replaceAll('expedia.wait_policy', policyTable(figures)),
    }));
    sandbox = new Sandbox({
      'hql/db1b/like_for_like.hql': LEVELS,
      'hql/db1b/like_for_like_contrasts.hql': CONTRASTS,
      'hql/db1b/report.yaml': stringify({
        columns,
        queries: { cheapest: queries.cheapest },
        summary: summary.filter((block: object) => 'answer' in block),
      }),
      'hql/expedia/report.yaml': stringify({ columns: offers.columns, summary: waiting }),
    });
    await sandbox.run();
    answers = (await sandbox.json('report')).answers.map(({ answer }: { answer: string }) => answer);
  });
  after(() => sandbox?.destroy());

  it('name the airline that the cheapest cannot be told from, and pass over one that rests on one route', () => {
    expect(answers[0]).to.match(
      /^The data cannot tell\..* American costs \$6\.00 less .*−\$3\.00 to \$15\.00.* Delta may be as cheap/,
    );
  });

  it('say that only one quarter is loaded', () => {
    expect(answers[1]).to.equal('The data cannot tell: only one quarter, Q2, is loaded.');
  });

  it('say that the interval for non-stop includes zero', () => {
    expect(answers[2]).to.match(
      /^The data cannot tell\..* \+\$5\.00 .*\(−\$3\.00 to \$13\.00\) includes zero\.$/,
    );
  });

  it('say that waiting saves only where the interval and the number of trips allow it', () => {
    const [saves, unclear, loses, few, untrained] = answers.slice(3);
    expect(saves).to.equal(
      'Waiting 3 days when the model says so, on 25% of searches, saved $3.60 a trip against buying now ' +
        '(95% interval $2.50 to $4.70). Always waiting lost $5.50. Hindsight would have saved $11.00.',
    );
    expect(unclear).to.match(/^The data cannot tell\..* \+\$1\.00 .*\(−\$0\.50 to \$2\.50\) includes zero\./);
    expect(loses).to.include('lost $2.00').and.not.include('cannot tell');
    expect(few).to.match(/^The data cannot tell: it has too few repeated searches\.[^$]* there are 12\.$/);
    expect(untrained).to.match(
      /^The data cannot tell: .* to train a model on\. Always waiting lost \$5\.50\.$/,
    );
  });
});
