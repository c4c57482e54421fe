import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { UsageError } from '../errors.js';
import { isDownMarker } from '../project/migration-outline.js';
import { prepareSql, type PreparedSql } from '../project/prepare-sql.js';
import type { Project } from '../project/project.js';
import { errorAt, type SourceFile } from '../project/source-file.js';
import { createVariables, type Vars } from '../project/variables.js';
import { splitStatements } from '../sql/split-statements.js';
import { effectOf, type Effect } from '../sql/statement-effect.js';
import { tokenize } from '../sql/tokenize.js';

export interface MigrationStatement {
  /** From 1, within its section. */
  number: number;
  offset: number;
  line: number;
  /** Of its text as written. */
  checksum: string;
  /** With `${env:NAME}` left as that text. */
  shown: PreparedSql;
  /** As it is sent. The environment is read on first use, so a file that has run no longer needs it. */
  readonly sql: PreparedSql;
  effect: Effect;
}

export interface Migration {
  version: number;
  file: SourceFile;
  /** Of everything above `-- migrate:down`, so that a way back can be added later. */
  checksum: string;
  up: MigrationStatement[];
  /** Undefined when the file has no `-- migrate:down`. */
  down: MigrationStatement[] | undefined;
}

/** The project's migrations in the order of their numbers. `root` is the value of `${root}`. */
export function readMigrations(project: Pick<Project, 'migrations' | 'vars'>, root: string): Migration[] {
  const vars = { ...project.vars, root };
  const migrations = project.migrations
    .map((file) => parseMigration(file, vars))
    .sort((a, b) => a.version - b.version);
  for (const [index, { version, file }] of migrations.entries()) {
    const before = migrations[index - 1];
    if (before?.version === version)
      throw new UsageError(
        `${file.path}:1  ${before.file.path} has the same number. Renumber the newer one.`,
      );
  }
  return migrations;
}

export function versionOf(path: string): number {
  const digits = /^(\d{1,15})[_-].*\.(?:hql|sql)$/i.exec(posix.basename(path))?.[1];
  if (digits !== undefined) return Number(digits);
  throw new UsageError(`${path}:1  A migration's name begins with its number, as in 002_add_regions.hql.`);
}

function parseMigration(file: SourceFile, vars: Vars): Migration {
  const version = versionOf(file.path);
  const [marker, second] = tokenize(file.text).filter(isDownMarker);
  if (second) throw errorAt(file, second.start, 'A migration has one `-- migrate:down`.');
  const end = marker?.start ?? file.text.length;
  return {
    version,
    file,
    checksum: checksumOf(file.text.slice(0, end)),
    up: parseSection(file, 0, end, vars),
    down: marker && parseSection(file, end, file.text.length, vars),
  };
}

function parseSection(file: SourceFile, from: number, to: number, vars: Vars): MigrationStatement[] {
  const forShowing = createVariables(vars, { allowsEnv: true, readsEnv: false });
  const forSending = createVariables(vars, { allowsEnv: true });
  const lineAt = lineCounter(file.text);
  let database: string | undefined;
  return splitStatements(file.text.slice(from, to)).map(({ text, start }, index) => {
    const offset = from + start;
    const range = { start: offset, end: offset + text.length };
    if (text.startsWith('!'))
      throw errorAt(file, offset, 'A migration holds HQL only, and this is a beeline command.');
    const shown = prepareSql(file, range, forShowing);
    const effect = effectOf(shown.tokens, database);
    requireDatabases(effect, file, offset);
    database = effect.uses ?? database;
    let sent: PreparedSql | undefined;
    return {
      number: index + 1,
      offset,
      line: lineAt(offset),
      checksum: checksumOf(text),
      effect,
      shown,
      get sql() {
        return (sent ??= prepareSql(file, range, forSending));
      },
    };
  });
}

function requireDatabases({ tables }: Effect, file: SourceFile, offset: number): void {
  const bare = tables.find((name) => !name.includes('.'));
  if (bare === undefined) return;
  throw errorAt(
    file,
    offset,
    `The table \`${bare}\` needs its database. Write \`db.${bare}\`, or put \`use db;\` above.`,
  );
}

/** Gives the line of each of a rising series of offsets, in one pass over the text. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let counted = 0;
  return (offset) => {
    for (; counted < offset; counted++) if (text[counted] === '\n') line++;
    return line;
  };
}

function checksumOf(text: string): string {
  return createHash('sha256').update(text.trim()).digest('hex').slice(0, 32);
}
