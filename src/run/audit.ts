import { FarehouseError } from '../errors.js';
import type { Node } from '../nodes/node.js';
import { auditOffset } from '../project/audit-sql.js';
import { plainMessage } from '../project/prepare-sql.js';
import { describeAt } from '../project/source-file.js';
import { StatementError } from '../sql/statement-error.js';
import { suggest } from '../suggest.js';
import { quoteIdentifier } from '../sql/quote.js';
import type { NewSegment } from '../warehouse/version.js';
import { AUDITED, rulesOf, type Rule } from './audit-rules.js';
import type { BuildContext, Built } from '../nodes/build.js';
import { rowsOf, type AuditResult, type TableVersion } from '../warehouse/version.js';

type NewTable = Built['tables'][string];
export type LocatedResult = AuditResult & { offset: number };

const SEGMENT = 'farehouse_segment';
/** A table up to this size is audited in one task, which needs no shuffle. */
const SMALL_BYTES = 1 << 20;
const count = (rows: number): string => `${rows.toLocaleString('en-US')} ${rows === 1 ? 'row' : 'rows'}`;

/** Counts the new segments of a node's main table and runs its audits, all in one query. */
export async function audit(
  node: Node,
  table: NewTable,
  context: BuildContext,
): Promise<{ table: TableVersion; results: LocatedResult[] }> {
  const rules = rulesOf(node, context.warehouse);
  rules.forEach((rule) => requireColumns(node, rule, table));
  const published = context.previous?.tables[node.tables[0] ?? ''];
  const passedBefore = context.sameDefinition && context.previous?.audits.every(({ passed }) => passed);
  const isAudited = ({ id }: NewSegment): boolean =>
    published?.segments.some((segment) => segment.id === id) ?? false;
  const scope =
    passedBefore && rules.every(({ local }) => local)
      ? table.segments.filter((s) => !isAudited(s))
      : table.segments;

  const { counted, offenders } = await measure(node, rules, { ...table, segments: scope }, context);
  const segments = table.segments.map((segment) => ({
    ...segment,
    rows: segment.rows ?? counted.get(segment.id) ?? 0,
  }));
  const version = { columns: table.columns, segments };
  const rows = rowsOf(version);

  const results: LocatedResult[] = [];
  for (const [index, rule] of rules.entries()) {
    const { name, severity, offset, fault } = rule;
    const bad = offenders[index] ?? 0;
    const such = bad > 0 ? await example(rule, { ...table, segments: scope }, context) : '';
    const message =
      bad > 0
        ? `${count(bad)} of ${rows.toLocaleString('en-US')} ${bad === 1 ? 'is' : 'are'} ${fault}${such}`
        : undefined;
    results.push({ name, severity, offset, passed: bad === 0, message });
  }
  return { table: version, results: [...results, ...judgeRowCount(node, rows, rowsOf(published))] };
}

/** Counts the segments of a table that has no audits. */
export async function countRows(node: Node, table: NewTable, context: BuildContext): Promise<TableVersion> {
  const uncounted = table.segments.filter(({ rows }) => rows === undefined);
  const { counted } = await measure(node, [], { ...table, segments: uncounted }, context);
  return {
    ...table,
    segments: table.segments.map((segment) => ({
      ...segment,
      rows: segment.rows ?? counted.get(segment.id) ?? 0,
    })),
  };
}

async function measure(
  node: Node,
  rules: readonly Rule[],
  table: NewTable,
  context: BuildContext,
): Promise<{ counted: Map<string, number>; offenders: number[] }> {
  const uncounted = table.segments.filter(({ rows }) => rows === undefined);
  if (table.segments.length === 0 || rules.length + uncounted.length === 0)
    return { counted: new Map(), offenders: [] };
  const audited = withAudited(table, context, await isSmall(table, context));
  const query = (some: readonly Rule[]): string => `${audited}\n${auditQuery(some, table)}`;
  try {
    const values = ((await context.sql.query(query(rules))).rows[0] ?? []).map(Number);
    return {
      counted: new Map(uncounted.map(({ id }, index) => [id, values[index] ?? 0])),
      offenders: values.slice(uncounted.length),
    };
  } catch (error) {
    if (!(error instanceof StatementError) || error.transient) throw error;
    // Finds the audit that the server refuses, to show the error at its line.
    for (const rule of rules) {
      await context.sql.query(query([rule])).catch((cause: unknown) => {
        if (!(cause instanceof StatementError) || cause.transient) throw cause;
        const message = describeAt(
          node.file,
          rule.offset,
          `The audit ${rule.name} cannot run. ${plainMessage(cause)}`,
        );
        throw new FarehouseError(message, { cause, detail: cause.detail });
      });
    }
    throw error;
  }
}

