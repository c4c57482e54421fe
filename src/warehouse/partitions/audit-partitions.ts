import { periodNumberSql, type Period } from '../../periods.js';
import { quoteIdentifier } from '../../sql/quote.js';
import { offenderCounts } from '../audit/audit-query.js';
import { AUDITED, type LocatedResult, type RowRule } from '../audit/rule.js';
import { judgeRows, queryRules } from '../audit/run-rules.js';
import type { PartitionedTable, PartitionSegment } from '../version.js';
import type { StoreAccess } from './store.js';
import { rowsOfPartitions } from './view.js';

export interface AuditedPartition {
  segment: PartitionSegment;
  rows: number;
  results: LocatedResult[];
}

/** An offending value is looked up for this many partitions. The others only have their counts. */
const EXAMPLES = 3;
/** Each build is a branch of the query. */
const BUILDS_PER_QUERY = 20;

/** Counts the rows of each partition, and runs the rules on each as if it were the whole table. */
export async function auditPartitions(
  table: PartitionedTable,
  rules: readonly RowRule[],
  access: StoreAccess,
): Promise<AuditedPartition[]> {
  const audited: AuditedPartition[] = [];
  let examples = 0;
  for (const segments of inQueries(table.segments, rules)) {
    const counts = await countByPeriod({ ...table, segments }, rules, access);
    for (const segment of segments) {
      const [rows = 0, ...offenders] = counts.get(segment.partition.period) ?? [];
      const wantsExample = offenders.some((count) => count > 0) && examples++ < EXAMPLES;
      const query = wantsExample
        ? rowsOfPartitions({ ...table, segments: [segment] }, access.segments)
        : undefined;
      audited.push({
        segment,
        rows,
        results: await judgeRows(rules, { offenders, rows, audited: query }, access.sql),
      });
    }
  }
  return audited;
}

/** A rule that looks across rows by itself must see one partition at a time. The others are counted by period. */
function inQueries(segments: readonly PartitionSegment[], rules: readonly RowRule[]): PartitionSegment[][] {
  const needsItsOwn = ({ test, isRowByRow }: RowRule): boolean =>
    test.type === 'reference' ? test.values.includes(AUDITED) : test.type === 'condition' && !isRowByRow;
  if (rules.some(needsItsOwn)) return segments.map((segment) => [segment]);

  const queries: PartitionSegment[][] = [];
  const builds = new Set<number>();
  for (const segment of segments) {
    builds.add(segment.partition.build);
    const open = queries.at(-1);
    if (open && builds.size <= BUILDS_PER_QUERY) open.push(segment);
    else queries.push([segment]);
    if (builds.size > BUILDS_PER_QUERY) builds.clear();
  }
  return queries;
}

/** For each period that has rows: their count, then each rule's count of offenders. */
async function countByPeriod(
  table: PartitionedTable,
  rules: readonly RowRule[],
  { sql, segments }: StoreAccess,
): Promise<Map<Period, number[]>> {
  const period = periodNumberSql(table.layout.every, `t.${quoteIdentifier(table.layout.by)}`);
  const queryFor = (some: readonly RowRule[]): string => {
    const { aggregates, from } = offenderCounts(some);
    const totals = [period, 'count(*)', ...aggregates].join(', ');
    return `with ${AUDITED} as (${rowsOfPartitions(table, segments)})\nselect ${totals}\n${from}\ngroup by ${period}`;
  };
  const rows = await queryRules(rules, queryFor, sql);
  return new Map(rows.map(([number = 0, ...counts]) => [number, counts]));
}
