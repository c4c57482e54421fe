import { splitStatements } from '../sql/split-statements.js';
import { effectOf, type Effect } from '../sql/statement-effect.js';
import { tokenize, type Token } from '../sql/tokenize.js';
import type { DeclaredNode } from './node.js';
import type { Project } from './project.js';
import type { SourceFile } from './source-file.js';
import { warnOfStrings } from './sql-pitfalls.js';
import { createVariables, type Vars } from './variables.js';

/** Whether a token is the `-- migrate:down` that begins a migration's way back. */
export function isDownMarker({ kind, text }: Token): boolean {
  return kind === 'comment' && /^--\s*migrate:\s*down\b/i.test(text);
}

/** The databases that the migrations' statements create. */
export function databasesMadeBy(migrations: readonly SourceFile[]): string[] {
  return migrations
    .flatMap(({ text }) => definitionsIn(text))
    .flatMap(({ creates, database }) => (creates && database !== undefined ? database : []));
}

export function warningsOfMigrations(migrations: readonly SourceFile[], vars: Vars): string[] {
  return migrations.flatMap((file) => {
    const variables = createVariables(vars);
    warnOfStrings(tokenize(file.text), { file, variables });
    return variables.warnings;
  });
}

/** The views that exist once every migration has run, each with the tables that it reads, through other views too. */
export function viewsMadeBy(migrations: readonly SourceFile[]): Project['views'] {
  const views = new Map<string, readonly string[]>();
  for (const { text } of migrations.toSorted((a, b) => numberOf(a) - numberOf(b))) {
    const up = text.slice(0, tokenize(text).find(isDownMarker)?.start);
    for (const effect of definitionsIn(up)) applyToViews(views, effect);
  }
  const reachedFrom = (view: string): string[] => {
    const reached = new Set(views.get(view));
    for (const table of reached) for (const next of views.get(table) ?? []) reached.add(next);
    return [...reached];
  };
  return new Map([...views.keys()].map((view) => [view, reachedFrom(view)]));
}

/** The nodes, where each that reads a migration's view also reads the nodes behind that view. */
export function withReadsThroughViews<N extends DeclaredNode>(
  nodes: readonly N[],
  views: Project['views'],
): N[] {
  const nodeTables = new Set(nodes.flatMap(({ tables }) => tables));
  return nodes.map((node) => {
    const behind = node.reads.flatMap(({ table: view, offset }) => {
      const tables = nodeTables.has(view) ? [] : (views.get(view) ?? []);
      return tables.filter((table) => nodeTables.has(table)).map((table) => ({ table, offset }));
    });
    if (behind.length === 0) return node;
    const others = behind.filter(({ table }) => !node.tables.includes(table));
    const readsItself = others.length < behind.length ? 'it reads its own rows through a view' : undefined;
    return { ...node, reads: [...node.reads, ...others], volatile: node.volatile ?? readsItself };
  });
}

function numberOf({ path }: SourceFile): number {
  return parseInt(path.slice(path.lastIndexOf('/') + 1), 10);
}

/** What the DDL of a script does. */
function definitionsIn(script: string): Effect[] {
  const statements = splitStatements(script).filter(({ text }) => /^(create|alter|drop|use)\b/i.test(text));
  let current: string | undefined;
  return statements.map(({ text }) => {
    const effect = effectOf(tokenize(text), current);
    current = effect.uses ?? current;
    return effect;
  });
}

function applyToViews(views: Map<string, readonly string[]>, effect: Effect): void {
  const [name, newName] = effect.tables;
  if (name === undefined) {
    if (!effect.drops) return;
    for (const view of views.keys()) if (view.startsWith(`${effect.database}.`)) views.delete(view);
    return;
  }
  const reads = views.get(name);
  if (effect.viewReads && !(effect.guarded && reads)) views.set(name, effect.viewReads);
  if (effect.drops || newName !== undefined) views.delete(name);
  if (reads && newName !== undefined) views.set(newName, reads);
}
