import { deepStrictEqual, match } from 'node:assert';
import { cpSync, readFileSync } from 'node:fs';
import { quoteIdentifier } from '../../src/sql/quote.js';
import type { RunResult } from '../../src/run/result.js';
import { Sandbox } from '../../test/support/sandbox.js';
import { aprilZips } from '../inputs.js';
import type { Job } from '../job.js';
import { measure, type Command } from '../measure.js';
import { dbtProject, installDbt } from '../peers/dbt.js';
import { MODELS } from '../peers/models.js';
import { digestOf, farehouse, requireSame, type Workbench } from '../workbench.js';
import { packageFile } from '../../src/package-file.js';
import { openProject } from '../../src/run/open-project.js';

const SOURCE = 'expedia.itineraries';

export const build: Job = {
  name: 'build',
  title: 'build and audit 15 models over 430,516 rows, 4 threads',
  peer: '`dbt build`',
  rounds: 5,
  warmUps: 2,
  target: { faster: 2 },
  async prepare(bench) {
    const { sandbox, schema, dbt } = await twinProjects(bench);
    return {
      peer: () => measure(dbt('build')),
      ours: () => measure(farehouse(sandbox, 'run', '--force', '--threads', '4', 'kind:model')),
      async check() {
        for (const { name } of MODELS)
          await requireSame(sandbox, digestOf(`expedia.${name}`), sandbox, digestOf(`${schema}.${name}`));
        return `all ${MODELS.length} tables have the same rows`;
      },
    };
  },
};

export const unchanged: Job = {
  name: 'unchanged',
  title: 'run the same project with nothing changed',
  peer: '`dbt build -s state:modified+`',
  rounds: 7,
  warmUps: 1,
  target: { faster: 10 },
  async prepare(bench) {
    const { sandbox, dbt } = await twinProjects(bench);
    await measure(dbt('build'), farehouse(sandbox, 'run'));
    cpSync(sandbox.path('dbt/target/manifest.json'), sandbox.path('dbt/state/manifest.json'));
    const peer = () => measure(dbt('build', '--select', 'state:modified+', '--state', 'state'));
    const ours = () => measure(farehouse(sandbox, 'run'));
    return {
      peer,
      ours,
      async check() {
        match((await peer()).stdout, /Nothing to do/);
        const { nodes } = JSON.parse((await ours()).stdout) as RunResult;
        deepStrictEqual(
          nodes.map(({ status }) => status),
          Array(MODELS.length + 1).fill('unchanged'),
        );
        return 'neither built anything';
      },
    };
  },
};

/** The same models as a Farehouse project and as a dbt project, both reading one loaded source. */
async function twinProjects(
  bench: Workbench,
): Promise<{ sandbox: Sandbox; schema: string; dbt: (...args: string[]) => Command }> {
  const sourceFile = openProject({ dir: packageFile() }).nodes.get(SOURCE)?.file.path ?? '';
  const models = MODELS.map(({ name, key, sql }): [string, string] => [
    `hql/expedia/${name}.hql`,
    `/*---\naudits: { not_null: [${key}], unique: [${key}] }\n---*/\n${sql(SOURCE, (other) => `expedia.${other}`)}\n`,
  ]);
  const sandbox = bench.keep(
    new Sandbox({ [sourceFile]: readFileSync(packageFile(sourceFile)), ...Object.fromEntries(models) }),
  );
  await measure(farehouse(sandbox, 'load', SOURCE, ...aprilZips()), farehouse(sandbox, 'run', SOURCE));

  const schema = `${sandbox.namespace}_dbt`;
  sandbox.write(dbtProject(bench.lab, schema, `${sandbox.namespace}_${SOURCE}`, MODELS));
  bench.defer(() => sandbox.query(`drop database if exists ${quoteIdentifier(schema)} cascade`));
  return { sandbox, schema, dbt: await installDbt(sandbox.path('dbt')) };
}
