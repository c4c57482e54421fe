import type { Command } from 'commander';
import type { Node } from '../../nodes/node.js';
import type { Finding } from '../../tools/doctor/examine.js';
import { EXIT, UsageError } from '../../errors.js';
import { packageFile } from '../../package-file.js';
import type { Project } from '../../project/project.js';
import { action } from '../action.js';
import { notice, print, printJson, projectOf, withWarehouse, type Context } from '../context.js';
import { formatSeconds, formatTally, indent } from '../format.js';

export function register(program: Command): void {
  program
    .command('doctor')
    .description('check each service end to end, and say how to fix what fails')
    .action(action(doctor));
}

async function doctor(context: Context): Promise<number> {
  const { examine } = await import('../../tools/doctor/examine.js');
  const { json, verbose, signal } = context;
  const onFinding = (finding: Finding, detail?: string): void => {
    if (!json) print(formatFinding(finding));
    if (verbose && detail) notice(indent(detail));
  };
  const project = await anyProject(context);
  const checks = await withWarehouse(
    context,
    (warehouse) => examine(warehouse, { signal, onFinding }),
    project,
  );
  const ok = checks.every(({ status }) => status !== 'failed');
  if (json) printJson({ ok, checks });
  else print(`${formatTally(checks)}.`);
  return ok ? 0 : EXIT.failure;
}

/** The lab can be checked before there is a project. */
async function anyProject(context: Context): Promise<Project<Node>> {
  const { findProjectDir } = await import('../../project/project-files.js');
  try {
    findProjectDir(context.project);
  } catch (error) {
    const named = context.project ?? context.profile ?? process.env.FAREHOUSE_PROFILE;
    if (error instanceof UsageError && !named)
      return projectOf({ project: packageFile('templates', 'empty') });
  }
  return projectOf(context);
}

function formatFinding({ name, status, seconds, message, fix }: Finding): string {
  const head = `${status.padEnd(9)}${name.padEnd(13)}`;
  if (status === 'failed') return `${head.trimEnd()}\n${indent(message)}\n${indent(`To fix it: ${fix}`)}`;
  return `${head}${message}${status === 'ok' ? ` (${formatSeconds(seconds)})` : ''}`;
}
