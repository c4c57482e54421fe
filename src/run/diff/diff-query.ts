import { asText, comparable, comparableType, jsonObject } from '../../sql/comparable.js';
import { parseDataType, type DataType } from '../../sql/data-type.js';
import { isNumericType } from '../../sql/numeric-type.js';
import { quoteIdentifier } from '../../sql/quote.js';

/** A column that both sides have, with the type that it has in each. */
export interface SharedColumn {
  name: string;
  before: string;
  after: string;
  isKey: boolean;
}

/** The differing rows are spread over this many groups, and each gives one example. */
const GROUPS = 64;

/** The type in which the two sides of a column are compared, and its examples shown. */
export function sharedType(column: SharedColumn): DataType {
  return parseDataType(isComparedAsText(column) ? 'string' : column.after);
}

/**
 * One pass over both sides. Each of its rows has `added`, `removed` or `changed`, a count of such rows, an example as
 * JSON, and then for each column the count of those rows in which it changed.
 */
export function diffQuery(
  sides: { before: string; after: string },
  columns: readonly SharedColumn[],
): string {
  const names = columns.map((_, at) => `c${at}`);
  const rowsOf = (side: 'before' | 'after', weight: number): string => {
    const values = columns.map((column, at) => `${valueOf(column, side)} as c${at}`);
    return `select ${[...values, `${weight} as weight`].join(', ')} from (${sides[side]}\n) t`;
  };
  const jsonOf = (row: string): string => {
    const values = columns.map(
      (column, at) => [column.name, asText(`${row}.c${at}`, comparableType(sharedType(column)))] as const,
    );
    return `if(${row} is null, 'null', ${jsonObject(values)})`;
  };
  const changes = names.map((name) => `count_if(kind = 'changed' and not earlier.${name} <=> later.${name})`);
  const keys = names.filter((_, at) => columns[at]?.isKey);
  // Equal rows cancel out, so a row that stands twice on one side and once on the other is left once.
  return `with weighed as (${rowsOf('before', -1)}\nunion all\n${rowsOf('after', 1)}),
differing as (
  select ${[...names, 'sum(weight) as surplus'].join(', ')} from weighed group by all having surplus <> 0
),
pairs as (${keys.length > 0 ? pairedByKey(names, keys) : unpaired(names)}),
described as (
  select
    *,
    case when earlier is null then 'added' when later is null then 'removed' else 'changed' end as kind,
    concat('[', ${jsonOf('earlier')}, ',', ${jsonOf('later')}, ']') as example
  from pairs
)
select ${['kind', 'sum(copies)', 'min(example)', ...changes].join(', ')}
from described
group by kind, pmod(hash(example), ${GROUPS})`;
}

/** Where a key repeats, its rows are paired in order, and those left over were added or removed. */
function pairedByKey(names: readonly string[], keys: readonly string[]): string {
  const row = `struct(${names.join(', ')})`;
  return `
  select first(if(surplus < 0, ${row}, null), true) as earlier, first(if(surplus > 0, ${row}, null), true) as later, 1 as copies
  from (
    select *, row_number() over (partition by ${keys.join(', ')}, surplus > 0 order by ${names.join(', ')}) as place
    from differing lateral view explode(sequence(1, abs(surplus))) repeats as copy
  ) placed
  group by ${keys.join(', ')}, place`;
}

function unpaired(names: readonly string[]): string {
  const row = `struct(${[...names, 'surplus'].join(', ')})`;
  return `select if(surplus < 0, ${row}, null) as earlier, if(surplus > 0, ${row}, null) as later, abs(surplus) as copies from differing`;
}

function valueOf(column: SharedColumn, side: 'before' | 'after'): string {
  const value = comparable(quoteIdentifier(column.name), parseDataType(column[side]));
  return isComparedAsText(column) ? `string(${value})` : value;
}

/** Numbers are compared by their values, whatever their types. */
function isComparedAsText({ before, after }: SharedColumn): boolean {
  return before !== after && !(isNumericType(before) && isNumericType(after));
}
