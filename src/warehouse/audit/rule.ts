import type { AuditResult } from '../version.js';

/** The name under which an audit's SQL sees the version under audit. */
export const AUDITED = 'farehouse_audited';

interface Audit extends Pick<AuditResult, 'name' | 'severity'> {
  /** Puts a message at the place where the user set this audit. */
  locate(message: string): string;
}

/** An audit that counts offending rows. Its SQL reads the audited table's columns. */
export interface RowRule extends Audit {
  columns: string[];
  /** What is wrong with the rows it counts, such as `NULL`. */
  fault: string;
  /** Each row passes or fails by itself, so rows that passed before need no second look. */
  isRowByRow: boolean;
  test:
    | { type: 'null'; bad: string }
    | { type: 'condition'; bad: string }
    | { type: 'unique'; key: string }
    | { type: 'reference'; column: string; values: string };
}

/** An audit of how many rows there are. */
export interface CountRule extends Audit {
  /** What is wrong, if anything. `before` is the count of the rows that these replace. */
  judge(rows: number, before: number): string | undefined;
}

export interface Rules {
  rows: RowRule[];
  counts: CountRule[];
}

export type LocatedResult = AuditResult & Pick<Audit, 'locate'>;

export function resultOf(audit: Audit, message: string | undefined): LocatedResult {
  const { name, severity } = audit;
  return { name, severity, passed: message === undefined, message, locate: (text) => audit.locate(text) };
}

export function judgeCounts(rules: readonly CountRule[], rows: number, before: number): LocatedResult[] {
  return rules.map((rule) => resultOf(rule, rule.judge(rows, before)));
}

/** What stands in the way of publishing: a line for each audit that failed and does not merely warn. */
export function describeFailures(results: readonly LocatedResult[]): string | undefined {
  const failures = results.filter(({ passed, severity }) => !passed && severity === 'error');
  const lines = failures.map((result) =>
    result.locate(`The audit ${result.name} failed: ${result.message}.`),
  );
  return lines.length > 0 ? lines.join('\n') : undefined;
}

export function toStored(results: readonly LocatedResult[]): AuditResult[] {
  return results.map(({ name, severity, passed, message }) => ({ name, severity, passed, message }));
}
