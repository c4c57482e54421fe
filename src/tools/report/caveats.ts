import { posix } from 'node:path';
import { ancestorsOf } from '../../project/graph.js';
import { counted, plural } from '../../wording.js';
import type { Facts, NodeFacts } from './facts.js';
import type { Report } from './load-reports.js';
import { markup, type Markup } from './markup.js';
import type { Notice } from './report-schema.js';

/** A notice that applies, with the nodes that set it off. */
export interface ActiveNotice extends Pick<Notice, 'label' | 'text'> {
  nodes: ReadonlySet<string>;
}

/** Databases that give the same notice share it. */
export function activeNotices(reports: readonly Report[], facts: Facts): ActiveNotice[] {
  const active = new Map<string, ActiveNotice>();
  for (const { database, notices } of reports) {
    for (const { label, text, when } of notices) {
      const nodes = [...facts.nodes.values()].filter(
        (one) => one.node.database === database && matches(one, when),
      );
      const names = [...(active.get(text)?.nodes ?? []), ...nodes.map(({ node }) => node.name)];
      if (names.length > 0) active.set(text, { label, text, nodes: new Set(names) });
    }
  }
  return [...active.values()];
}

function matches({ version, files }: NodeFacts, { file, vars = {} }: Notice['when']): boolean {
  if (file === undefined) {
    const isBuiltWith = ([name, value]: [string, unknown]): boolean => version?.vars[name] === value;
    return version?.noData === undefined && Object.entries(vars).every(isBuiltWith);
  }
  const source = file
    .replace(/[.+^${}()|[\]\\]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  return files.some((one) => one.rows > 0 && new RegExp(`^${source}$`, 'is').test(posix.basename(one.file)));
}

/** The nodes that publish these tables. A node's own name stands for the node. */
export function publishersOf(tables: readonly string[], facts: Facts): NodeFacts[] {
  const names = new Set(tables.map((table) => facts.project.publishers.get(table)?.name ?? table));
  return [...names].flatMap((name) => facts.nodes.get(name) ?? []);
}

/** Those nodes, and all that they are built from. */
export function lineageOf(tables: readonly string[], facts: Facts): NodeFacts[] {
  const names = publishersOf(tables, facts).flatMap(({ node }) => [
    node.name,
    ...ancestorsOf(facts.project, node.name),
  ]);
  return publishersOf(names, facts);
}

/** A sentence each on the failed tables that these come from, on those of them that are stale, and on outdated periods. */
export function warningsFor(tables: readonly string[], facts: Facts): { label: string; text: string }[] {
  const failed = lineageOf(tables, facts).filter(({ standing }) => standing.status === 'failed');
  const stale = publishersOf(tables, facts).filter(
    ({ standing, version }) => standing.status === 'stale' && version,
  );
  const outdated = lineageOf(tables, facts).filter(({ standing }) => standing.partitions?.outdated);
  const named = ([first, ...others]: NodeFacts[]): string =>
    `${first?.node.name}${others.length > 0 ? ` and ${counted(others.length, 'other table')}` : ''}`;
  return [
    failed.length > 0 && { label: 'Failed', text: `The last build of ${named(failed)} failed.` },
    stale.length > 0 && {
      label: 'Stale',
      text: `${named(stale)} ${plural(stale.length, 'is', 'are')} out of date.`,
    },
    outdated.length > 0 && { label: 'Stale', text: `Some periods of ${named(outdated)} are outdated.` },
  ].filter((warning) => warning !== false);
}

/** What a reader must know about figures from these tables. It is on the block itself, so it survives a screenshot. */
export function renderBadges(
  tables: readonly string[],
  facts: Facts,
  notices: readonly ActiveNotice[],
): Markup {
  const lineage = lineageOf(tables, facts);
  const labels = notices
    .filter(({ nodes }) => lineage.some(({ node }) => nodes.has(node.name)))
    .map(({ label }) => markup`<span class="badge">${label}</span>`);
  const warnings = warningsFor(tables, facts).map(
    ({ label, text }) =>
      markup`<span class="warning"><span class="badge ${label.toLowerCase()}">${label}</span> ${text}</span>`,
  );
  return markup`${labels}${warnings}`;
}

/** Why each of these tables has no rows, for those that are known to have none. */
export function absences(
  tables: readonly string[],
  facts: Facts,
): { reason: string; isPublished: boolean }[] {
  return tables.flatMap((table) => {
    const [one] = publishersOf([table], facts);
    if (!one) return [];
    const { version, standing } = one;
    const isPublished = version?.tables[table] !== undefined;
    if (standing.status === 'waiting')
      return { isPublished, reason: `${table} is waiting for its first period.` };
    if (version?.noData !== undefined)
      return { isPublished, reason: `${table} has no data: ${version.noData.replace(/\.$/, '')}.` };
    return isPublished ? [] : { isPublished, reason: `${table} has not been built.` };
  });
}
