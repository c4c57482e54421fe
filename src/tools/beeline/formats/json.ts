import { distinctNames } from '../../../clients/hive/distinct-names.js';
import type { ResultColumn } from '../../../clients/hive/session.js';
import { isNumericType } from '../../../sql/numeric-type.js';
import { cellText, type CellText } from '../java/cell-text.js';
import { rowTemplate, type Format, type Printer } from './format.js';

/** One document: `{"resultset":[...]}`. */
export const json: Format = (columns) => {
  const objects = objectsOf(columns, ',');
  let comma = '';
  return {
    head: '{"resultset":[',
    rows(batch) {
      const text = comma + objects(batch).slice(0, -1);
      comma = ',';
      return text;
    },
    end: () => ']}\n',
  };
};

/** One object to a line. */
export const jsonFile: Format = (columns) => ({ head: '', rows: objectsOf(columns, '\n'), end: () => '' });

function objectsOf(columns: ResultColumn[], after: string): Printer['rows'] {
  const keys = distinctNames(columns.map(({ name }) => name)).map(
    (name, index) => `${index > 0 ? ',' : '{'}${JSON.stringify(name)}:`,
  );
  return rowTemplate(keys, columns.map(jsonText), `}${after}`);
}

function jsonText(column: ResultColumn): CellText {
  const text = cellText(column, { nullText: 'null' });
  const isBare = isNumericType(column.type) || column.type === 'boolean';
  return (value) => {
    if (value instanceof Uint8Array) return `"${Buffer.from(value).toString('base64')}"`;
    // JSON has no NaN or Infinity.
    const bare = value === null || (typeof value === 'number' ? Number.isFinite(value) : isBare);
    return bare ? text(value) : JSON.stringify(text(value));
  };
}
