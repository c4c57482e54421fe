import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { UsageError } from '../errors.js';
import { prepareSql, type PreparedSql } from '../project/prepare-sql.js';
import type { Project } from '../project/project.js';
import { errorAt, type SourceFile } from '../project/source-file.js';
import { createVariables, type Variables } from '../project/variables.js';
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
  sql: PreparedSql;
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
export function readMigrations(project: Project, root: string): Migration[] {
  const variables = createVariables({ ...project.vars, root });
  const migrations = project.migrations
    .map((file) => parseMigration(file, variables))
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

function parseMigration(file: SourceFile, variables: Variables): Migration {
  const version = versionOf(file.path);
  const [marker, second] = tokenize(file.text).filter(
    ({ kind, text }) => kind === 'comment' && /^--\s*migrate:\s*down\b/i.test(text),
  );
  if (second) throw errorAt(file, second.start, 'A migration has one `-- migrate:down`.');
  const end = marker?.start ?? file.text.length;
  return {
    version,
    file,
    checksum: checksumOf(file.text.slice(0, end)),
    up: parseSection(file, 0, end, variables),
    down: marker && parseSection(file, end, file.text.length, variables),
  };
}

function parseSection(
  file: SourceFile,
  from: number,
  to: number,
  variables: Variables,
): MigrationStatement[] {
  let database: string | undefined;
  return splitStatements(file.text.slice(from, to)).map(({ text, start }, index) => {
    const offset = from + start;
    if (text.startsWith('!'))
      throw errorAt(file, offset, 'A migration holds HQL only, and this is a beeline command.');
    const sql = prepareSql(file, { start: offset, end: offset + text.length }, variables);
    const effect = effectOf(sql.tokens, database);
    database = effect.uses ?? database;
    const bare = effect.tables.find((name) => !name.includes('.'));
    if (bare !== undefined) {
      throw errorAt(
        file,
        offset,
        `The table \`${bare}\` needs its database. Write \`db.${bare}\`, or put \`use db;\` above.`,
      );
    }
    const line = file.text.slice(0, offset).split('\n').length;
    return { number: index + 1, offset, line, checksum: checksumOf(text), sql, effect };
  });
}

function checksumOf(text: string): string {
  return createHash('sha256').update(text.trim()).digest('hex').slice(0, 32);
}
