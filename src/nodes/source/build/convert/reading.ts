import type { NamedPart } from '../../landing/manifest.js';
import { dateOrderOf, decimalMarkOf } from '../../sniff/conventions.js';
import type { Dialect } from '../../sniff/read-record.js';
import type { DateOrder, Source } from '../../spec/source-spec.js';

/** How a file spells its values. */
export interface Reading {
  format?: NamedPart['format'];
  quote: Dialect['quote'];
  /** Its separator, where that has several characters. */
  longSeparator: string | undefined;
  /** Where it has backslash escapes: the character with which its separator begins. */
  escapedSeparator: string | undefined;
  /** Delimited text of a `verbatim` source. */
  verbatim?: boolean;
  formulas: boolean;
  bareNa: boolean;
  serialDates: boolean;
  serialEpoch?: 1904;
  /** By the mark between day and month. */
  dates: Record<string, DateOrder | undefined>;
  /** Undefined when the file showed none, and either is likely. */
  decimal: '.' | ',' | undefined;
}

/** Parts whose lines are cut into fields in the same way. */
export interface Layout extends Dialect {
  header: string[];
  widths: number[];
  quoted: boolean;
  parts: NamedPart[];
}

/** Parts that spell their values alike. Whatever their layouts, one set of expressions converts them. */
export interface Group extends Reading {
  layouts: Layout[];
  /** Whether any part is. Where none is, cheaper expressions give the same rows. */
  quoted: boolean;
  marked: boolean;
}

export function groupParts(all: readonly NamedPart[], source: Source): Group[] {
  return gather(all, (part) => readingOf(part, source)).map(({ shared, parts }) => ({
    ...shared,
    quoted: parts.some(({ quoted }) => quoted),
    marked: parts.some(({ marked }) => marked),
    layouts: layoutsOf(parts),
  }));
}

export function firstCharacter(text: string): string {
  return [...text].slice(0, 1).join('');
}

function layoutsOf(all: readonly NamedPart[]): Layout[] {
  const layouts = gather(all, ({ header, separator, quote, backslash, escaped, evidence }) => {
    return { header, separator, quote, backslash, escaped, widths: evidence.widths };
  });
  return layouts.map(({ shared, parts }) => ({
    ...shared,
    parts,
    quoted: parts.some(({ quoted }) => quoted),
  }));
}

function gather<T>(
  parts: readonly NamedPart[],
  sharedOf: (part: NamedPart) => T,
): { shared: T; parts: NamedPart[] }[] {
  const lists = new Map<string, { shared: T; parts: NamedPart[] }>();
  for (const part of parts) {
    const shared = sharedOf(part);
    const key = JSON.stringify(shared);
    const list = lists.get(key) ?? { shared, parts: [] };
    list.parts.push(part);
    lists.set(key, list);
  }
  return [...lists.values()];
}

function readingOf(
  { format, separator, quote, escaped, formulas = false, evidence }: NamedPart,
  source: Source,
): Reading {
  const { bareNa = false, serialDates = false, serialEpoch } = evidence;
  const verbatim = format === undefined && source.verbatim === true;
  return {
    format,
    quote,
    longSeparator: separator.length > 1 ? separator : undefined,
    escapedSeparator: escaped ? firstCharacter(separator) : undefined,
    verbatim,
    formulas: formulas && !verbatim,
    bareNa: bareNa && !verbatim,
    serialDates,
    serialEpoch,
    dates: Object.fromEntries([...'/-.'].map((mark) => [mark, dateOrderOf(evidence, source, mark)])),
    decimal: decimalMarkOf(evidence, source) ?? (separator === ';' ? undefined : '.'),
  };
}
