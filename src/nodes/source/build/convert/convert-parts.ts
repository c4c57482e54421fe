import { renameDatabases, type DatabaseNames } from '../../../../sql/rename-databases.js';
import { quoteString } from '../../../../sql/quote.js';
import type { BuildContext } from '../../../build.js';
import { partsDir, type NamedPart } from '../../landing/manifest.js';
import type { Source } from '../../spec/source-spec.js';
import { landedLines } from './landed-lines.js';
import { KIND, SKIPPED } from './line-faults.js';
import type { Layout } from './reading.js';
import { resurveyOlderParts } from './resurvey.js';
import { dropPass, runPass, type PassResult } from './run-pass.js';
import { isOneOf } from './sql-text.js';

export interface Tally {
  rows: number;
  skipped: number;
  reasons: Map<string, number>;
}

export interface Converted {
  /** By part. */
  tallies: Map<string, Tally>;
  /** Directories of Parquet files that hold the rows. */
  rowDirs: string[];
  /** A query for `_part`, `_reason`, `_value` and `_raw` of the rejects. */
  rejects: string | undefined;
  /** Deletes the tables of the passes, and what is still in them. */
  discard(): Promise<void>;
}

const BYTES_PER_TASK = 4 << 20;

/** One scan of the text splits it into rows and leftover lines. A second pass reads only those lines, if there are any. */
export async function convertParts(
  declared: Source,
  landed: readonly NamedPart[],
  context: BuildContext,
): Promise<Converted> {
  const source = inNamespace(declared, context.warehouse.namespace);
  const parts = await resurveyOlderParts(source, landed, context);
  const quick = await quickPass(source, parts, context);
  const thorough = quick && (await thoroughPass(source, parts, quick, context));
  return convertedBy(parts, quick, thorough, context);
}

/** `thorough` is the pass that gives reasons. */
export function convertedBy(
  parts: readonly NamedPart[],
  quick: PassResult | undefined,
  thorough: PassResult | undefined,
  context: BuildContext,
): Converted {
  const passes = [quick, thorough].filter((pass) => pass !== undefined);
  return {
    tallies: tally(parts, passes, thorough),
    rowDirs: passes.flatMap(({ rows, rowDir }) => (rows.size > 0 ? [rowDir] : [])),
    rejects: thorough && rejectsOf(thorough),
    async discard() {
      for (const pass of passes) await dropPass(pass, context);
    },
  };
}

/** Rules and derived columns may call a function of one of the project's databases. */
export function inNamespace(source: Source, namespace: DatabaseNames): Source {
  return {
    ...source,
    columns: source.columns.map((column) => ({
      ...column,
      derive: column.derive && renameDatabases(column.derive, namespace),
    })),
    rules: source.rules.map(({ name, sql }) => ({ name, sql: renameDatabases(sql, namespace) })),
  };
}

function quickPass(
  source: Source,
  parts: readonly NamedPart[],
  context: BuildContext,
): Promise<PassResult | undefined> {
  const dir = context.warehouse.uri(partsDir(context.warehouse, source.name));
  const pass = {
    name: 'quick' as const,
    linesOf: (layout: Layout) => landedLines(dir, layout.parts),
    failed: new Set<string>(),
    tasksFor: (layouts: readonly Layout[]) => countTasks(layouts, new Map()),
  };
  return runPass(
    source,
    parts.filter(({ lines }) => lines > 0),
    pass,
    context,
  );
}

function thoroughPass(
  source: Source,
  parts: readonly NamedPart[],
  quick: PassResult,
  context: BuildContext,
): Promise<PassResult | undefined> {
  const unfinished = new Set(quick.left.map(({ part }) => part));
  const pass = {
    name: 'thorough' as const,
    linesOf(layout: Layout) {
      const ids = layout.parts.map(({ id }) => id);
      return `select _part, _raw from ${quick.table} where _kind = '${KIND.left}' and ${isOneOf('_part', ids)}`;
    },
    failed: new Set(quick.left.flatMap(({ reason }) => reason.split(','))),
    tasksFor: (layouts: readonly Layout[]) => countTasks(layouts, quick.rows),
  };
  return runPass(
    source,
    parts.filter(({ id }) => unfinished.has(id)),
    pass,
    context,
  );
}

/** `done` is the number of each part's lines that an earlier pass made rows of. */
function countTasks(layouts: readonly Layout[], done: ReadonlyMap<string, number>): number {
  const bytesLeft = layouts
    .flatMap(({ parts }) => parts)
    .reduce((sum, { id, bytes, lines }) => sum + bytes * (1 - (done.get(id) ?? 0) / lines), 0);
  return Math.max(1, Math.ceil(bytesLeft / BYTES_PER_TASK));
}

function tally(
  parts: readonly NamedPart[],
  passes: readonly PassResult[],
  thorough: PassResult | undefined,
): Map<string, Tally> {
  const tallies = new Map<string, Tally>();
  for (const { id } of parts) {
    const rows = passes.reduce((sum, pass) => sum + (pass.rows.get(id) ?? 0), 0);
    tallies.set(id, { rows, skipped: 0, reasons: new Map() });
  }
  for (const { part, reason, count } of thorough?.left ?? []) {
    const found = tallies.get(part);
    if (found && reason === SKIPPED) found.skipped += count;
    else found?.reasons.set(reason, count);
  }
  return tallies;
}

function rejectsOf({ table, left }: PassResult): string | undefined {
  if (left.every(({ reason }) => reason === SKIPPED)) return undefined;
  return `select _part, _reason, _value, _raw from ${table} where _kind = '${KIND.left}' and _reason <> ${quoteString(SKIPPED)}`;
}
