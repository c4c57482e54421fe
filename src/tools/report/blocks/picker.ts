import type { ResultColumn, Value } from '../../../clients/hive/session.js';
import { isNumericType } from '../../../sql/numeric-type.js';
import { counted } from '../../../wording.js';
import type { PickerData, PickerValue } from '../browser/picker.js';
import { columnOf, isInteger, withoutColumns, type Dataset, type Row } from '../dataset.js';
import { formatValue, labelOf } from '../format-value.js';
import { jsonScript, markup, type Content, type Markup } from '../markup.js';
import type { BlockOf, ColumnStyles } from '../report-schema.js';
import { applies, conditionColumns, inlineMarkup, placeholderText } from '../wording.js';
import { frame } from './figure.js';
import { renderTable } from './table.js';

export const MAX_PICKER_ROWS = 30_000;

/** The first choice is rendered here, so it shows where scripts do not run. The page's script does the rest. */
export function renderPicker(
  block: BlockOf<'picker'>,
  data: Dataset,
  given: ColumnStyles,
  badges: Content,
): Markup {
  const quantity = block.quantity?.default ?? 1;
  const totals = Object.entries(block.totals).map(([name, of]) => ({ name, of: columnOf(data, of).name }));
  const columns = [
    ...data.columns.flatMap((column) => [
      column,
      ...totals.filter(({ of }) => of === column.name).map(({ name }) => ({ name, type: 'double' })),
    ]),
    { name: 'quantity', type: 'int' },
  ];
  const styles = withFormats(columns, given, block.totals);
  const choices = block.choose.map((name) => columnOf(data, name));
  const keyOf = (row: Row | undefined): string[] =>
    choices.map((column) => formatValue(row?.[column.name], column));

  const firstKey = keyOf(data.rows[0]);
  const rows = data.rows
    .filter((row) => keyOf(row).every((text, index) => text === firstKey[index]))
    .map((row) => {
      const products = totals.map(({ name, of }) => [
        name,
        row[of] === null ? null : Number(row[of]) * quantity,
      ]);
      return { ...row, quantity, ...(Object.fromEntries(products) as Row) };
    });
  const first = { columns, rows };
  const shown = withoutColumns(first, [...block.choose, ...conditionColumns(block.note), 'quantity']);

  const payload: PickerData = {
    columns: data.columns.map(({ name }) => name),
    choose: block.choose,
    totals: block.totals,
    shown: shown.columns.map(({ name }) => name),
    formats: Object.fromEntries(
      columns
        .filter(({ type }) => isNumericType(type))
        .map(({ name }) => [name, styles[name]?.format ?? ',']),
    ),
    rows: data.rows.map((row) =>
      data.columns.map((column) =>
        choices.includes(column) ? formatValue(row[column.name], column) : toJson(row[column.name], column),
      ),
    ),
  };
  const menus = choices.map(
    ({ name }, index) =>
      markup`<label>${labelOf(name, styles)}<select><option>${firstKey[index]}</option></select></label>`,
  );
  const amount =
    block.quantity &&
    markup`<label>${block.quantity.label}<input type="number" min="1" step="1" required value="${quantity}"></label>`;
  const body = markup`<form autocomplete="off">${menus}${amount}</form>
    <p class="verdict" aria-live="polite">${verdict(block, first, styles)}</p>${renderTable(shown, styles)}
    ${data.isCut && markup`<p class="cut">Only the first ${counted(data.rows.length, 'row')} can be picked from.</p>`}
    ${jsonScript(payload)}`;
  return frame({ title: block.picker, badges }, body, 'wide picker');
}

/** Every sentence is in the page, with a slot for each value. */
function verdict({ note = [] }: BlockOf<'picker'>, first: Dataset, styles: ColumnStyles): Content {
  return note.map((sentence) => {
    conditionColumns([sentence]).forEach((name) => columnOf(first, name));
    const words = inlineMarkup(sentence.say, (slot) => {
      const text = placeholderText(slot, first, styles);
      return markup`<span data-column="${slot.column}" data-format="${slot.format}">${text}</span>`;
    });
    const conditions = JSON.stringify([sentence.when, sentence.unless]);
    return markup`<span data-conditions="${conditions}"${!applies(sentence, first) && ' hidden'}>${words} </span>`;
  });
}

/** The browser formats these numbers, so each needs a specifier. A total takes that of what it multiplies. */
function withFormats(
  columns: ResultColumn[],
  styles: ColumnStyles,
  totals: Record<string, string>,
): ColumnStyles {
  const entries = columns
    .filter(({ type }) => isNumericType(type))
    .map((column) => {
      const style = styles[column.name];
      const format =
        style?.format ?? styles[totals[column.name] ?? '']?.format ?? (isInteger(column) ? ',' : ',.2f');
      return [column.name, { ...style, format }] as const;
    });
  return { ...styles, ...Object.fromEntries(entries) };
}

function toJson(value: Value | undefined, column: ResultColumn): PickerValue {
  if (value === null || value === undefined || typeof value === 'boolean') return value ?? null;
  return isNumericType(column.type) ? Number(value) : formatValue(value, column);
}
