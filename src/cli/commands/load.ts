import { Option, type Command } from 'commander';
import { EXIT, UsageError } from '../../errors.js';
import type { FileResult, LoadOptions, LoadResult } from '../../nodes/source/landing/load-files.js';
import type { ProjectWarehouse } from '../../project-warehouse.js';
import type { Store } from '../../warehouse/warehouse.js';
import { counted, formatCount } from '../../wording.js';
import { action } from '../action.js';
import { notice, print, printJson, withWarehouse, type Context } from '../context.js';
import { formatTable, formatTally, formatTime, indent } from '../format.js';
import { formatBytes, showProgress } from '../load-progress.js';

type Options = Pick<LoadOptions, 'dates' | 'decimal' | 'encoding'> & { list?: boolean };

export function register(program: Command): void {
  program
    .command('load')
    .description('land files in HDFS, for the next run to convert')
    .argument('<source>', 'a source, as db.name')
    .argument('[paths...]', 'files, folders, globs or http(s) URLs; plain or packed, as in zip or tar.gz')
    .addOption(
      new Option('--dates <order>', 'how these files write 01/02/2024').choices(['day-first', 'month-first']),
    )
    .addOption(new Option('--decimal <mark>', 'the decimal mark of these files').choices(['point', 'comma']))
    .option('--encoding <name>', 'the code page of text that is not Unicode (default: windows-1252)')
    .option('--list', 'list the files that are loaded')
    .action(
      action<Options, [string, string[]]>(async (context, name, paths) => {
        const { sourceNamed } = await import('../../nodes/source/source-kind.js');
        const { openSource } = await import('../../nodes/source/open-source.js');
        const project = openSource(name, { dir: context.project });
        const source = sourceNamed(project, name).name;
        if (Boolean(context.list) === paths.length > 0)
          throw new UsageError('Give either the files to load, or --list.');
        if (context.list)
          return withWarehouse(context, (warehouse) => list(warehouse, source, context), project);

        const result = await withWarehouse(
          context,
          (warehouse) => load(warehouse, source, paths, context),
          project,
        );
        if (context.json) printJson(result);
        else printResult(result);
        return result.files.some(({ status }) => status === 'refused') ? EXIT.failure : 0;
      }),
    );
}

async function load(
  warehouse: ProjectWarehouse,
  source: string,
  paths: string[],
  context: Context<Options>,
): Promise<LoadResult> {
  const { loadFiles } = await import('../../nodes/source/landing/load-files.js');
  const { signal, dates, decimal, encoding } = context;
  const progress = showProgress();
  const options = { signal, dates, decimal, encoding, onProgress: progress.update, onWait: notice };
  const { collectingEarly } = await import('../collect-garbage.js');
  return collectingEarly(() => loadFiles(warehouse, source, paths, options)).finally(progress.close);
}

function printResult({ files, passedOver = [] }: LoadResult): void {
  printFiles(files);
  for (const { file, reason } of passedOver) print(`passed over  ${file} (${reason})`);
  const others = passedOver.length > 0 ? `, ${formatCount(passedOver.length)} passed over` : '';
  const hasNews = files.some(({ status }) => status === 'landed' || status === 'replaced');
  print(
    `${formatTally(files)}${others}.${hasNews ? ' `farehouse run` converts and publishes the new rows.' : ''}`,
  );
}

function printFiles(files: readonly FileResult[]): void {
  const lines = formatTable(files.map(({ status, file, bytes }) => [status, file, formatBytes(bytes)]));
  let alike = 0;
  files.forEach(({ message, status }, at) => {
    print(lines[at] ?? '');
    alike = files[at - 1]?.message === message ? alike + 1 : 1;
    // Files of one layout have the same notes, which are shown once.
    if (message === null || (status !== 'refused' && files[at + 1]?.message === message)) return;
    print(
      indent(alike > 1 && status !== 'refused' ? `In these ${counted(alike, 'file')}: ${message}` : message),
    );
  });
}

async function list(store: Store, source: string, { signal, json }: Context): Promise<void> {
  const { readManifest } = await import('../../nodes/source/landing/manifest.js');
  const stored = (await readManifest(store, source, signal))?.files ?? [];
  const files = stored.map(({ name, bytes, loadedAt }) => ({ file: name, bytes, loadedAt }));
  if (json) return printJson({ files });
  const lines = formatTable(
    files.map(({ file, bytes, loadedAt }) => [formatTime(loadedAt), formatBytes(bytes), file]),
  );
  print(lines.join('\n') || `${source} has no files.`);
}
