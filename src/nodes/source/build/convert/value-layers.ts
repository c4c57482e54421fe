// From the fields as they stand to their text and, under the column's name, their value. Each layer copies the row.
import { columnName, isDerived, type Field, type Plan } from './plan.js';
import { textOfField } from './read-text.js';
import type { Layer } from './sql-text.js';

const CARRIED = ['_part', '_raw', '_shape', '_derive'];

/** No layer where the fields are their own text. */
export function textLayers({ group, fields }: Plan): Layer[] {
  const textOf = ({ text, keepsSpace }: Field): string => textOfField(text, group, keepsSpace);
  if (fields.every((field) => textOf(field) === field.text)) return [];
  return [[...CARRIED, ...fields.map((field) => `${textOf(field)} as ${field.text}`)]];
}

/** The fields' steps end together, so that the many short chains add nothing to the layers of a long one. */
export function valueLayers({ source, fields }: Plan): Layer[] {
  const carried = [...CARRIED, ...fields.map(({ text }) => text)];
  const layers: Layer[] = [];
  for (let toGo = Math.max(1, ...fields.map(({ steps }) => steps.length)); toGo > 1; toGo--) {
    const begun = fields.filter(({ steps }) => steps.length >= toGo);
    layers.push([...carried, ...begun.map((field) => `${stepOf(field, toGo)} as ${field.text}_value`)]);
  }
  const values = fields.map(
    (field) => `if(${field.isNull}, null, ${stepOf(field, 1)}) as ${columnName(field.column)}`,
  );
  const absent = source.columns
    .filter((column) => !fields.some((field) => field.column === column))
    .map((column) => `cast(null as ${column.type.sql}) as ${columnName(column)}`);
  return [...layers, [...carried, ...values, ...absent]];
}

/** The columns that no file has come last, since they may read those that are derived. */
export function deriveLayers(plan: Plan): Layer[] {
  const first = plan.derived.filter(({ from_file }) => from_file !== false);
  const last = plan.derived.filter(({ from_file }) => from_file === false);
  return [first, last].filter(({ length }) => length > 0).map((derived) => deriveLayer(derived, plan));
}

function deriveLayer(derived: Plan['derived'], plan: Plan): Layer {
  const { source, fields } = plan;
  const columns = new Set([...source.columns, ...fields.map(({ column }) => column)]);
  const values = [...columns].map((column) => {
    const name = columnName(column);
    if (!derived.includes(column)) return name;
    // The user's SQL may end in a comment, so a line break follows it.
    return `if(${isDerived(column, plan)}, try_cast((${column.derive}\n) as ${column.type.sql}), ${name}) as ${name}`;
  });
  return [...CARRIED, ...fields.map(({ text }) => text), ...values];
}

/** The step that is `toGo` from the end of a field's chain. A field with no steps is its text. */
function stepOf({ text, steps }: Field, toGo: number): string {
  const at = steps.length - toGo;
  return steps[at]?.(at === 0 ? text : `${text}_value`, text) ?? text;
}
