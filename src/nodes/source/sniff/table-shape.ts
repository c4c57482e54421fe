import { looksLike } from '../spec/spellings.js';
import type { Match } from './match-columns.js';
import type { Dialect } from './read-record.js';

/** What a file's rows should look like. */
export interface TableShape {
  dialect: Dialect;
  /** One name for each field of a row, without the empty fields at its end. */
  header: string[];
  /** How many fields the header's own line has. */
  headerWidth: number;
  match: Match;
}

type Columns = Pick<TableShape, 'header' | 'match'>;

/** Whether there is a field for each name of the header, and nothing beyond them. */
export function isWhole(fields: readonly string[], { header }: Pick<TableShape, 'header'>): boolean {
  return (
    fields.length >= header.length &&
    fields.slice(header.length).every((field) => field === '' || field === 'NA')
  );
}

/** Whether the fields could be a row, by their number and a rough test of each. */
export function couldBeRow(fields: readonly string[], shape: Columns): boolean {
  return (
    isWhole(fields, shape) &&
    [...shape.match.fields].every(([column, at]) => looksLike(column, fields[at] ?? ''))
  );
}

/** The values in columns that are not text. Any line fits a column of text, so only these show what a line is. */
export function typedValues(fields: readonly string[], { match }: Columns): string[] {
  return [...match.fields].flatMap(([{ type }, at]) => {
    const value = fields[at];
    return value && type.family !== 'string' ? [value] : [];
  });
}
