import { quoteIdentifier, quoteString } from '../../../sql/quote.js';
import { columnMatcher, isNameless, namesOf, type Match } from '../sniff/match-columns.js';
import { declaredHeaders } from '../sniff/sniff.js';
import { looseKey } from '../spec/field-path.js';
import type { Source, SourceColumn } from '../spec/source-spec.js';
import { unreadableIn, VOID, type FileField, type FileType } from './file-type.js';

/** Where a file holds one of the source's columns. */
export interface Located {
  /** The file's column. */
  field: FileField;
  /** SQL for the value, given SQL for that column. */
  within(field: string): string;
  type: FileType;
  /** Steps of the column's path that lead into JSON text. */
  rest: string[];
}

export interface BinaryMatch {
  match: Match;
  located: Map<SourceColumn, Located>;
}

export function matchBinary(
  source: Source,
  header: readonly string[],
  types: readonly FileType[],
): BinaryMatch {
  const match = columnMatcher(source)(namesFor(header, source), true);
  const fields = header.map((name, at) => ({ name, type: types[at] ?? VOID }));
  const located = new Map<SourceColumn, Located>();
  for (const [column, at] of match.fields) {
    const field = exactlyNamed(column, fields, at);
    if (field) located.set(column, follow(field, match.paths.get(column) ?? []));
  }
  const read = new Set([...located.values()].map(({ field }) => field.name));
  const ignored = header.filter((name) => !read.has(name) && !isNameless(name));
  return { match: { ...match, ignored }, located };
}

/** The ORC of older Hives has no names but these. */
export function isUnnamed(header: readonly string[]): boolean {
  return header.every((name) => /^_col\d+$/.test(name));
}

/** With `header: false`, columns without names are the source's, in their declared order. */
function namesFor(header: readonly string[], source: Source): readonly string[] {
  if (source.header !== false || !isUnnamed(header)) return header;
  return declaredHeaders(source).find(({ length }) => length === header.length) ?? header;
}

/** Why Spark cannot give the columns that the source needs, if it cannot. */
export function describeUnreadable({ located }: BinaryMatch, header: readonly string[]): string | undefined {
  for (const [column, { field, type }] of located) {
    const unreadable = unreadableIn(type);
    if (unreadable !== undefined)
      return `Spark cannot read its column ${field.name}, whose type is ${unreadable}. Write it as text, or take ${column.name} out of the source.`;
    const twins = header.filter((name) => name.toLowerCase() === field.name.toLowerCase());
    const isSpelled = [...(column.path ?? []), ...namesOf(column)].includes(field.name);
    if (new Set(twins).size < twins.length)
      return `It has two columns that are named ${field.name}. Rename one.`;
    if (twins.length > 1 && !isSpelled)
      return `Its columns ${twins.join(' and ')} are both named for ${column.name}. Give the one that is meant as its \`path\`.`;
  }
  return undefined;
}

/** Of names that differ only by case, the one that the source spells. */
function exactlyNamed(column: SourceColumn, fields: readonly FileField[], at: number): FileField | undefined {
  const found = fields[at];
  if (column.path) return found;
  const twins = fields.filter(({ name }) => name.toLowerCase() === found?.name.toLowerCase());
  return namesOf(column).flatMap((wanted) => twins.filter(({ name }) => name === wanted))[0] ?? found;
}

/** A step that leads nowhere gives NULL, as a key does that a record lacks. */
function follow(field: FileField, path: readonly string[]): Located {
  let located: Located = { field, within: (sql) => sql, type: field.type, rest: [] };
  for (const [at, step] of path.entries()) {
    if (located.type === 'string') return { ...located, rest: path.slice(at) };
    located = stepInto(located, step);
  }
  return located;
}

function stepInto(outer: Located, step: string): Located {
  const { type } = outer;
  if (typeof type !== 'string') {
    if ('unreadable' in type) return outer;
    if ('key' in type && typeof type.key === 'string') {
      const key = `try_cast(${quoteString(step)} as ${type.key})`;
      return { ...outer, type: type.value, within: (sql) => `try_element_at(${outer.within(sql)}, ${key})` };
    }
    const inner = 'struct' in type ? fieldNamed(type.struct, step) : undefined;
    if (inner)
      return {
        ...outer,
        type: inner.type,
        within: (sql) => `${outer.within(sql)}.${quoteIdentifier(inner.name)}`,
      };
  }
  return { ...outer, type: VOID };
}

export function fieldNamed(fields: readonly FileField[], wanted: string): FileField | undefined {
  return (
    fields.find(({ name }) => name === wanted) ??
    fields.find(({ name }) => looseKey(name) === looseKey(wanted))
  );
}
