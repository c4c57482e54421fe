import { join, relative } from 'node:path';
import type { Command } from 'commander';
import type { Inferred } from '../../nodes/source/infer/infer-source.js';
import { counted } from '../../wording.js';
import { action } from '../action.js';
import { notice, print, printJson, type Context } from '../context.js';
import { formatTable, indent } from '../format.js';

interface Options {
  encoding?: string;
  sheet?: string;
}

export function register(program: Command): void {
  program
    .command('infer')
    .description('write the file of a new source from a sample of its data')
    .argument('<name>', 'the new source, as db.name')
    .argument('<paths...>', 'files, folders, globs or http(s) URLs, in any format that `load` takes')
    .option('--encoding <name>', 'the code page of text that is not Unicode (default: windows-1252)')
    .option('--sheet <name>', 'the sheet of a workbook (default: the first that holds a large table)')
    .action(
      action<Options, [string, string[]]>(async (context, name, paths) => {
        const { findProjectDir } = await import('../../project/project-files.js');
        const projectDir = findProjectDir(context.project);
        const inferred = await inferFromFiles(name, paths, projectDir, context);
        if (context.json) return printJson(inferred);
        printInferred(inferred, projectDir);
        print(`Next: farehouse load ${inferred.name} FILE...`);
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

function printInferred({ path, columns, notes }: Inferred, projectDir: string): void {
  print(`Wrote ${relative('.', join(projectDir, path))} with ${counted(columns.length, 'column')}:`);
  print(indent(formatTable(columns.map(({ name, type }) => [name, type])).join('\n')));
  notes.forEach(notice);
}
