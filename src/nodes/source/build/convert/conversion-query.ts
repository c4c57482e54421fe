import { quoteIdentifier } from '../../../../sql/quote.js';
import { hasMap } from '../../spec/column-type.js';
import type { Source } from '../../spec/source-spec.js';
import { withPathValues } from '../join-path-values.js';
import { faultsOf, KIND, quickVerdict, thoroughVerdict, type Verdict } from './line-faults.js';
import { columnName, planConversion, type Pass } from './plan.js';
import type { Group } from './reading.js';
import { splitLines } from './split-lines.js';
import { stack, type Layer } from './sql-text.js';
import { deriveLayers, textLayers, valueLayers } from './value-layers.js';

/**
 * The source's columns, `_part`, `_key` and `_kind`. A line that is no row also has `_raw`, `_value` and `_reason`,
 * which after a quick pass is the list of the columns that failed.
 */
export function conversionQuery(source: Source, group: Group, pass: Pass): string {
  const plan = planConversion(source, group, pass);
  const faults = faultsOf(plan);
  const verdict = pass.name === 'quick' ? quickVerdict(faults, plan.fields) : thoroughVerdict(faults);
  const texts = stack(splitLines(plan, pass), textLayers(plan));
  return stack(withPathValues(texts, plan), [
    ...valueLayers(plan),
    ...deriveLayers(plan),
    resultLayer(source, verdict),
  ]);
}

/** What a segment stores of a row. */
export function rowLayer(source: Source): Layer {
  return [...source.columns.map(columnName), '_part', `${keyOf(source)} as _key`];
}

export function resultLayer(source: Source, { isRow, raw, reason, value }: Verdict): Layer {
  return [
    ...rowLayer(source),
    `if(${isRow}, null, ${raw}) as _raw`,
    `${reason} as _reason`,
    `string(${value}) as _value`,
    `if(${isRow}, '${KIND.row}', '${KIND.left}') as _kind`,
  ];
}

/** The hash passes over a NULL, so which columns are NULL goes into it too. */
function keyOf({ key, columns }: Source): string {
  const optional = columns.filter(({ name, required }) => key.includes(name) && !required);
  const nulls = optional.map((column) => `${columnName(column)} is null`);
  // Spark hashes no map.
  const isMapped = (name: string): boolean =>
    columns.some((column) => column.name === name && hasMap(column.type));
  const values = key.map((name) =>
    isMapped(name) ? `to_json(${quoteIdentifier(name)})` : quoteIdentifier(name),
  );
  return `xxhash64(${[...values, ...nulls].join(', ')})`;
}
