import type { NamedPart } from '../../landing/manifest.js';
import type { DateOrder, Source } from '../../spec/source-spec.js';
import { declaredOrder } from '../../sniff/date-votes.js';

/** How a file spells its values. */
export interface Reading {
  bareNa: boolean;
  serialDates: boolean;
  /** By the mark between day and month. */
  dates: Record<string, DateOrder | undefined>;
  /** Undefined when the file showed none, and either is likely. */
  decimal: '.' | ',' | undefined;
}

/** Parts whose lines are cut into fields in the same way. */
export interface Layout extends Pick<NamedPart, 'header' | 'separator' | 'backslash' | 'quoted'> {
  widths: number[];
  parts: NamedPart[];
}

/** Parts that spell their values alike. Whatever their layouts, one set of expressions types them. */
export interface Group extends Reading {
  layouts: Layout[];
  /** Whether any part is. Where none is, cheaper expressions give the same rows. */
  quoted: boolean;
  marked: boolean;
}

export function groupParts(parts: readonly NamedPart[], source: Source): Group[] {
  return gather(parts, (part) => readingOf(part, source)).map((group) => ({
    ...group.shared,
    quoted: group.parts.some(({ quoted }) => quoted),
    marked: group.parts.some(({ marked }) => marked),
    layouts: gather(group.parts, ({ header, separator, backslash, evidence: { widths } }) => ({
      header,
      separator,
      backslash,
      widths,
    })).map(({ shared, parts }) => ({ ...shared, parts, quoted: parts.some(({ quoted }) => quoted) })),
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

function readingOf({ separator, evidence }: NamedPart, source: Source): Reading {
  const { dates, dateMarks = '/-.', bareNa = false, serialDates = false } = evidence;
  const orderFor = (mark: string): DateOrder | undefined =>
    (dateMarks.includes(mark) && dates) || declaredOrder(source, mark);
  return {
    bareNa,
    serialDates,
    dates: Object.fromEntries([...'/-.'].map((mark) => [mark, orderFor(mark)])),
    decimal: evidence.decimal ?? source.decimal_mark ?? (separator === ';' ? undefined : '.'),
  };
}
