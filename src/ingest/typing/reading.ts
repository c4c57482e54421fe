import type { NamedPart } from '../manifest.js';
import type { DateOrder, Source } from '../source-spec.js';

/** All that decides how a part's lines become rows. Parts that agree in it are typed by one query. */
export interface Reading {
  header: string[];
  separator: string;
  backslash: boolean;
  widths: number[];
  bareNa: boolean;
  serialDates: boolean;
  slashDates: DateOrder | undefined;
  dashDates: DateOrder | undefined;
  dotDates: DateOrder;
  /** Undefined when the file showed none, and either is likely. */
  decimal: '.' | ',' | undefined;
}

export interface Group extends Reading {
  parts: NamedPart[];
  /** These three choose between a cheap way and a general one, which give the same rows. */
  quoted: boolean;
  marked: boolean;
  unusual: Set<number>;
}

export function groupParts(parts: readonly NamedPart[], source: Source): Group[] {
  const groups = new Map<string, Group>();
  for (const part of parts) {
    const reading = readingOf(part, source);
    const key = JSON.stringify(reading);
    const group = groups.get(key) ?? {
      ...reading,
      parts: [],
      quoted: false,
      marked: false,
      unusual: new Set(),
    };
    groups.set(key, group);
    group.parts.push(part);
    group.quoted ||= part.quoted;
    group.marked ||= part.marked;
    for (const field of part.evidence.unusual) group.unusual.add(field);
  }
  return [...groups.values()];
}

function readingOf({ header, separator, backslash, evidence }: NamedPart, source: Source): Reading {
  const { widths, dates, bareNa = false, serialDates = false } = evidence;
  return {
    ...{ header, separator, backslash, widths, bareNa, serialDates },
    slashDates: dates ?? source.slash_dates,
    dashDates: dates ?? source.dash_dates,
    dotDates: dates ?? 'day_first',
    decimal: evidence.decimal ?? source.decimal_mark ?? (separator === ';' ? undefined : '.'),
  };
}
