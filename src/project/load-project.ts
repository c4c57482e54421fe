import { posix } from 'node:path';
import { UsageError } from '../errors.js';
import { withAudits } from './audit-sql.js';
import { buildGraph } from './graph.js';
import {
  databasesMadeBy,
  viewsMadeBy,
  warningsOfMigrations,
  withReadsThroughViews,
} from './migration-outline.js';
import type { Declaration, FileKind, NodeIdentity } from './node.js';
import { checkGivenVars, givenVars } from './override-vars.js';
import { parseYaml } from './parse-yaml.js';
import { checkWindows } from './partitioned-inputs.js';
import { databaseOf, findProjectDir, listFiles, readSourceFile, SETTINGS_FILE } from './project-files.js';
import type { Project } from './project.js';
import { settingsSchema } from './settings.js';
import type { SourceFile } from './source-file.js';
import { declaredVars } from './var-value.js';
import { createVariables, type Vars } from './variables.js';

export interface ProjectOptions {
  /** By default the working directory, or the nearest folder above it with a farehouse.yaml. */
  dir?: string;
  /** `name=value` arguments, or the values themselves. */
  vars?: readonly string[] | Vars;
  /** SQL that is no part of the project, such as a script, may use `vars`, so none of them counts as unused. */
  hasOtherSql?: boolean;
  /** Told of each file that is invalid, which is then left out. Such a project cannot be run. */
  onInvalid?: (path: string, error: UsageError) => void;
}

interface PartOptions extends ProjectOptions {
  /** Reads only the nodes of the given kinds whose names pass, and no migrations. Such a project cannot be run. */
  only?: (name: string) => boolean;
}

/** What every file of a project is read with. */
type Surroundings = Pick<Project, 'dir' | 'vars' | 'databases'>;

interface Contents<D extends Declaration> {
  nodes: (D & NodeIdentity)[];
  reports: Map<string, SourceFile>;
  tests: SourceFile[];
  warnings: string[];
}

export const TEST_SUFFIX = '.test.yaml';
const NAME = /^[a-z0-9_]{1,100}$/;
/** Files that look like nodes. One that fits no kind is a mistake, and would otherwise be skipped in silence. */
const NODE_LIKE = /\.(sql|hql|ya?ml)$/i;

/** Reads and validates a project's files. Every file's first problem is reported, not only the first file's. */
export function loadProject<D extends Declaration>(
  kinds: readonly FileKind<D>[],
  options: PartOptions = {},
): Project<D & NodeIdentity> {
  const { only, hasOtherSql } = options;
  const dir = findProjectDir(options.dir);
  const yaml = parseYaml(readSourceFile(dir, SETTINGS_FILE), settingsSchema);
  const declared = declaredVars(yaml.value.vars, (...path) => yaml.spellingOf('vars', ...path));
  const given = givenVars(declared, options.vars);
  const vars = { ...declared, ...given };

  const migrations = only ? [] : readMigrationFiles(dir);
  const paths = listFiles(dir, 'hql').filter((path) => NODE_LIKE.test(path));
  const named = [...paths.map(databaseOf), ...databasesMadeBy(migrations)];
  const databases = new Set(named.filter((name) => NAME.test(name)));
  const { nodes, reports, tests, warnings } = readContents(paths, kinds, { dir, vars, databases }, options);

  const views = viewsMadeBy(migrations);
  const graph = buildGraph(withReadsThroughViews(nodes, views));
  // A window may name a node whose file was left out.
  const isWhole = nodes.length + reports.size + tests.length === paths.length;
  if (!only && isWhole) for (const node of graph.nodes.values()) checkWindows(node, graph.publishers);
  const used = variablesUsedBy(nodes, [...migrations, ...reports.values()]);
  return {
    dir,
    settings: yaml.value,
    vars,
    databases,
    kinds: kinds.map(({ name }) => name),
    migrations,
    views,
    reports,
    tests,
    ...graph,
    warnings: [
      ...(only || hasOtherSql ? [] : checkGivenVars(given, declared, used)),
      ...warningsOfMigrations(migrations, vars),
      ...warnings,
      ...nodes.flatMap((node) => node.warnings?.((table) => graph.publishers.has(table)) ?? []),
    ],
  };
}

