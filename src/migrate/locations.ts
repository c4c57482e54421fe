import { posix } from 'node:path';
import { concealEnv } from '../env.js';
import type { Profile } from '../profile.js';
import { errorAt } from '../project/source-file.js';
import { isSignificant, keywordOf, type Token } from '../sql/tokenize.js';
import type { Migration, MigrationStatement } from './migration-file.js';
import type { Target } from './target.js';

const PATH_KEYWORDS = new Set(['location', 'directory', 'inpath']);
const PROPERTY_LISTS = new Set(['options', 'serdeproperties', 'tblproperties']);

/** The paths that a statement puts data at or moves it from, with its variables filled in. */
export function locationsOf({ sql }: MigrationStatement): string[] {
  const tokens = sql.tokens.filter(isSignificant);
  let inProperties = false;
  return tokens.flatMap((token, at) => {
    inProperties = PROPERTY_LISTS.has(keywordOf(token)) || (inProperties && token.text !== ')');
    if (token.kind !== 'string') return [];
    const key = tokens[tokens[at - 1]?.text === '=' ? at - 2 : at - 1];
    const isPath = inProperties
      ? /^['"`]?path['"`]?$/i.test(key?.text ?? '')
      : PATH_KEYWORDS.has(keywordOf(tokens[at - 1]));
    return isPath ? valueOf(token) : [];
  });
}

/** The path that WebHDFS knows a location by. Undefined when it is relative, or on another file system. */
export function hdfsPathOf(profile: Pick<Profile, 'filesystem'>, location: string): string | undefined {
  const [, origin, path] = /^([a-z][\w+.-]*:(?:\/\/[^/]*)?)?(\/.*)$/i.exec(location) ?? [];
  const isLocal =
    origin === undefined ||
    /^hdfs:(\/\/)?$/.test(origin) ||
    (profile.filesystem === undefined ? origin.startsWith('hdfs:') : origin === profile.filesystem);
  return path !== undefined && isLocal ? posix.normalize(path).replace(/(?<=.)\/$/, '') : undefined;
}

/** The directory that a `create table ... as select` writes, if it names one. */
export function directoryOf(
  profile: Pick<Profile, 'filesystem'>,
  statement: MigrationStatement,
): string | undefined {
  const [location] = statement.effect.fills ? locationsOf(statement) : [];
  return location === undefined ? undefined : hdfsPathOf(profile, location);
}

export function isWithin(path: string, dir: string): boolean {
  return `${path}/`.startsWith(`${dir}/`);
}

/** Keeps a migration out of Farehouse's own files, and in a namespace out of everything but the namespace. */
export function checkBounds(
  warehouse: Pick<Target, 'namespace' | 'profile' | 'path' | 'project'>,
  { file }: Migration,
  statement: MigrationStatement,
): void {
  const { name, root } = warehouse.namespace;
  const refuse = (message: string): never => {
    throw errorAt(file, statement.offset, concealEnv(message));
  };
  for (const location of locationsOf(statement)) {
    const path = hdfsPathOf(warehouse.profile, location);
    if (name !== undefined && (path === undefined || !isWithin(path, root)))
      refuse(`The LOCATION ${location} is outside the namespace ${name}. Begin it with \${root}/.`);
    const reserved = [warehouse.path(), `${root}/namespaces`].find(
      (dir) => path !== undefined && (isWithin(path, dir) || isWithin(dir, path)),
    );
    if (reserved !== undefined)
      refuse(
        `The LOCATION ${location} overlaps ${reserved}, which Farehouse keeps for itself. Use \${root}/<database>/<table>.`,
      );
  }
  const { tables, database } = statement.effect;
  const declared = tables.find(
    (table) => warehouse.namespace.table(table) === table && warehouse.project.publishers.has(table),
  );
  if (name !== undefined && declared !== undefined)
    refuse(
      `This changes ${declared}, which the project declares as someone else's table. The namespace ${name} has no copy of it.`,
    );
  const shared = [...tables.map((table) => table.split('.')[0]), database].find(
    (other) => other !== undefined && !warehouse.project.databases.has(other),
  );
  if (name !== undefined && shared !== undefined) {
    refuse(
      `This changes the database ${shared}, of which the namespace ${name} has no copy. To make it the project's own, add \`create database if not exists ${shared};\` to a migration.`,
    );
  }
}

function valueOf({ text }: Token): string {
  if (/^r/i.test(text)) return text.slice(2, -1);
  return text
    .slice(1, -1)
    .replace(
      /\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|([01][0-7]{2})|([^]))/g,
      (_, ...[short, long, octal, plain]: (string | undefined)[]) =>
        plain ?? String.fromCharCode(parseInt(short ?? long ?? octal ?? '', octal === undefined ? 16 : 8)),
    );
}
