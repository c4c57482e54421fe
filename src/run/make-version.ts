import { randomBytes } from 'node:crypto';
import { FarehouseError } from '../errors.js';
import type { Node } from '../nodes/node.js';
import { auditOffset } from '../project/audit-sql.js';
import { describeAt } from '../project/source-file.js';
import { audit, countRows, type LocatedResult } from './audit.js';
import type { BuildContext, Built } from '../nodes/build.js';
import { rowsOf, type TableVersion, type Version } from '../warehouse/version.js';
import { toJson, type Plan } from './plan-node.js';

export interface Made extends Pick<Built, 'message' | 'problem'> {
  version: Version;
}

/** Builds and audits a version. It throws if the version must not be published. */
export async function makeVersion(node: Node, plan: Plan, context: BuildContext): Promise<Made> {
  const built = await build(node, plan, context);
  const main = node.tables[0] ?? '';
  let { noData } = built;
  let results: LocatedResult[] = [];

  const tables: Record<string, TableVersion> = {};
  for (const [name, table] of Object.entries(built.tables)) {
    if (name === main && noData === undefined)
      ({ table: tables[name], results } = await audit(node, table, context));
    else tables[name] = await countRows(node, table, context);
  }
  // An empty join with an input that has no data is that input's doing, and no failure of an audit.
  if (tables[main] && rowsOf(tables[main]) === 0) noData ??= emptyInput(node, context);
  const own = (built.audits ?? []).map((result) => ({ ...result, offset: auditOffset(node.file) }));
  results = noData === undefined ? [...results, ...own] : [];
  requirePassed(node, results);

  // A table that it published before and no longer fills becomes empty, unless another node now makes it.
  for (const [name, { columns }] of Object.entries(context.versionOf(node.name)?.tables ?? {})) {
    if ((context.warehouse.project.publishers.get(name) ?? node) === node)
      tables[name] ??= { columns, segments: [] };
  }
  const version: Version = {
    id: randomBytes(8).toString('hex'),
    fingerprint: plan.fingerprint,
    inputs: plan.inputs,
    definition: plan.definition,
    vars: JSON.parse(toJson(node.vars)) as Version['vars'],
    run: context.run,
    builtAt: new Date().toISOString(),
    tables,
    artifacts: built.artifacts ?? {},
    audits: results.map(({ name, severity, passed, message }) => ({ name, severity, passed, message })),
    noData,
    notes: built.notes ?? [],
    details: built.details,
  };
  return { version, message: built.message, problem: built.problem };
}

async function build(node: Node, plan: Plan, context: BuildContext): Promise<Built> {
  const { publishers } = context.warehouse.project;
  const absent = node.reads.find(({ table }) => {
    const version = context.versionOf(table);
    return (
      version?.noData !== undefined && publishers.get(table)?.tables.includes(table) && !version.tables[table]
    );
  });
  if (absent) return { tables: {}, noData: plan.starved ?? `${absent.table} has no data` };
  if (plan.starved === undefined) return node.build(context);
  if (!plan.needsShape) return { tables: {}, noData: plan.starved };
  const shapes = Object.entries((await node.build(context)).tables).map(([name, { columns }]) => [
    name,
    { columns, segments: [] },
  ]);
  return { tables: Object.fromEntries(shapes) as Built['tables'], noData: plan.starved };
}

function emptyInput(node: Node, context: BuildContext): string | undefined {
  const read = node.reads.find(({ table }) => context.versionOf(table)?.noData !== undefined);
  return read && `${read.table} has no data`;
}

function requirePassed(node: Node, results: readonly LocatedResult[]): void {
  const failures = results
    .filter(({ passed, severity }) => !passed && severity === 'error')
    .map(({ offset, name, message }) =>
      describeAt(node.file, offset, `The audit ${name} failed: ${message}.`),
    );
  if (failures.length > 0) throw new FarehouseError(failures.join('\n'));
}
