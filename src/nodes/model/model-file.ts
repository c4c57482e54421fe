import { errorAt, type SourceFile } from '../../project/source-file.js';
import { splitStatements, type Statement } from '../../sql/split-statements.js';
import { isSignificant, keywordOf, tokenize, type Token } from '../../sql/tokenize.js';

interface Range {
  start: number;
  end: number;
}

const HEADER_END = '---*/';
const STARTS_QUERY = new Set(['select', 'with', 'from', 'values', 'table', '(']);
const INSERT =
  'Farehouse writes its rows to the table that the file is named after, so remove the INSERT and keep the SELECT. For `PARTITION (dt = ...)`, put `partition: { by: dt, every: day }` in the header.';

/** What to write in a model's file in the place of each statement that scripts have. */
const INSTEAD: readonly (readonly [RegExp, string])[] = [
  [/^set\s+hivevar:/i, 'Set the variable under `vars` in farehouse.yaml, or with --var.'],
  [
    /^set\b/i,
    'Put a Spark setting under `spark` in the `/*--- ... ---*/` header, and a variable under `vars` in farehouse.yaml.',
  ],
  [
    /^use\b/i,
    "Remove the USE. The file's folder is the model's own database, and a table of another is written as `db.name`.",
  ],
  [/^insert\b/i, INSERT],
  [
    /^(create|drop)\s+(or\s+replace\s+)?(external\s+)?(table|view)\b/i,
    'Farehouse creates and replaces the table that the file is named after, so keep only the SELECT. Other DDL goes in a migration.',
  ],
  [
    /^(add\s+jar|create\s+(or\s+replace\s+)?(temporary\s+)?function)\b/i,
    "Make the function in a migration, with `create function db.name as 'class' using jar 'path'`, and call it as `db.name(...)`.",
  ],
  [/^(cache|create\s+(or\s+replace\s+)?temp)/i, 'Make that step a `with` clause, or a model of its own.'],
];

/** Where a model's file has its settings, which may be empty, and its one SELECT. */
export function splitModelFile(file: SourceFile): { header: Range; query: Range } {
  const header = findHeader(file);
  const bodyStart = header ? header.end + HEADER_END.length : 0;
  const body = file.text.slice(bodyStart);
  const refuse = (offset: number, message: string): Error => errorAt(file, bodyStart + offset, message);

  const tokens = tokenize(body).filter(isSignificant);
  const template = findProblem(tokens, templateProblem);
  if (template) throw refuse(template.offset, template.message);

  const statements = splitStatements(body);
  const [query, second] = statements;
  if (!query) throw refuse(0, 'A model is one SELECT, and this file has none.');
  const other = statements.find(({ text }) => !STARTS_QUERY.has(firstWord(text).toLowerCase()));
  if (other) throw refuse(other.start, describeOtherStatement(other));
  if (second) throw refuse(second.start, 'A model is one SELECT. Put this second one in a file of its own.');
  const problem = findProblem(tokens, queryProblem);
  if (problem) throw refuse(problem.offset, problem.message);

  const start = bodyStart + query.start;
  return { header: header ?? { start: 0, end: 0 }, query: { start, end: start + query.text.length } };
}

/** Line comments may stand before the header. */
function findHeader(file: SourceFile): Range | undefined {
  const start = /^(?:\s|--[^\n]*\n)*\/\*---[ \t]*\n/.exec(file.text)?.[0].length;
  if (start === undefined) {
    const misplaced = file.text.search(
      /^[ \t]*\/\* ?---\s+(description|tags|audits|incremental|view|columns|spark|partition|reads):/m,
    );
    if (misplaced < 0) return undefined;
    throw errorAt(file, misplaced, 'Settings must open the file, with `/*---` on a line of its own.');
  }
  const end = file.text.indexOf(HEADER_END, start);
  if (end >= 0) return { start, end };
  throw errorAt(file, file.text.indexOf('/*---'), 'These settings are never closed. End them with `---*/`.');
}

function firstWord(statement: string): string {
  return /^(\w+|\S)/.exec(statement)?.[0] ?? statement;
}

function describeOtherStatement({ text }: Statement): string {
  const instead = INSTEAD.find(([pattern]) => pattern.test(text))?.[1];
  return `A model is one SELECT, not \`${firstWord(text)}\`. ${instead ?? 'Farehouse creates its table; other statements go in a migration.'}`;
}

/** The keyword or symbol at a distance from a token. */
type Near = (distance: number) => string;

function findProblem(
  tokens: readonly Token[],
  judge: (near: Near) => string | undefined,
): { offset: number; message: string } | undefined {
  for (const [at, { start }] of tokens.entries()) {
    const message = judge((distance) => keywordOf(tokens[at + distance]));
    if (message !== undefined) return { offset: start, message };
  }
  return undefined;
}

function templateProblem(near: Near): string | undefined {
  if (near(0) !== '{' || !['{', '%', '#'].includes(near(1))) return undefined;
  return 'A model is one SELECT in plain HQL, with no templates such as Jinja. For `ref()` or `source()` write the table as `db.name`, for `var()` write `${name}`, and for `config()` use a `/*--- ... ---*/` header.';
}

function queryProblem(near: Near): string | undefined {
  if (near(0) === 'insert' && ['into', 'overwrite'].includes(near(1)))
    return `A model is one SELECT, not \`insert\`. ${INSERT}`;
  if (near(0) === 'identifier' && near(1) === '(' && ['from', 'join', 'table'].includes(near(-1)))
    return 'Write the table as `db.name`, so that Farehouse can see what this model reads.';
  if (near(0) === '$')
    return 'A model is one SELECT that no shell or workflow engine reads first. Write a variable as `${name}`, and set it under `vars` in farehouse.yaml or with --var.';
  return undefined;
}
