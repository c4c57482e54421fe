import type { ResultColumn, Value } from '../../../clients/hive/session.js';
import { isNumericType } from '../../../sql/numeric-type.js';
import { counted, formatCount } from '../../../wording.js';
import { firstRows, type Dataset } from '../dataset.js';
import { formatValue, labelOf } from '../format-value.js';
import { markup, type Markup } from '../markup.js';
import type { ColumnStyles } from '../report-schema.js';

const DEFAULT_ROWS = 200;
/** A longer cell may break anywhere, so that it cannot push the other columns out of sight. */
const LONG_TEXT = 24;

/** The page's script makes it sortable and adds the download. */
export function renderTable(all: Dataset, styles: ColumnStyles, limit = DEFAULT_ROWS): Markup {
  const { columns, rows, isCut } = firstRows(all, limit);
  const head = columns.map(
    (column) =>
      markup`<th${isNumericType(column.type) && markup` class="n"`}>${labelOf(column.name, styles)}</th>`,
  );
  const body = rows.map(
    (row) => markup`<tr>${columns.map((column) => cell(row[column.name] ?? null, column, styles))}</tr>`,
  );
  const total = all.isCut ? '' : ` of ${formatCount(all.rows.length)}`;
  return markup`<div class="table"><div class="scroll" tabindex="0">
    <table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>
    </div>${isCut && markup`<span class="cut">The first ${counted(rows.length, 'row')}${total}.</span>`}</div>`;
}

function cell(value: Value, column: ResultColumn, styles: ColumnStyles): Markup {
  const text = formatValue(value, column, styles[column.name]?.format);
  if (!isNumericType(column.type) && value !== null)
    return markup`<td${text.length > LONG_TEXT && markup` class="long"`}>${text}</td>`;
  // Sorting and the CSV use the exact value, not the rounded one.
  return markup`<td${isNumericType(column.type) && markup` class="n"`} data-value="${String(value ?? '')}">${text}</td>`;
}
