import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { EXIT, FarehouseError, UsageError } from '../../errors.js';
import type { Node } from '../../nodes/node.js';
import { packageFile } from '../../package-file.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import type { Project } from '../../project/project.js';
import type { RunEvent, RunResult } from '../../run/result.js';
import { action } from '../action.js';
import { notice, print, printJson, projectOf, withWarehouse, type Context } from '../context.js';
import { createRunDisplay, printRunSummary } from '../run-display.js';

const VARS = ['tuning=quick'];
/** An older copy of the flight warehouse lacks this source. */
const ADDED_LATER = 'db1c.market';

export function register(program: Command): void {
  program
    .command('demo')
    .description('generate synthetic flight files, load them, run and report, in the namespace `demo`')
    .action(
      action(async (given) => {
        const context = { ...given, namespace: given.namespace ?? 'demo', var: VARS };
        const { project, output } = await demoProject(context);
        (await import('../../tools/report/load-reports.js')).loadReports(project);
        return withWarehouse(context, (warehouse) => demo(warehouse, context, output), project);
      }),
    );
}

/** The project at hand if it is the flight warehouse, and otherwise the one in the package. */
async function demoProject(context: Context): Promise<{ project: Project<Node>; output: string }> {
  const { findProjectDir } = await import('../../project/project-files.js');
  const shipped = await projectOf({ ...context, project: packageFile() });
  let dir: string | undefined;
  try {
    dir = findProjectDir(context.project);
  } catch (error) {
    if (!(error instanceof UsageError) || context.project !== undefined) throw error;
  }
  const own =
    dir === undefined || dir === shipped.dir ? shipped : await projectOf({ ...context, project: dir });
  const fedByFiles = [...shipped.nodes.values()].filter((node) => node.observe !== undefined);
  const fits = fedByFiles.every(({ name }) => name === ADDED_LATER || own.nodes.has(name));
  return { project: fits ? own : shipped, output: resolve(dir ?? '.', 'farehouse-demo.html') };
}

async function demo(warehouse: ProjectWarehouse<Node>, context: Context, output: string): Promise<number> {
  const { signal } = context;
  const { writeReport } = await import('../../tools/report/write-report.js');
  await loadSamples(warehouse, signal);
  const run = await runAndAnswer(warehouse, context);
  if (!context.json) printRunSummary(run);

  notice('Writing the report');
  const { path, answers, notices, problems } = await writeReport(warehouse, { output, signal });
  problems.forEach(notice);
  if (context.json) printJson({ synthetic: true, run, answers, notices, report: path });
  else {
    print(`\n${notices.join('\n')}\n`);
    for (const { question, answer } of answers) print(`${question}\n  ${answer}\n`);
    print(`Report: ${path}`);
  }
  return run.ok && problems.length === 0 ? 0 : EXIT.failure;
}

/** The answers show among the run's lines as soon as they exist, since the models take most of its time. */
async function runAndAnswer(warehouse: ProjectWarehouse<Node>, context: Context): Promise<RunResult> {
  const { signal } = context;
  const { runProject } = await import('../../run/run-project.js');
  const { answerEarly } = await import('../../tools/report/early-answers.js');
  const display = await createRunDisplay(context);
  const early = answerEarly(warehouse, signal, ({ question, answer }) =>
    display.onEvent({ type: 'notice', text: `\n${question} (synthetic data)\n  ${answer}\n` }),
  );
  const onEvent = (event: RunEvent): void => {
    display.onEvent(event);
    early.onEvent(event);
  };
  try {
    // Real files in the watched folders must stay out of a report that calls its data synthetic.
    return await runProject(warehouse, { signal, command: 'demo', watch: false, onEvent });
  } finally {
    await early.settled();
    display.close();
  }
}

async function loadSamples(warehouse: ProjectWarehouse<Node>, signal: AbortSignal): Promise<void> {
  const { generateSamples } = await import('../../../samples/generate-samples.js');
  const { loadFiles } = await import('../../nodes/source/landing/load-files.js');
  const dir = await mkdtemp(join(tmpdir(), 'farehouse-demo-'));
  try {
    notice('Generating synthetic flight files');
    for (const { source, files } of await generateSamples(dir, {})) {
      if (!warehouse.project.nodes.has(source)) continue;
      notice(`Loading ${source}`);
      const refused = (await loadFiles(warehouse, source, files, { signal })).files.find(
        ({ status }) => status === 'refused',
      );
      if (refused)
        throw new FarehouseError(`${source} refused the generated file ${refused.file}: ${refused.message}`);
    }
  } finally {
    await rm(dir, { recursive: true, force: true });
  }
}