function auditQuery(rules: readonly Rule[], table: NewTable): string {
  const flags = rules.flatMap(({ test }, index) =>
    test.kind === 'row' ? [`, (${test.bad}) as farehouse_bad_${index}`] : [],
  );
  const joins = rules.flatMap(({ test }, index) =>
    test.kind === 'reference'
      ? [
          `left join (${test.values}) r${index} (farehouse_ref_${index}) on t.${test.column} = farehouse_ref_${index}`,
        ]
      : [],
  );
  const totals = [
    ...table.segments.flatMap(({ rows }, index) =>
      rows === undefined ? [`count_if(${SEGMENT} = ${index})`] : [],
    ),
    ...rules.map(({ test }, index) => {
      if (test.kind === 'unique') return `count(${test.key}) - count(distinct ${test.key})`;
      if (test.kind === 'reference')
        return `count_if(${test.column} is not null and farehouse_ref_${index} is null)`;
      return `count_if(farehouse_bad_${index})`;
    }),
  ];
  return [`select ${totals.join(', ')}`, `from (select *${flags.join('')} from ${AUDITED}) t`, ...joins].join(
    '\n',
  );
}

async function isSmall(table: NewTable, { warehouse, segments, signal }: BuildContext): Promise<boolean> {
  const [segment, another] = table.segments;
  if (!segment || another) return false;
  const files = await warehouse.hdfs.list(segments.path(segment.id), { signal });
  return files.reduce((sum, { length }) => sum + length, 0) <= SMALL_BYTES;
}

function withAudited({ columns, segments }: NewTable, context: BuildContext, inOneTask = false): string {
  const hint = inOneTask ? '/*+ coalesce(1) */ ' : '';
  const list = hint + columns.map(({ name }) => quoteIdentifier(name)).join(', ');
  const parts = segments.map(
    (segment, index) => `select ${list}, ${index} as ${SEGMENT} from ${context.segments.name(segment)}`,
  );
  return `with ${AUDITED} as (${parts.join(' union all ')})`;
}

/** One offending value, since a count alone does not say where to look. */
async function example(
  { test, columns, name }: Rule,
  table: NewTable,
  context: BuildContext,
): Promise<string> {
  if (columns.length === 0 || name.startsWith('not_null')) return '';
  const key = columns.map(quoteIdentifier);
  const filter =
    test.kind === 'unique'
      ? `where ${key.map((column) => `${column} is not null`).join(' and ')} group by ${test.key} having count(*) > 1`
      : test.kind === 'reference'
        ? `left anti join (${test.values}) r on t.${test.column} = r.value where t.${test.column} is not null`
        : `where ${test.bad}`;
  const values = key.map((column) => `left(cast(t.${column} as string), 60)`).join(', ');
  const { rows } = await context.sql.query(
    `${withAudited(table, context)}\nselect ${values} from ${AUDITED} t ${filter} limit 1`,
  );
  return rows[0] ? `, such as ${rows[0].map((value) => JSON.stringify(value)).join(', ')}` : '';
}

function judgeRowCount({ audits, file }: Node, rows: number, before: number): LocatedResult[] {
  return audits.flatMap(({ severity, min_rows: least, max_row_drop: share }) => {
    const result = (key: string, limit: number, passed: boolean, message: string): LocatedResult => {
      return {
        name: `${key}(${limit})`,
        severity,
        offset: auditOffset(file, key),
        passed,
        message: passed ? undefined : message,
      };
    };
    return [
      ...(least === undefined ? [] : [result('min_rows', least, rows >= least, `it has ${count(rows)}`)]),
      ...(share === undefined
        ? []
        : [
            result(
              'max_row_drop',
              share,
              rows >= before || (before - rows) / before <= share,
              `it would fall from ${count(before)} to ${count(rows)}`,
            ),
          ]),
    ];
  });
}

function requireColumns(node: Node, rule: Rule, table: NewTable): void {
  const names = table.columns.map(({ name }) => name.toLowerCase());
  const missing = rule.columns.find((column) => !names.includes(column.toLowerCase()));
  if (missing === undefined) return;
  const message = `The audit ${rule.name} cannot run: ${node.name} has no column \`${missing}\`.${suggest(missing, names)}`;
  throw new FarehouseError(describeAt(node.file, rule.offset, message));
}
