import * as z from 'zod';
import { commonKeys } from '../../project/common-keys.js';
import { parseYaml } from '../../project/parse-yaml.js';
import { prepareSql, type PreparedSql } from '../../project/prepare-sql.js';
import { errorAt, type SourceFile } from '../../project/source-file.js';
import { clockToken } from '../../sql/reads-clock.js';
import { splitStatements } from '../../sql/split-statements.js';
import { isSignificant, keywordOf } from '../../sql/tokenize.js';
import type { NodeKind } from '../node.js';
import { buildIncrementally, buildModel } from './build-model.js';
import { incrementalInput } from './incremental-input.js';

const headerSchema = z.strictObject({
  ...commonKeys,
  /** A column's name to its description. */
  columns: z.record(z.string(), z.string().trim()).default({}),
  incremental: z.boolean().default(false),
});

/** `<name>.hql`: one SELECT, with its settings in an optional leading comment. */
export const modelKind: NodeKind = {
  name: 'model',
  suffix: '.hql',
  define({ name, file, variables }) {
    const { range, bodyStart } = findHeader(file);
    const header = parseYaml(file, headerSchema, { range, variables }).value;
    const sql = prepareSql(file, findQuery(file, bodyStart), variables);
    requireSelect(sql, file);
    const reads = sql.reads();
    const clock = clockToken(sql.tokens);
    const input = header.incremental ? incrementalInput(sql, file) : undefined;
    const { description, tags, audits, spark, columns: columnDescriptions } = header;
    return {
      description,
      tags,
      audits,
      spark,
      columnDescriptions,
      kindLabel: 'SQL model',
      tables: [name],
      reads,
      revision: 1,
      definition: [sql.text, header.incremental],
      volatile: clock && `it reads the clock (${clock.text})`,
      build: (context) =>
        input ? buildIncrementally(name, sql, input, context) : buildModel(name, sql, context),
    };
  },
};

/** Line comments may stand before the header. */
function findHeader(file: SourceFile): { range: { start: number; end: number }; bodyStart: number } {
  const start = /^(?:\s|--[^\n]*\n)*\/\*---[ \t]*\n/.exec(file.text)?.[0].length;
  if (start === undefined) {
    const misplaced = file.text.search(
      /^[ \t]*\/\* ?---\s+(description|tags|audits|incremental|columns|spark):/m,
    );
    if (misplaced >= 0)
      throw errorAt(file, misplaced, 'Settings must open the file, with `/*---` on a line of its own.');
    return { range: { start: 0, end: 0 }, bodyStart: 0 };
  }
  const end = file.text.indexOf('---*/', start);
  if (end < 0)
    throw errorAt(
      file,
      file.text.indexOf('/*---'),
      'These settings are never closed. End them with `---*/`.',
    );
  return { range: { start, end }, bodyStart: end + '---*/'.length };
}

function findQuery(file: SourceFile, bodyStart: number): { start: number; end: number } {
  const [query, second] = splitStatements(file.text.slice(bodyStart));
  if (!query) throw errorAt(file, bodyStart, 'A model is one SELECT, and this file has none.');
  if (second) {
    throw errorAt(
      file,
      bodyStart + second.start,
      'A model is one SELECT. Settings go under `spark` in its header, and DDL in a migration.',
    );
  }
  return { start: bodyStart + query.start, end: bodyStart + query.start + query.text.length };
}

function requireSelect(sql: PreparedSql, file: SourceFile): void {
  const tokens = sql.tokens.filter(isSignificant);
  const [first] = tokens;
  if (!['select', 'with', 'from', 'values', 'table', '('].includes(keywordOf(first))) {
    throw errorAt(
      file,
      first?.start ?? 0,
      `A model is one SELECT, not \`${first?.text}\`. Farehouse creates its table; other DDL goes in a migration.`,
    );
  }
  tokens.forEach((token, at) => {
    const [before, here, next] = [tokens[at - 1], token, tokens[at + 1]].map(keywordOf);
    if (here === 'identifier' && next === '(' && ['from', 'join', 'table'].includes(before ?? '')) {
      throw errorAt(
        file,
        token.start,
        'Write the table as `db.name`, so that Farehouse can see what this model reads.',
      );
    }
    if (token.text === '{' && next === '{') {
      throw errorAt(
        file,
        token.start,
        'Models have no templates. Write a table as `db.name` and a variable as `${name}`.',
      );
    }
  });
}
