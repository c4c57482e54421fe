import { plural } from '../../../wording.js';
import type { Source, SourceColumn } from '../spec/source-spec.js';

/** Where a file holds each of a source's columns. */
export interface Match {
  /** The position in the file of each column or input that is read. */
  fields: Map<SourceColumn, number>;
  /** For a column that lies within its field: the rest of its `path`. */
  paths: Map<SourceColumn, string[]>;
  derived: SourceColumn[];
  /** The file neither has these nor lets them be derived. */
  absent: SourceColumn[];
  /** The file's names for the fields that are not read. */
  ignored: string[];
}

/** A name without its case, accents and punctuation. */
export function normalName(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** A name with its symbols, by which `Margin %` and `Margin $` differ. */
export function exactName(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}\p{C}\s_.,:'"()[\]]/gu, '');
}

/** Best first. A column's own name leads unless it is among its aliases. */
export function namesOf({ name, aliases, from_file }: SourceColumn): string[] {
  if (from_file === false) return [];
  const others = aliases.filter((alias) => exactName(alias) !== '');
  return others.map(normalName).includes(normalName(name)) ? [...others, name] : [name, ...others];
}

/** An index column or a trailing separator, under the names that pandas, R and Spark give it. */
export function isNameless(name: string): boolean {
  return /^(|Unnamed: \d+(\.\d+)?|[VX]\d*|\.\.\.\d+|_c\d+|Column\d+)$/.test(name.trim());
}

/** Returns a function, since a sniffer tries many lines against one source. `nests` when a field may hold others. */
export function columnMatcher(source: Source): (header: readonly string[], nests?: boolean) => Match {
  const spellings = spellingsOf([...source.columns, ...source.inputs]);
  const fromPath = new Set([...spellings.keys()].filter((each) => each.from_path).map(({ name }) => name));
  return (header, nests = false) => {
    const names = header.map(normalName);
    const found = new Map<string, [SourceColumn, number]>();
    const paths: Match['paths'] = new Map();
    for (const [column, options] of spellings) {
      const start = column.path && startOfPath(column.path, header, nests);
      if (start?.rest.length) paths.set(column, start.rest);
      const at =
        start?.at ?? options.map((spelling) => placeOf(spelling, header, names)).find((index) => index >= 0);
      if (at !== undefined) found.set(column.name, [column, at]);
    }
    const has = (name: string): boolean => found.has(name) || fromPath.has(name);
    const lacking = source.columns.filter(({ name }) => !has(name));
    const derived = lacking.filter(
      ({ derive, from, from_file }) => from_file === false || (derive && from.every(has)),
    );
    const isRead = ([column]: [SourceColumn, number]): boolean =>
      source.columns.includes(column) || derived.some(({ from }) => from.includes(column.name));
    const fields = new Map([...found.values()].filter(isRead));
    const used = new Set(fields.values());
    return {
      fields,
      paths,
      derived,
      absent: lacking.filter((column) => !derived.includes(column)),
      ignored: header.filter((name, at) => !used.has(at) && !isNameless(name)),
    };
  };
}

/** The field at which a path begins. A flat file has the whole path as a name, and `name#3` is the third if it has that name. */
function startOfPath(
  path: readonly string[],
  header: readonly string[],
  nests: boolean,
): { at: number; rest: string[] } | undefined {
  const forms = [(name: string) => name, exactName, normalName];
  for (const steps of nests ? [1, path.length] : [path.length]) {
    const wanted = path.slice(0, steps).join('.');
    const places = forms.map((form) => (form(wanted) === '' ? -1 : header.map(form).indexOf(form(wanted))));
    const numbered = header.findIndex((name, at) => `${name}#${at + 1}` === wanted);
    const at = [numbered, ...places].find((index) => index >= 0);
    if (at !== undefined) return { at, rest: path.slice(steps) };
  }
  return undefined;
}

interface Spelling {
  normal: string;
  /** The column's names that have this normal form. */
  exact: string[];
  /** Only the symbols tell it from another column's name, or it has nothing but symbols. */
  needsSymbols: boolean;
}

function spellingsOf(columns: readonly SourceColumn[]): Map<SourceColumn, Spelling[]> {
  const normalsOf = (column: SourceColumn): string[] => [...new Set(namesOf(column).map(normalName))];
  const owners = new Map<string, number>();
  for (const normal of columns.flatMap(normalsOf)) owners.set(normal, (owners.get(normal) ?? 0) + 1);
  const spell = (column: SourceColumn, normal: string): Spelling => ({
    normal,
    exact: namesOf(column)
      .filter((name) => normalName(name) === normal)
      .map(exactName),
    needsSymbols: normal === '' || owners.get(normal) !== 1,
  });
  return new Map(columns.map((column) => [column, normalsOf(column).map((normal) => spell(column, normal))]));
}

/** Among headers that differ only in their symbols, the one that is spelled as the source spells it. Or else -1. */
function placeOf(
  { normal, exact, needsSymbols }: Spelling,
  header: readonly string[],
  names: string[],
): number {
  const first = names.indexOf(normal);
  if (first < 0 || (!needsSymbols && first === names.lastIndexOf(normal))) return first;
  const exactNames = header.map(exactName);
  const at = exact.map((name) => exactNames.indexOf(name)).find((index) => index >= 0);
  return at ?? (needsSymbols ? -1 : first);
}

/** Why a file with this match cannot be loaded, if it cannot. */
export function describeMisfit({ fields, absent }: Match): string | undefined {
  const required = absent.filter((column) => column.required);
  const needed = fields.size === 0 && required.length === 0 ? absent : required;
  if (fields.size === 0 && absent.length === 0) return 'It has no column of the source.';
  const missing = needed.map(({ name, aliases, from }) => {
    const others = aliases.filter((alias) => normalName(alias) !== normalName(name)).slice(0, 3);
    if (from.length > 0) others.push(from.join(' + '));
    return others.length > 0 ? `${name} (or ${others.join(', ')})` : name;
  });
  if (missing.length === 0) return undefined;
  return `It lacks the ${plural(missing.length, 'column')} ${missing.join(', ')}.`;
}

/** Why a file that nobody named is not taken for a table of the source, though it may have a column or two of it. */
export function describeWeakMatch({ fields, ignored }: Match, { name, columns }: Source): string | undefined {
  const read = columns.filter(({ derive, from_path }) => derive === undefined && !from_path);
  const hasLittleElse = fields.size >= 2 && fields.size > 2 * ignored.length;
  if (2 * fields.size > read.length || hasLittleElse) return undefined;
  return `It has ${fields.size === 0 ? 'none' : `only ${fields.size}`} of the columns of ${name}.`;
}
