// The values that `from_path` takes from where a file lies.
import { isUrl } from '../read/public-url.js';
import { columnMatcher, namesOf, normalName } from '../sniff/match-columns.js';
import type { Source, SourceColumn } from '../spec/source-spec.js';
import type { NamedPart, Part } from './manifest.js';

/** How Hive names the folder of NULL. */
const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

export function pathColumns({ columns, inputs }: Source): SourceColumn[] {
  return [...columns, ...inputs].filter(({ from_path }) => from_path !== undefined);
}

/** What a file's or member's path has for the source's columns. Undefined if nothing. */
export function pathValuesOf(source: Source, file: string, member?: string): Part['pathValues'] {
  const values = pathColumns(source).flatMap((column) => {
    const value = valueIn(pathOf(file, member), column);
    return value === undefined ? [] : [[keyOf(column), value] as const];
  });
  return values.length > 0 ? Object.fromEntries(values) : undefined;
}

/** A part that only stands in for a replacement may be older than the column, and then its name has the value. */
export function pathValueOf({ pathValues, name }: NamedPart, column: SourceColumn): string | undefined {
  return (
    pathValues?.[keyOf(column)] ?? valueIn(pathOf(name.replace(/!.*/s, ''), /!(.*)/s.exec(name)?.[1]), column)
  );
}

/** The columns for which neither a part's path nor its header has anything. */
export function lackingColumns(part: NamedPart, source: Source): SourceColumn[] {
  const unfound = pathColumns(source).filter((column) => pathValueOf(part, column) === undefined);
  if (unfound.length === 0) return [];
  const { fields, derived } = columnMatcher(source)(part.header, true);
  const isNeeded = (column: SourceColumn): boolean =>
    source.columns.includes(column) || derived.some(({ from }) => from.includes(column.name));
  return unfound.filter((column) => isNeeded(column) && !fields.has(column));
}

export function describeLacking(columns: readonly SourceColumn[]): string {
  const wants = columns.map(({ name, from_path }) =>
    typeof from_path === 'string'
      ? `nothing that matches ${from_path}, for the column ${name}`
      : `no folder ${name}=VALUE, for the column ${name}`,
  );
  return `Its path has ${wants.join(', and ')}.`;
}

/** By the rule and not the column, so that an edited pattern never finds the value of the old one. */
function keyOf({ name, from_path }: SourceColumn): string {
  return typeof from_path === 'string' ? from_path : `${name}=`;
}

/** An archive counts as a folder. */
function pathOf(file: string, member: string | undefined): string {
  const outer = isUrl(file) ? unescape(file.replaceAll('%2F', '%252F')) : file;
  return [outer, ...(member?.split('!') ?? [])].join('/');
}

function valueIn(path: string, column: SourceColumn): string | undefined {
  if (typeof column.from_path === 'string') return new RegExp(column.from_path).exec(path)?.[1];
  const names = namesOf(column).map(normalName);
  const folders = path.split(/[\\/]/).slice(0, -1);
  const innermost = folders.findLast((folder) =>
    names.includes(normalName(/^([^=]+)=/.exec(folder)?.[1] ?? '')),
  );
  const value = innermost?.replace(/^[^=]+=/, '');
  if (value === HIVE_NULL) return '';
  return value && unescape(value);
}

/** Hive writes a `:` as `%3A`. A `%` that begins no escape stays. */
function unescape(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll('%', ''), 'hex').toString(),
  );
}
