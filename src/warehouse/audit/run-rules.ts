import { concealEnv } from '../../env.js';
import { FarehouseError } from '../../errors.js';
import { isRefusal, plainMessage } from '../../sql/statement-error.js';
import { suggest } from '../../suggest.js';
import { counted, formatCount, plural } from '../../wording.js';
import type { Sql } from '../sql.js';
import type { Column } from '../version.js';
import { exampleQuery } from './audit-query.js';
import { AUDITED, resultOf, type LocatedResult, type RowRule } from './rule.js';

export function requireColumns(rules: readonly RowRule[], table: string, columns: readonly Column[]): void {
  const names = columns.map(({ name }) => name.toLowerCase());
  for (const rule of rules) {
    const missing = rule.columns.find((column) => !names.includes(column.toLowerCase()));
    if (missing === undefined) continue;
    const problem = `${table} has no column \`${missing}\`.${suggest(missing, names)}`;
    throw new FarehouseError(rule.locate(`The audit ${rule.name} cannot run: ${problem}`));
  }
}

/** Runs the rules in one query. If the server refuses it, finds the rule that it refuses, and fails at that one's line. */
export async function queryRules(
  rules: readonly RowRule[],
  queryFor: (rules: readonly RowRule[]) => string,
  sql: Sql,
): Promise<number[][]> {
  try {
    return (await sql.query(queryFor(rules))).rows.map((row) => row.map(Number));
  } catch (error) {
    if (!isRefusal(error)) throw error;
    for (const rule of rules) {
      await sql.query(queryFor([rule])).catch((cause: unknown) => {
        if (!isRefusal(cause)) throw cause;
        const message = rule.locate(`The audit ${rule.name} cannot run. ${plainMessage(cause)}`);
        throw new FarehouseError(message, { cause, detail: cause.detail });
      });
    }
    throw error;
  }
}

export interface Findings {
  /** For each rule. */
  offenders: readonly number[];
  rows: number;
  /** A query for the rows in which the offenders are. Without it, no example is given. */
  audited: string | undefined;
}

/** A failure comes with one offending value, since a count alone does not say where to look. */
export async function judgeRows(
  rules: readonly RowRule[],
  { offenders, rows, audited }: Findings,
  sql: Sql,
): Promise<LocatedResult[]> {
  const results: LocatedResult[] = [];
  for (const [index, rule] of rules.entries()) {
    const bad = offenders[index] ?? 0;
    const finding = `${counted(bad, 'row')} of ${formatCount(rows)} ${plural(bad, 'is', 'are')} ${rule.fault}`;
    results.push(resultOf(rule, bad > 0 ? finding + (await suchAs(rule, audited, sql)) : undefined));
  }
  return results;
}

async function suchAs(rule: RowRule, audited: string | undefined, sql: Sql): Promise<string> {
  const query = exampleQuery(rule);
  if (query === undefined || audited === undefined) return '';
  const [example] = (await sql.query(`with ${AUDITED} as (${audited})\n${query}`)).rows;
  return example ? `, such as ${example.map((value) => concealEnv(JSON.stringify(value))).join(', ')}` : '';
}
