import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { generateSamples } from '../../samples/generate-samples.js';
import { packageFile } from '../../src/package-file.js';
import { start } from '../support/cli.js';
import { Sandbox } from '../support/sandbox.js';
import { compile, runProgram } from './consumer.js';

const examples = (page: string, language: string): string[] =>
  [...readFileSync(packageFile('docs', page), 'utf8').matchAll(/^```(\w+)\n([^]*?)^```/gm)].flatMap(
    ([, kind, code]) => (kind === language ? code : []),
  );

describe('the examples in the docs', () => {
  let box: Sandbox;
  let program: string;
  let stdout: string;
  before(async () => {
    box = Sandbox.flights();
    await generateSamples(box.path('data'), { datasets: ['db1b'], rows: 2000 });
    program = examples('library.md', 'ts').join('\n').replace("'dev'", `'${box.namespace}'`);
    stdout = await runProgram(box, program);
  });
  after(() => box.destroy());

  it('of the library load, run and query', async () => {
    const [{ texas, passengers }] = await box.query(
      "select count_if(dest_state = 'Texas' and fare > 100) as texas, sum(passengers) as passengers from db1b.southern_states",
    );
    const [first] = await box.query(
      'select * from db1b.fare_by_carrier where markets >= 5 order by avg_fare limit 1',
    );
    expect(stdout)
      .to.match(/^landed( landed)*\n/)
      .and.match(/^[1-9]\d* pairs, [1-9]\d* airports$/m);
    expect(stdout.split('\n')).to.include.members([
      'db1b.fare_by_carrier built',
      `Texas ${texas}n`,
      'UNRESOLVED_COLUMN.WITH_SUGGESTION { line: 1, column: 7 }',
      `${first.reporting_carrier} ${Number(first.avg_fare).toFixed(2)}`,
      `passengers ${passengers}`,
      '{"day":"2022-01-31","fare":"291.90","tags":["it\'s","${x}"]}',
      'number bigint',
    ]);
  });

  it('of the library compile against what `farehouse types` writes', async () => {
    await box.json('types');
    expect(compile(box, program)).to.deep.equal([]);
  });

  it('of the runner run on the project, in its namespace and with its variables', async () => {
    const [script] = examples('beeline.md', 'sh');
    const functions = `farehouse() { "$NODE" "$CLI" --namespace ${box.namespace} "$@"; }`;
    const env = { NODE: process.execPath, CLI: packageFile('dist/src/cli/main.js'), HOME: box.dir };
    const {
      code,
      stdout: printed,
      stderr,
    } = await start('sh', ['-ec', `${functions}\n${script}`], { cwd: box.dir, env }).done;
    expect(code, stderr).to.equal(0);
    const [{ rows }] = await box.query('select count(*) as rows from db1b.southern_states');
    expect(printed)
      .to.match(/^\| +reporting_carrier +\|/m)
      .and.match(/^\| [1-9]\d* +\|$/m);
    expect(readFileSync(box.path('markets.csv'), 'utf8').split('\n')).to.have.length(Number(rows) + 2);
  });
});
