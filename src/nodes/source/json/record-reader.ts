import { columnMatcher, normalName, type Match } from '../sniff/match-columns.js';
import type { TextRecord } from '../sniff/read-record.js';
import type { TableShape } from '../sniff/table-shape.js';
import type { Source, SourceColumn } from '../spec/source-spec.js';
import { fieldsOfLine, parseField, valueAt, type Json } from './landed-record.js';
import { placesOf } from './match-keys.js';
import { SEPARATOR } from './record-fields.js';

export const JSON_DIALECT = { separator: SEPARATOR, quote: 'none', backslash: false };

/** Reads landed records as rows that have a field for each of the source's columns, whichever keys have come so far. */
export class RecordReader {
  readonly shape: TableShape;
  private readonly columns: SourceColumn[];
  private readonly matcher: ReturnType<typeof columnMatcher>;
  private known: { keys: number; match: Match; places: number[][] } | undefined;

  /** `keys` may grow. */
  constructor(
    source: Source,
    private readonly keys: readonly string[],
  ) {
    this.columns = [...source.columns, ...source.inputs];
    this.matcher = columnMatcher(source);
    const header = this.columns.map(({ name }) => name);
    const fields = new Map(this.columns.map((column, at) => [column, at]));
    const match = { ...this.matcher(header), fields };
    this.shape = { dialect: JSON_DIALECT, header, headerWidth: header.length, match };
  }

  /** Against the keys so far. */
  get match(): Match {
    const { match, places } = this.matched();
    const read = new Set(places.flat().map((at) => this.keys[at]));
    return { ...match, ignored: match.ignored.filter((key) => !read.has(key)) };
  }

  read(line: string): TextRecord {
    const fields = this.valuesOf(line)?.map(([value = null]) => textOf(value));
    const record = { fields: fields ?? [], quoted: [], end: line.length, next: line.length };
    return fields ? record : { ...record, fault: 'stray' };
  }

  /** The columns for which a record has several keys with different values. */
  clashesIn(line: string): { column: string; keys: string[] }[] {
    const values = this.valuesOf(line) ?? [];
    return this.columns.flatMap(({ name }, at) => {
      const keys = this.placesOf([at]).flatMap((place) => this.keys[place] ?? []);
      // Between a name and an alias, the source has said which is better.
      const areAlike = new Set(keys.map(normalName)).size === 1;
      return areAlike && new Set(values[at]?.map(textOf)).size > 1 ? [{ column: name, keys }] : [];
    });
  }

  /** For each column, what each of its keys holds, unless that is nothing. */
  private valuesOf(line: string): Json[][] | undefined {
    const fields = fieldsOfLine(line.trimEnd());
    if (!fields) return undefined;
    const { match, places } = this.matched();
    return this.columns.map((column, at) => {
      const values = places[at]?.map((place) =>
        valueAt(parseField(fields[place]), match.paths.get(column) ?? []),
      );
      return values?.filter((value) => value !== null) ?? [];
    });
  }

  /** The places among the keys of some fields of `shape`. */
  placesOf(fields: readonly number[]): number[] {
    return [...new Set(fields.flatMap((at) => this.matched().places[at] ?? []))];
  }

  private matched(): NonNullable<typeof this.known> {
    if (this.known?.keys === this.keys.length) return this.known;
    const match = this.matcher(this.keys, true);
    const places = this.columns.map((column) => placesOf(column, this.keys, match));
    return (this.known = { keys: this.keys.length, match, places });
  }
}

function textOf(value: Json): string {
  if (value === null) return '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value).trim();
}
