import { quoteString } from '../../../sql/quote.js';
import { pathValueOf } from '../landing/path-values.js';
import { hasDate } from '../spec/column-type.js';
import type { SourceColumn } from '../spec/source-spec.js';
import type { Plan } from './convert/plan.js';

/** `lines` with the text of each `from_path` field taken from its part's path, where that has it. */
export function withPathValues(lines: string, { fields, group }: Plan): string {
  const fromPath = fields.filter(({ column }) => column.from_path !== undefined);
  if (fromPath.length === 0) return lines;
  const rows = group.layouts
    .flatMap(({ parts }) => parts)
    .map((part) => {
      const values = fromPath.map(({ column }) => asPeriodStart(pathValueOf(part, column), column));
      const literals = [part.id, ...values].map((value) =>
        value === undefined ? 'string(null)' : quoteString(value),
      );
      return `(${literals.join(', ')})`;
    });
  const names = fromPath.map(({ text }) => `${text}_path`);
  const texts = fields.map((field) =>
    fromPath.includes(field) ? `coalesce(${field.text}_path, ${field.text}) as ${field.text}` : field.text,
  );
  return `select /*+ broadcast(paths) */ _part, _raw, _shape, _derive, ${texts.join(', ')}
from (${lines}) left join (values ${rows.join(', ')}) paths(_part, ${names.join(', ')}) using (_part)`;
}

/** The folders of months and hours are named `2024-01` and `2024-01-31T05`. */
function asPeriodStart(value: string | undefined, { type }: SourceColumn): string | undefined {
  if (!hasDate(type)) return value;
  return value?.replace(/^\d{4}-\d\d$/, '$&-01').replace(/^\d{4}-\d\d-\d\dT\d\d(?=$|[-+Z])/, '$&:00');
}
