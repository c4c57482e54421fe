import type { Node } from '../nodes/node.js';
import type { ProjectWarehouse } from '../project-warehouse.js';
import { auditOffset, checksOf, tableOf } from '../project/audit-sql.js';
import { createVariables } from '../project/variables.js';
import { quoteIdentifier, quoteLiteral, quoteTable } from '../sql/quote.js';
import { clockToken } from '../sql/reads-clock.js';
import type { AuditResult } from '../warehouse/version.js';

/** An audit that counts offending rows. Its SQL reads the audited table's columns. */
export interface Rule extends Pick<AuditResult, 'name' | 'severity'> {
  /** Where the node's file sets it. */
  offset: number;
  columns: string[];
  /** What is wrong with the rows it counts, such as `are NULL`. */
  fault: string;
  /** Each row passes or fails by itself, so rows that passed before need no second look. */
  local: boolean;
  test:
    | { kind: 'row'; bad: string }
    | { kind: 'unique'; key: string }
    | { kind: 'reference'; column: string; values: string };
}

export function rulesOf(node: Node, warehouse: ProjectWarehouse): Rule[] {
  const { namespace, project } = warehouse;
  const rules = node.audits.flatMap(({ severity, ...set }): Rule[] => {
    const rule = (key: string, columns: string[], fault: string, test: Rule['test']): Rule => {
      const offset = auditOffset(node.file, key, columns[0] ?? '');
      return {
        name: `${key}(${columns.join(', ')})`,
        severity,
        offset,
        columns,
        fault,
        test,
        local: test.kind === 'row',
      };
    };
    return [
      ...set.not_null.map((column) =>
        rule('not_null', [column], 'NULL', { kind: 'row', bad: `${quoteIdentifier(column)} is null` }),
      ),
      ...set.unique
        .map((key) => [key].flat())
        .map((key) =>
          rule('unique', key, 'a repeat of another', {
            kind: 'unique',
            key: key.map(quoteIdentifier).join(', '),
          }),
        ),
      ...Object.entries(set.accepted_values).map(([column, values]) =>
        rule('accepted_values', [column], 'not one of the accepted values', {
          kind: 'row',
          bad: `${quoteIdentifier(column)} is not null and (${quoteIdentifier(column)} in (${values.map(quoteLiteral).join(', ')})) is not true`,
        }),
      ),
      ...Object.entries(set.references).map(([column, target]) => {
        const [table, key] = [tableOf(target), quoteIdentifier(target.slice(target.lastIndexOf('.') + 1))];
        const from = table === node.tables[0] ? AUDITED : quoteTable(namespace.table(table));
        const values = `select distinct ${key} as value from ${from}`;
        return rule('references', [column], `not in ${target}`, {
          kind: 'reference',
          column: quoteIdentifier(column),
          values,
        });
      }),
    ];
  });

  const checks = checksOf(node, createVariables(project.vars)).map(({ name, severity, sql }): Rule => {
    // The table's own name means the version under audit, not the one that is published.
    const own = sql.references.filter(
      ({ role, parts }) => role === 'table' && parts.join('.') === node.tables[0],
    );
    const replace = new Map(
      own.flatMap(({ tokens: [first, last] }) =>
        sql.tokens
          .filter(({ start }) => first && last && start >= first.start && start <= last.start)
          .map((token) => [token, token === last ? AUDITED : ''] as const),
      ),
    );
    return {
      name: `checks(${name})`,
      severity,
      offset: auditOffset(node.file, 'checks', name),
      columns: [],
      fault: 'failing it',
      local: sql.reads().length === 0 && !clockToken(sql.tokens),
      test: { kind: 'row', bad: `not (${sql.render(namespace, replace).text}\n)` },
    };
  });
  return [...rules, ...checks];
}

/** The name under which the audit query sees the new version. */
export const AUDITED = 'farehouse_audited';