function readMigrationFiles(dir: string): SourceFile[] {
  const paths = listFiles(dir, 'migrations').filter((path) => /\.(sql|hql)$/i.test(path));
  return paths.map((path) => readSourceFile(dir, path));
}

function readContents<D extends Declaration>(
  paths: readonly string[],
  kinds: readonly FileKind<D>[],
  surroundings: Surroundings,
  { only, onInvalid }: PartOptions,
): Contents<D> {
  const contents: Contents<D> = { nodes: [], reports: new Map(), tests: [], warnings: [] };
  const problems: string[] = [];
  for (const path of paths) {
    try {
      if (only && !isWanted(path, kinds, only)) continue;
      if (!NAME.test(databaseOf(path)))
        throw new UsageError(
          `${path}:1  Put it in hql/<database>/, a folder named with letters, digits and \`_\`.`,
        );
      const file = readSourceFile(surroundings.dir, path);
      if (posix.basename(path) === 'report.yaml') addReport(contents.reports, file);
      else if (path.toLowerCase().endsWith(TEST_SUFFIX)) contents.tests.push(file);
      else addNode(contents, file, kinds, surroundings);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      if (onInvalid) onInvalid(path, error);
      else problems.push(error.message);
    }
  }
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
  return contents;
}

function addReport(reports: Map<string, SourceFile>, file: SourceFile): void {
  const database = databaseOf(file.path);
  const other = reports.get(database);
  if (other)
    throw new UsageError(`${file.path}:1  A database has one report, and ${other.path} is already that.`);
  reports.set(database, file);
}

function addNode<D extends Declaration>(
  { nodes, warnings }: Contents<D>,
  file: SourceFile,
  kinds: readonly FileKind<D>[],
  { dir, vars, databases }: Surroundings,
): void {
  const { kind, table } = classify(file.path, kinds);
  const database = databaseOf(file.path);
  const name = `${database}.${table}`;
  const variables = createVariables(vars);
  const definition = kind.define({ name, database, file, variables, dir, databases });
  nodes.push(
    withAudits({ ...definition, kind: kind.name, name, database, file, vars: variables.used }, variables),
  );
  warnings.push(...variables.warnings);
}

/** Migrations and reports are filled in later, if at all, so their text is searched. */
function variablesUsedBy(nodes: readonly NodeIdentity[], others: readonly SourceFile[]): Set<string> {
  const mentions = others.flatMap(({ text }) => text.match(/(?<=\$\{(?:hivevar:)?)\w+(?=\})/g) ?? []);
  return new Set([...nodes.flatMap(({ vars }) => Object.keys(vars)), ...mentions]);
}

function isWanted(
  path: string,
  kinds: readonly FileKind<Declaration>[],
  only: (name: string) => boolean,
): boolean {
  const isOfKind = kinds.flatMap(suffixesOf).some((suffix) => path.toLowerCase().endsWith(suffix));
  return isOfKind && only(`${databaseOf(path)}.${classify(path, kinds).table}`);
}

function suffixesOf({ suffix, otherSuffix }: FileKind<Declaration>): string[] {
  return otherSuffix === undefined ? [suffix] : [suffix, otherSuffix];
}

function classify<D extends Declaration>(
  path: string,
  kinds: readonly FileKind<D>[],
): { kind: FileKind<D>; table: string } {
  const fileName = posix.basename(path).toLowerCase();
  const choices = kinds.flatMap((kind) => suffixesOf(kind).map((suffix) => ({ kind, suffix })));
  const choice = choices.find(({ suffix }) => fileName.endsWith(suffix));
  if (!choice) {
    const suffixes = choices.map(({ suffix }) => suffix).join(', ');
    throw new UsageError(
      `${path}:1  A node's file name ends in one of ${suffixes}. Rename it, or move it out of hql/.`,
    );
  }
  const { kind, suffix } = choice;
  const table = fileName.slice(0, -suffix.length);
  if (!NAME.test(table)) {
    throw new UsageError(
      `${path}:1  The file names its table, so use at most 100 letters, digits and \`_\` before ${suffix}.`,
    );
  }
  return { kind, table };
}
