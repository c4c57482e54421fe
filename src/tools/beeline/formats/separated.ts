import { valuesOf } from '../../../clients/hive/decode.js';
import type { ResultColumn } from '../../../clients/hive/session.js';
import { encodeTexts } from '../../../clients/hive/text-cells.js';
import { isShownAsSent, type CellText } from '../java/cell-text.js';
import { cellTexts, nullTextOf, rowTemplate, type Format, type Printer } from './format.js';
import { joinCells, type Dialect } from './join-cells.js';

/**
 * csv2, tsv2 and dsv, quoted as in RFC 4180. Outside csv2 a quote inside a field needs no quoting, so that
 * `{1:"a"}` reaches `cut` as it does from beeline.
 */
export function separated(separator: string): Format {
  const code = separator.charCodeAt(0).toString(16).padStart(4, '0');
  const special = new RegExp(`[\\u${code}\\r\\n]|${separator === ',' ? '' : '^'}"`);
  const quote = (text: string): string => (special.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return (columns, settings) => {
    const texts = cellTexts(columns, settings);
    const cells = texts.map(
      (text): CellText =>
        (value) =>
          quote(text(value)),
    );
    const dialect = { separator, quote, nullText: nullTextOf(settings) };
    const isOneByte = Buffer.byteLength(separator) === 1;
    return {
      head: settings.showHeader ? `${columns.map(({ name }) => quote(name)).join(separator)}\n` : '',
      rows: rowTemplate(
        columns.map((_, index) => (index > 0 ? separator : '')),
        cells,
        '\n',
      ),
      columns: isOneByte ? fromBytes(columns, texts, dialect) : undefined,
      end: () => '',
    };
  };
}

function fromBytes(columns: ResultColumn[], texts: CellText[], dialect: Dialect): Printer['columns'] {
  const asSent = columns.map(isShownAsSent);
  return (batch) => {
    const shown = batch.cells.map((cells, index) =>
      asSent[index] && !Array.isArray(cells)
        ? cells
        : encodeTexts(valuesOf(cells).map(texts[index] as CellText)),
    );
    return joinCells(shown, batch.rows, dialect);
  };
}

/** The deprecated csv and tsv: every field between single quotes, and nothing escaped. */
export function singleQuoted(separator: string): Format {
  const between = `'${separator}'`;
  return (columns, settings) => ({
    head: settings.showHeader ? `'${columns.map(({ name }) => name).join(between)}'\n` : '',
    rows: rowTemplate(
      columns.map((_, index) => (index > 0 ? between : "'")),
      cellTexts(columns, settings),
      "'\n",
    ),
    end: () => '',
  });
}
