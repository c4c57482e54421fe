import { join, relative } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../../errors.js';
import type { Inferred } from '../../nodes/source/infer/infer-source.js';
import { counted } from '../../wording.js';
import { action } from '../action.js';
import { notice, print, printJson, withWarehouse, type Context } from '../context.js';
import { formatTable, indent } from '../format.js';

interface Options {
  encoding?: string;
  sheet?: string;
  external?: boolean;
}

export function register(program: Command): void {
  program
    .command('infer')
    .description('write the file of a new source or external from a sample of its data')
    .argument('<name>', 'the new node, as db.name')
    .argument('<paths...>', 'files, folders, globs or http(s) URLs, in any format that `load` takes')
    .option('--encoding <name>', 'the code page of text that is not Unicode (default: windows-1252)')
    .option('--sheet <name>', 'the sheet of a workbook (default: the first that holds a large table)')
    .option('--external', 'the path is a folder in HDFS that someone else fills: write an external over it')
    .action(
      action<Options, [string, string[]]>(async (context, name, paths) => {
        const { findProjectDir } = await import('../../project/project-files.js');
        const projectDir = findProjectDir(context.project);
        const inferred = await (context.external ? inferFromHdfs : inferFromFiles)(
          name,
          paths,
          projectDir,
          context,
        );
        if (context.json) return printJson(inferred);
        printInferred(inferred, projectDir);
        print(
          `Next: farehouse ${context.external ? `run ${inferred.name}` : `load ${inferred.name} FILE...`}`,
        );
      }),
    );
}

async function inferFromFiles(
  name: string,
  paths: string[],
  projectDir: string,
  context: Context<Options>,
): Promise<Inferred> {
  const { inferSource } = await import('../../nodes/source/infer/infer-source.js');
  const { encoding, sheet, signal } = context;
  return inferSource(name, paths, { projectDir, encoding, sheet, signal });
}

async function inferFromHdfs(
  given: string,
  [folder, ...others]: string[],
  projectDir: string,
  context: Context<Options>,
): Promise<Inferred> {
  if (folder === undefined || others.length > 0)
    throw new UsageError('With --external, give one folder in HDFS.');
  if (context.encoding !== undefined || context.sheet !== undefined)
    throw new UsageError('--encoding and --sheet would have no effect with --external.');
  const { externalKind } = await import('../../nodes/external/external-kind.js');
  const { inferExternal } = await import('../../nodes/external/infer/infer-external.js');
  const { newNodePath, writeNewFile } = await import('../../nodes/source/infer/new-node-file.js');
  const name = given.toLowerCase();
  const path = newNodePath(projectDir, name, externalKind.suffix);
  const { text, columns, notes } = await withWarehouse(context, (warehouse) =>
    inferExternal(warehouse, folder, context.signal),
  );
  await writeNewFile(projectDir, path, text);
  return { name, path, columns, notes };
}

function printInferred({ path, columns, notes }: Inferred, projectDir: string): void {
  print(`Wrote ${relative('.', join(projectDir, path))} with ${counted(columns.length, 'column')}:`);
  print(indent(formatTable(columns.map(({ name, type }) => [name, type])).join('\n')));
  notes.forEach(notice);
}
