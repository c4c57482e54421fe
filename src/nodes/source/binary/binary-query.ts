import { quoteString } from '../../../sql/quote.js';
import { resultLayer, rowLayer } from '../build/convert/conversion-query.js';
import { faultsOf, KIND, thoroughVerdict, type Fault } from '../build/convert/line-faults.js';
import { columnName, type Field, type Plan } from '../build/convert/plan.js';
import { textAtPath } from '../build/convert/read-nested.js';
import { meansNull, nullWords } from '../build/convert/read-text.js';
import { anySpelling } from '../build/convert/read-value.js';
import type { Group } from '../build/convert/reading.js';
import { isOneOf, stack } from '../build/convert/sql-text.js';
import { deriveLayers, valueLayers } from '../build/convert/value-layers.js';
import { withPathValues } from '../build/join-path-values.js';
import type { Source, SourceColumn } from '../spec/source-spec.js';
import { VOID, type FileType } from './file-type.js';
import { fitValue, isDirect, isMissing, textOf } from './fit-value.js';
import type { Located } from './match-binary.js';
import { storedName, type SameSchema } from './open-views.js';

/** One of the source's columns, and SQL for what the file has of it. */
interface Read {
  field: Field;
  given: string;
  /** Its type in the file, if it is converted from that and not from text. */
  direct?: FileType;
}

export interface BinaryQueries {
  /** Just the rows, where telling them from rejects costs next to nothing. Spark writes these much faster. */
  rows?: string;
  /** All the other records, as `conversionQuery` gives lines of text. */
  others: string;
}

export function binaryQueries(source: Source, files: SameSchema, records: string): BinaryQueries {
  const { group, match, located } = files;
  const reads = [...source.columns, ...source.inputs]
    .filter((column) => located.has(column) || column.from_path !== undefined)
    .map((column, at) => readOf(column, located.get(column), `_t${at}`, source, group));
  const fields = reads.map(({ field }) => field);
  const plan: Plan = { source, group, layouts: [], fields, derived: match.derived };
  const start = [
    '_part',
    'string(null) as _raw',
    'string(null) as _shape',
    `'${'y'.repeat(match.derived.length)}' as _derive`,
    ...reads.map(({ field, given }) => `${given} as ${field.text}`),
  ];
  const fromText = reads.filter(({ direct }) => direct === undefined).map(({ field }) => field);
  const verdict = thoroughVerdict([
    ...reads.flatMap(directFaults),
    ...faultsOf({ ...plan, fields: fromText }),
  ]);
  const values = stack(withPathValues(stack(records, [start]), plan), [
    ...valueLayers(plan),
    ...deriveLayers(plan),
  ]);
  const all = stack(values, [resultLayer(source, { ...verdict, raw: rawOf(reads) })]);
  // Spark works a value out again for a filter, and the user's SQL need not give the same answer twice.
  const isPlain =
    reads.every(({ direct }) => typeof direct === 'string') &&
    match.derived.length + source.rules.length === 0;
  if (!isPlain) return { others: all };
  return {
    rows: `${stack(values, [rowLayer(source)])} where ${verdict.isRow}`,
    others: `select * from (${all}) where _kind = '${KIND.left}'`,
  };
}

function readOf(
  column: SourceColumn,
  located: Located | undefined,
  text: string,
  source: Source,
  group: Group,
): Read {
  const fromText = (given: string): Read => {
    const isNull = meansNull(text, nullWords(column, source, false), group);
    return { given, field: { column, text, isNull, keepsSpace: false, steps: anySpelling(column, group) } };
  };
  if (!located || located.type === VOID) return fromText('string(null)');
  const { type, rest } = located;
  const value = located.within(storedName(located.field));
  if (rest.length > 0) return fromText(`trim(${textAtPath(value, rest, column.type, group)})`);
  const needsText = column.duration !== undefined || column.from_path !== undefined;
  if (needsText || !isDirect(type, column.type)) return fromText(`trim(${textOf(value, type)})`);

  const fit = (given: string): string => fitValue(given, type, column.type, group);
  const replacements = column.replace ? anySpelling(column, group) : [];
  const isNull = `(${[isMissing(text, type, column.type), ...declaredNulls(column, text, type)].join(' or ')})`;
  return {
    given: value,
    direct: type,
    field: { column, text, isNull, keepsSpace: true, steps: [fit, ...replacements] },
  };
}

/** These formats have a NULL of their own, so only a column's `nulls` makes one of a value. */
function declaredNulls({ nulls = [] }: SourceColumn, value: string, from: FileType): string[] {
  if (nulls.length === 0) return [];
  const asText = isOneOf(textOf(value, from), nulls);
  if (typeof from !== 'string' || !/^(float|double|decimal)/.test(from)) return [asText];
  // Their text has a fraction, which `-999` lacks.
  return [asText, ...nulls.map((word) => `double(${value}) <=> try_cast(${quoteString(word)} as double)`)];
}

function directFaults({ field: { column, text, isNull }, direct }: Read): Fault[] {
  if (direct === undefined || direct === column.type.sql) return [];
  return [
    {
      when: `${columnName(column)} is null and not ${isNull}`,
      reason: `${column.name} is not a valid ${column.type.sql}`,
      value: textOf(text, direct),
    },
  ];
}

/** A reject is shown as a JSON object of the values that were read. */
function rawOf(reads: readonly Read[]): string {
  const members = reads.map(({ field }) => `${quoteString(field.column.name)}, ${field.text}`);
  return textOf(`named_struct(${members.join(', ')})`, { struct: [] });
}
