import { clockToken } from '../sql/reads-clock.js';
import { acrossRowsInExpression } from '../sql/row-by-row.js';
import type { AuditSet } from './audits.js';
import type { DeclaredNode, Read } from './node.js';
import { prepareSql, type PreparedSql } from './prepare-sql.js';
import type { SourceFile } from './source-file.js';
import type { Variables } from './variables.js';

export interface Check {
  name: string;
  severity: AuditSet['severity'];
  sql: PreparedSql;
  /** It says the same of a row at any time, and whichever other rows there are. */
  isRowByRow: boolean;
}

/** Where a file sets an audit: at the words, each found after the one before. */
export function auditOffset({ text }: SourceFile, ...words: string[]): number {
  return ['audits:', ...words].reduce((offset, word) => {
    const whole = new RegExp(String.raw`(?<!\w)${word.replace(/[^\w]/g, '\\$&')}(?!\w)`);
    return offset + Math.max(0, text.slice(offset).search(whole));
  }, 0);
}

export function checksOf(
  { audits, file }: Pick<DeclaredNode, 'audits' | 'file'>,
  variables: Variables,
): Check[] {
  return audits.flatMap((set) =>
    Object.entries(set.checks).map(([name, check]) => {
      const { sql, severity = set.severity } = typeof check === 'string' ? { sql: check } : check;
      // YAML may have folded or unescaped the text, so it stands in for the rest of the file from its line on.
      const lead = file.text.slice(0, auditOffset(file, 'checks', name) + name.length);
      const source = { path: file.path, text: `${lead}: ${sql}` };
      const prepared = prepareSql(source, { start: lead.length + 2, end: source.text.length }, variables);
      const isRowByRow = !acrossRowsInExpression(prepared.tokens) && !clockToken(prepared.tokens);
      return { name, severity, sql: prepared, isRowByRow };
    }),
  );
}

/** A node with what its audits add: the tables they read, the variables they use, and the clock. */
export function withAudits<N extends Omit<DeclaredNode, 'checks'>>(
  node: N,
  variables: Variables,
): N & Pick<DeclaredNode, 'checks'> {
  const checks = checksOf(node, variables);
  const referenced = node.audits.flatMap((set) =>
    Object.values(set.references).map((target): Read => ({
      table: tableOf(target),
      offset: auditOffset(node.file, 'references', target),
    })),
  );
  const reads = [...checks.flatMap(({ sql }) => sql.reads()), ...referenced]
    .filter(({ table }) => table !== node.tables[0])
    .map((read) => ({ ...read, forAudit: true }));
  const timed = checks.find(({ sql }) => clockToken(sql.tokens));
  return {
    ...node,
    reads: [...node.reads, ...reads],
    checks: {
      sql: checks.map(({ sql }) => sql.text),
      areRowByRow: checks.every(({ isRowByRow }) => isRowByRow),
      volatile: timed && `its audit ${timed.name} reads the clock`,
    },
  };
}

/** The table of `db.table.column`. */
export function tableOf(column: string): string {
  return column.slice(0, column.lastIndexOf('.')).toLowerCase();
}
