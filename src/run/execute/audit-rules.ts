import { auditOffset, checksOf, tableOf, type Check } from '../../project/audit-sql.js';
import type { AuditSet } from '../../project/audits.js';
import type { DeclaredNode } from '../../project/node.js';
import { describeAt } from '../../project/source-file.js';
import { createVariables, type Vars } from '../../project/variables.js';
import { quoteIdentifier, quoteLiteral, quoteTable } from '../../sql/quote.js';
import type { Token } from '../../sql/tokenize.js';
import { AUDITED, type CountRule, type RowRule, type Rules } from '../../warehouse/audit/rule.js';
import type { Namespace } from '../../warehouse/namespace.js';
import { counted } from '../../wording.js';

/** The audits of a node's file, as the warehouse runs them. */
export function rulesOf(node: DeclaredNode, namespace: Namespace, vars: Vars): Rules {
  const checks = checksOf(node, createVariables(vars));
  return {
    rows: [
      ...node.audits.flatMap((set) => columnRules(node, set, namespace)),
      ...checks.map((check) => checkRule(node, check, namespace)),
    ],
    counts: node.audits.flatMap((set) => countRules(node, set)),
  };
}

/** Puts a message where the node's file sets an audit: at the words, each found after the one before. */
export function locateAudit({ file }: DeclaredNode, ...words: string[]): (message: string) => string {
  return (message) => describeAt(file, auditOffset(file, ...words), message);
}

function columnRules(node: DeclaredNode, set: AuditSet, namespace: Namespace): RowRule[] {
  const rule = (key: string, columns: string[], fault: string, test: RowRule['test']): RowRule => ({
    name: `${key}(${columns.join(', ')})`,
    severity: set.severity,
    locate: locateAudit(node, key, ...columns.slice(0, 1)),
    columns,
    fault,
    test,
    isRowByRow: 'bad' in test,
  });

  const notNull = set.not_null.map((column) =>
    rule('not_null', [column], 'NULL', { type: 'null', bad: `${quoteIdentifier(column)} is null` }),
  );
  const unique = set.unique.map((entry) => {
    const columns = [entry].flat();
    const key = columns.map(quoteIdentifier).join(', ');
    return rule('unique', columns, 'a repeat of another', { type: 'unique', key });
  });
  const accepted = Object.entries(set.accepted_values).map(([column, values]) => {
    const name = quoteIdentifier(column);
    const bad = `${name} is not null and (${name} in (${values.map(quoteLiteral).join(', ')})) is not true`;
    return rule('accepted_values', [column], 'not one of the accepted values', { type: 'condition', bad });
  });
  const references = Object.entries(set.references).map(([column, target]) => {
    const table = tableOf(target);
    const from = table === node.tables[0] ? AUDITED : quoteTable(namespace.table(table));
    const values = `select distinct ${quoteIdentifier(target.slice(table.length + 1))} as value from ${from}`;
    return rule('references', [column], `not in ${target}`, {
      type: 'reference',
      column: quoteIdentifier(column),
      values,
    });
  });
  return [...notNull, ...unique, ...accepted, ...references];
}

function checkRule(node: DeclaredNode, check: Check, namespace: Namespace): RowRule {
  const { name, severity, sql, isRowByRow } = check;
  const condition = sql.render(namespace, ownTableAsAudited(node, check)).text;
  return {
    name: `checks(${name})`,
    severity,
    locate: locateAudit(node, 'checks', name),
    columns: [],
    fault: 'failing it',
    isRowByRow,
    test: { type: 'condition', bad: `not (${condition}\n)` },
  };
}

/** In a check, the table's own name means the version under audit, not the one that is published. */
function ownTableAsAudited(node: DeclaredNode, { sql }: Check): Map<Token, string> {
  const replace = new Map<Token, string>();
  for (const { role, parts, tokens } of sql.references) {
    const [first] = tokens;
    const last = tokens.at(-1);
    if (role !== 'table' || parts.join('.') !== node.tables[0] || !first || !last) continue;
    for (const token of sql.tokens)
      if (token.start >= first.start && token.start <= last.start)
        replace.set(token, token === last ? AUDITED : '');
  }
  return replace;
}

function countRules(node: DeclaredNode, set: AuditSet): CountRule[] {
  const { severity, min_rows: least, max_row_drop: share } = set;
  const rules: CountRule[] = [];
  if (least !== undefined) {
    rules.push({
      name: `min_rows(${least})`,
      severity,
      locate: locateAudit(node, 'min_rows'),
      judge: (rows) => (rows < least ? `it has ${counted(rows, 'row')}` : undefined),
    });
  }
  if (share !== undefined) {
    rules.push({
      name: `max_row_drop(${share})`,
      severity,
      locate: locateAudit(node, 'max_row_drop'),
      judge: (rows, before) =>
        rows < before && (before - rows) / before > share
          ? `it would fall from ${counted(before, 'row')} to ${counted(rows, 'row')}`
          : undefined,
    });
  }
  return rules;
}
