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

describe("the flight report's answers, where the data cannot tell", () => {
  let sandbox: Sandbox;
  let answers: string[];

  before(async () => {
    const { columns, queries, summary } = parse(readFileSync(packageFile('hql/db1b/report.yaml'), 'utf8'), {
      merge: true,
    });
    sandbox = new Sandbox({
      'hql/db1b/like_for_like.hql': LEVELS,
      'hql/db1b/like_for_like_contrasts.hql': CONTRASTS,
      'hql/db1b/report.yaml': stringify({
        columns,
        queries: { cheapest: queries.cheapest },
        summary: summary.filter((block: object) => 'answer' in block),
      }),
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
});
