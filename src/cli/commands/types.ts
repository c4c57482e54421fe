import { relative } from 'node:path';
import type { Command } from 'commander';
import { EXIT } from '../../errors.js';
import { action } from '../action.js';
import { notice, print, printJson, withWarehouse } from '../context.js';

interface Options {
  output?: string;
  check?: boolean;
  database?: string[];
}

export function register(program: Command): void {
  program
    .command('types')
    .description('write TypeScript declarations of the tables, for knex')
    .option('-o, --output <file>', 'where to write them (default: farehouse-tables.d.ts in the project)')
    .option('--database <name...>', "also declare these databases, besides the project's")
    .option('--check', 'write nothing, and exit 1 if the file is out of date')
    .action(
      action<Options>(async (context) => {
        const { output, check, database: databases, signal } = context;
        const { writeTypes } = await import('../../tools/typegen/write-types.js');
        const result = await withWarehouse(context, (warehouse) =>
          writeTypes(warehouse, { output, check, databases, signal }),
        );
        const { status, tables, changes, warnings } = result;
        const ok = status !== 'stale';
        const path = relative('.', result.path);
        warnings.forEach(notice);
        if (context.json) printJson({ ok, ...result });
        else if (ok) {
          const count = `${tables.length} ${tables.length === 1 ? 'table' : 'tables'}`;
          print(status === 'written' ? `Wrote ${count} to ${path}.` : `${path} is up to date: ${count}.`);
        } else {
          const advice = `${path} is out of date. Run \`farehouse types\` without --check.`;
          print([advice, ...changes.map((change) => `  ${change}`)].join('\n'));
        }
        return ok ? 0 : EXIT.failure;
      }),
    );
}
