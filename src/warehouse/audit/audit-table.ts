import type { Hdfs } from '../../clients/hdfs/hdfs.js';
import { quoteIdentifier } from '../../sql/quote.js';
import type { Segments } from '../segments.js';
import type { Sql } from '../sql.js';
import { rowsOf, type Column, type NewSegment, type TableVersion } from '../version.js';
import { countIfPassing } from './audit-files.js';
import { offenderCounts } from './audit-query.js';
import { AUDITED, type LocatedResult, type RowRule } from './rule.js';
import { judgeRows, queryRules } from './run-rules.js';

export interface NewTable {
  columns: Column[];
  segments: NewSegment[];
}

export interface AuditOptions {
  sql: Sql;
  segments: Segments;
  hdfs: Hdfs;
  signal: AbortSignal;
  /** The ids of the segments that have passed these very rules. */
  passed?: ReadonlySet<string>;
}

const SEGMENT = 'farehouse_segment';
/** A table up to this size is audited in one task, which needs no shuffle. */
const SMALL_BYTES = 1 << 20;

/** Counts the rows of a table's new segments and runs the rules, in one query at most. */
export async function auditTable(
  table: NewTable,
  rules: readonly RowRule[],
  options: AuditOptions,
): Promise<{ table: TableVersion; results: LocatedResult[] }> {
  const scope = { columns: table.columns, segments: segmentsToRead(table, rules, options.passed) };
  const { counts, offenders } = await measure(scope, rules, options);
  const segments = table.segments.map((segment) => ({
    ...segment,
    rows: segment.rows ?? counts.get(segment.id) ?? 0,
  }));
  const counted = { columns: table.columns, segments };
  const findings = { offenders, rows: rowsOf(counted), audited: options.segments.select(scope) };
  return { table: counted, results: await judgeRows(rules, findings, options.sql) };
}

function segmentsToRead(
  { segments }: NewTable,
  rules: readonly RowRule[],
  passed: ReadonlySet<string> = new Set(),
): NewSegment[] {
  if (!rules.every(({ isRowByRow }) => isRowByRow)) return segments;
  return segments.filter(({ id, rows }) => rows === undefined || (rules.length > 0 && !passed.has(id)));
}

async function measure(
  table: NewTable,
  rules: readonly RowRule[],
  { sql, segments, hdfs, signal }: AuditOptions,
): Promise<{ counts: Map<string, number>; offenders: number[] }> {
  const [first, second] = table.segments;
  if (!first) return { counts: new Map(), offenders: [] };
  if (!second) {
    const rows = await countIfPassing(first, table.columns, rules, {
      hdfs,
      dir: segments.path(first.id),
      signal,
    });
    if (rows !== undefined) return { counts: new Map([[first.id, rows]]), offenders: [] };
  }

  const rowCounts = table.segments.map((_, index) => `count_if(${SEGMENT} = ${index})`);
  const queryFor = (some: readonly RowRule[]): string => {
    const { aggregates, from } = offenderCounts(some);
    const totals = [...rowCounts, ...aggregates].join(', ');
    return `with ${AUDITED} as (${numberedRows(table, segments)})\nselect ${totals}\n${from}`;
  };
  const [values = []] = await queryRules(rules, queryFor, sql);
  return {
    counts: new Map(table.segments.map(({ id }, index) => [id, values[index] ?? 0])),
    offenders: values.slice(rowCounts.length),
  };
}

/** The rows, each with the number of its segment. */
function numberedRows(table: NewTable, segments: Segments): string {
  const isSmall = table.segments.length === 1 && (table.segments[0]?.files?.bytes ?? Infinity) <= SMALL_BYTES;
  const hint = isSmall ? '/*+ coalesce(1) */ ' : '';
  const list = table.columns.map(({ name }) => quoteIdentifier(name)).join(', ');
  return table.segments
    .map((segment, index) => `select ${hint}${list}, ${index} as ${SEGMENT} from ${segments.name(segment)}`)
    .join(' union all ');
}
