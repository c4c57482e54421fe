import { InvalidArgumentError, type Command } from 'commander';
import { FarehouseError, UsageError } from '../../errors.js';
import { action } from '../action.js';
import { print, printJson } from '../context.js';
import { formatRows } from '../format.js';

interface Options {
  rows?: number;
  seed: number;
  dataset?: string[];
}

export function register(program: Command): void {
  program
    .command('generate')
    .description('write synthetic flight files in the real layouts, with known planted effects')
    .argument('<dir>', 'where to write them, in a folder for each dataset')
    .option('--rows <n>', 'rows for each dataset (default: as many as `demo` uses)', wholeNumber(1))
    .option('--seed <n>', 'the same seed gives the same files', wholeNumber(0), 1)
    .option(
      '--dataset <names>',
      'some of db1b, db1c, expedia and ontime, with commas (default: all)',
      addNames,
    )
    .action(
      action<Options, [string]>(async ({ rows, seed, dataset, json, signal }, dir) => {
        const { DATASET_NAMES, generateSamples } = await import('../../../samples/generate-samples.js');
        const datasets = dataset?.map((given) => {
          const name = DATASET_NAMES.find((known) => known === given);
          if (name) return name;
          throw new UsageError(`There is no dataset \`${given}\`. Choose among ${DATASET_NAMES.join(', ')}.`);
        });
        const sources = await generateSamples(dir, { rows, seed, datasets, signal }).catch(
          (error: unknown) => {
            if (!(error instanceof Error && 'syscall' in error)) throw error;
            throw new FarehouseError(`Cannot write to ${dir}: ${error.message}`, { cause: error });
          },
        );
        if (json) return printJson({ synthetic: true, seed, sources });
        for (const { source, files, rows } of sources) {
          print(`${source}: ${formatRows(rows)}, synthetic`);
          files.forEach((file) => print(`  ${file}`));
        }
      }),
    );
}

function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`Expected a whole number from ${least}.`);
  };
}

function addNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())];
}
