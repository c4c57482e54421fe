// A landed line of JSON has the values of one object as they were written, each at the place of its key.
import { quoteString } from '../../../../sql/quote.js';
import { placesOf } from '../../json/match-keys.js';
import { SEPARATOR } from '../../json/record-fields.js';
import { MARKS } from '../../sniff/marks.js';
import { isNumeric } from '../../spec/column-type.js';
import { CUT_OFF } from './line-faults.js';
import type { Field, MatchedLayout, Pass, Plan } from './plan.js';
import { textAtPath } from './read-nested.js';
import { exactNumber } from './read-number.js';
import { cases, type Layer } from './sql-text.js';

const FIELDS = `split(_raw, ${quoteString(SEPARATOR)})`;
const SHAPE = cases([
  [`startswith(_raw, '${MARKS.cut}')`, quoteString(CUT_OFF)],
  [`startswith(_raw, '${MARKS.unparsed}')`, quoteString('it is not a valid JSON object')],
]);

/** From `_part` and `_raw` to those, `_shape`, `_derive` and the text of each field. */
export function splitRecords(layout: MatchedLayout, plan: Plan, pass: Pass, derive: string): Layer[] {
  const { fields } = plan;
  // Spark splits the line once for a whole `select`, unless a path's lambdas read it. Each layer copies the row.
  if (pass.name === 'quick' && layout.match.paths.size === 0) {
    const texts = fields.map(
      (field) => `${textOf(jsonOf(field, layout), field, layout, plan)} as ${field.text}`,
    );
    return [['_part', '_raw', `${SHAPE} as _shape`, derive, ...texts]];
  }
  // What the quick pass leaves is split again, so only the thorough one may rewrite it.
  const raw =
    pass.name === 'thorough' ? `if(_shape is null, ${asObject(layout.header)}, _raw) as _raw` : '_raw';
  return [
    [
      '_part',
      '_raw',
      `${SHAPE} as _shape`,
      ...fields.map((field) => `${jsonOf(field, layout)} as ${field.text}`),
    ],
    [
      '_part',
      raw,
      '_shape',
      derive,
      ...fields.map((field) => `${textOf(field.text, field, layout, plan)} as ${field.text}`),
    ],
  ];
}

function jsonOf({ column }: Field, { header, match }: MatchedLayout): string {
  const values = placesOf(column, header, match).map((at) => `${FIELDS}[${at}]`);
  if (values.length < 2) return values[0] ?? 'string(null)';
  return cases(values.map((value) => [`${value} not in ('', 'null')`, value]));
}

function textOf(
  json: string,
  { column, keepsSpace }: Field,
  { match }: MatchedLayout,
  { group }: Plan,
): string {
  const path = match.paths.get(column);
  const mayBeThousands = isNumeric(column.type) && group.decimal !== '.';
  const bare = mayBeThousands ? exactNumber(`concat(${json}, '${MARKS.number}')`, column.type, group) : json;
  const text = cases([
    [`startswith(${json}, '"')`, unquote(json)],
    [`${json} not in ('', 'null')`, bare],
  ]);
  const found = path ? textAtPath(json, path, column.type, group) : text;
  return keepsSpace ? found : `trim(${found})`;
}

function unquote(json: string): string {
  const parsed = `from_json(concat('[', ${json}, ']'), 'array<string>')[0]`;
  // As bytes, since `substr` on text first counts all its characters.
  const inner = `string(substr(binary(${json}), 2, octet_length(${json}) - 2))`;
  return `if(contains(${json}, '\\\\'), ${parsed}, ${inner})`;
}

/** The record as an object again, to be shown as a reject. */
function asObject(keys: readonly string[]): string {
  const labels = keys.map((key) => quoteString(`${JSON.stringify(key)}:`));
  const members = `zip_with(array(${labels.join(', ')}), ${FIELDS}, (_label, _json) -> concat(_label, nullif(_json, '')))`;
  return `concat('{', array_join(${members}, ','), '}')`;
}
