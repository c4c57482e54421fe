import { posix } from 'node:path';
import { UsageError } from '../errors.js';
import { findReferences } from '../sql/references.js';
import { splitStatements } from '../sql/split-statements.js';
import { tokenize } from '../sql/tokenize.js';
import { withAudits } from './audit-sql.js';
import { buildGraph } from './graph.js';
import type { Declaration, FileKind, NodeIdentity } from './node.js';
import { overrideVars } from './override-vars.js';
import { parseYaml } from './parse-yaml.js';
import { findProjectDir, listFiles, readSourceFile, SETTINGS_FILE } from './project-files.js';
import type { Project } from './project.js';
import { settingsSchema } from './settings.js';
import type { SourceFile } from './source-file.js';
import { createVariables, type Vars } from './variables.js';

export interface ProjectOptions {
  /** By default the working directory, or the nearest folder above it with a farehouse.yaml. */
  dir?: string;
  /** `name=value` arguments, or the values themselves. */
  vars?: readonly string[] | Vars;
}

interface PartOptions extends ProjectOptions {
  /** Reads only the nodes of the given kinds whose names pass, and no migrations. Such a project cannot be run. */
  only?: (name: string) => boolean;
}

const NAME = /^[a-z0-9_]{1,100}$/;
/** Files that look like nodes. One that fits no kind is a mistake, and would otherwise be skipped in silence. */
const NODE_LIKE = /\.(sql|hql|ya?ml)$/i;

/** Reads and validates a project's files. Every file's first problem is reported, not only the first file's. */
export function loadProject<D extends Declaration>(
  kinds: readonly FileKind<D>[],
  options: PartOptions = {},
): Project<D & NodeIdentity> {
  const { only } = options;
  const dir = findProjectDir(options.dir);
  const settings = parseYaml(readSourceFile(dir, SETTINGS_FILE), settingsSchema).value;
  const vars = overrideVars(settings.vars, options.vars);
  const migrations = (only ? [] : listFiles(dir, 'migrations'))
    .filter((path) => NODE_LIKE.test(path) && !/\.ya?ml$/i.test(path))
    .map((path) => readSourceFile(dir, path));
  const paths = listFiles(dir, 'hql').filter((path) => NODE_LIKE.test(path));
  const databases = new Set(
    [...paths.map(databaseOf), ...databasesMadeBy(migrations)].filter((name) => NAME.test(name)),
  );

  const nodes: (D & NodeIdentity)[] = [];
  const reports = new Map<string, SourceFile>();
  const problems: string[] = [];
  const isWanted = (path: string): boolean =>
    !only ||
    kinds.some(
      ({ suffix }) =>
        path.toLowerCase().endsWith(suffix) && only(`${databaseOf(path)}.${classify(path, kinds).table}`),
    );
  for (const path of paths) {
    try {
      if (!isWanted(path)) continue;
      const database = databaseOf(path);
      if (!NAME.test(database)) {
        throw new UsageError(
          `${path}:1  Put it in hql/<database>/, a folder named with letters, digits and \`_\`.`,
        );
      }
      const file = readSourceFile(dir, path);
      if (posix.basename(path) === 'report.yaml') {
        const other = reports.get(database);
        if (other)
          throw new UsageError(`${path}:1  A database has one report, and ${other.path} is already that.`);
        reports.set(database, file);
        continue;
      }
      const { kind, table } = classify(path, kinds);
      const name = `${database}.${table}`;
      const variables = createVariables(vars);
      const definition = kind.define({ name, database, file, variables, dir, databases });
      nodes.push(
        withAudits({ ...definition, kind: kind.name, name, database, file, vars: variables.used }, variables),
      );
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      problems.push(error.message);
    }
  }
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
  return {
    dir,
    settings,
    vars,
    databases,
    kinds: kinds.map(({ name }) => name),
    migrations,
    reports,
    ...buildGraph(nodes),
  };
}

/** The databases that the migrations' statements create. */
export function databasesMadeBy(migrations: readonly SourceFile[]): string[] {
  return migrations
    .flatMap(({ text }) => splitStatements(text))
    .filter(({ text }) => /^create\b/i.test(text))
    .flatMap(({ text }) => findReferences(tokenize(text)).filter(({ role }) => role === 'database'))
    .flatMap(({ parts }) => parts);
}

function databaseOf(path: string): string {
  const parts = path.split('/');
  return parts.length > 2 ? (parts[1] ?? '').toLowerCase() : '';
}

function classify<D extends Declaration>(
  path: string,
  kinds: readonly FileKind<D>[],
): { kind: FileKind<D>; table: string } {
  const fileName = posix.basename(path).toLowerCase();
  const kind = kinds.find(({ suffix }) => fileName.endsWith(suffix));
  if (!kind) {
    const suffixes = kinds.map(({ suffix }) => suffix).join(', ');
    throw new UsageError(
      `${path}:1  A node's file name ends in one of ${suffixes}. Rename it, or move it out of hql/.`,
    );
  }
  const table = fileName.slice(0, -kind.suffix.length);
  if (!NAME.test(table)) {
    throw new UsageError(
      `${path}:1  The file names its table, so use at most 100 letters, digits and \`_\` before ${kind.suffix}.`,
    );
  }
  return { kind, table };
}
