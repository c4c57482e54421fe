import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { labHome } from '../../src/tools/lab/config/home.js';
import { packageFile } from '../../src/package-file.js';
import { measure, type Command } from '../measure.js';
import type { Lab } from '../workbench.js';
import type { BenchModel } from './models.js';

/** The files of a dbt project with these models, each a Parquet table with two tests on its key. */
export function dbtProject(
  lab: Lab,
  schema: string,
  source: string,
  models: readonly BenchModel[],
): Record<string, string> {
  const tests = models.map(({ name, key }) => ({
    name,
    columns: [{ name: key, data_tests: ['not_null', 'unique'] }],
  }));
  return {
    ...emptyDbtProject(lab, schema),
    'dbt/models/schema.yml': JSON.stringify({ version: 2, models: tests }),
    ...Object.fromEntries(
      models.map(({ name, sql }) => [
        `dbt/models/${name}.sql`,
        sql(source, (other) => `{{ ref('${other}') }}`),
      ]),
    ),
  };
}

/** The settings of a dbt project that writes Parquet with four threads. Its sessions get the settings in `spark`. */
export function emptyDbtProject(
  lab: Lab,
  schema: string,
  spark?: Readonly<Record<string, string>>,
): Record<string, string> {
  const { hostname: host, port } = new URL(lab.jdbc.replace('jdbc:', ''));
  const output = {
    type: 'spark',
    method: 'thrift',
    host,
    port: Number(port),
    user: 'farehouse',
    schema,
    threads: 4,
    server_side_parameters: spark,
  };
  return {
    'dbt/dbt_project.yml': JSON.stringify({
      name: 'bench',
      profile: 'bench',
      flags: { send_anonymous_usage_stats: false },
      models: { bench: { '+materialized': 'table', '+file_format': 'parquet' } },
    }),
    'dbt/profiles.yml': JSON.stringify({ bench: { target: 'lab', outputs: { lab: output } } }),
  };
}

/** Installs dbt beside the tests' lab, once. */
export async function installDbt(project: string): Promise<(...args: string[]) => Command> {
  const venv = labHome().path('bench-venv');
  const wanted = packageFile('bench/peers/requirements.txt');
  const installed = join(venv, 'requirements.txt');
  if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(wanted))) {
    await measure(
      { args: ['python3', '-m', 'venv', venv] },
      { args: [join(venv, 'bin/pip'), 'install', '-r', wanted] },
    );
    copyFileSync(wanted, installed);
  }
  const env = { DO_NOT_TRACK: '1', DBT_SEND_ANONYMOUS_USAGE_STATS: 'false' };
  return (...args) => ({ args: [join(venv, 'bin/dbt'), ...args], cwd: project, env });
}
