import { isNumericType } from '../../../sql/numeric-type.js';
import type { CellText } from '../java/cell-text.js';
import { cellTexts, rowTemplate, type Format } from './format.js';

/**
 * csv2, tsv2 and dsv, quoted as in RFC 4180. Outside csv2 a quote inside a field needs no quoting, so that
 * `{1:"a"}` reaches `cut` as it does from beeline.
 */
export function separated(separator: string): Format {
  const code = separator.charCodeAt(0).toString(16).padStart(4, '0');
  const special = new RegExp(`[\\u${code}\\r\\n]|${separator === ',' ? '' : '^'}"`);
  const quote = (text: string): string => (special.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return (columns, settings) => {
    const numbersAreSafe = settings.numberFormat === 'default' && !/[\w.+-]/.test(separator);
    const isSafe = columns.map((column) => numbersAreSafe && isNumericType(column.type));
    const cells = cellTexts(columns, settings).map((text, index): CellText =>
      isSafe[index] ? text : (value) => quote(text(value)),
    );
    return {
      head: settings.showHeader ? `${columns.map(({ name }) => quote(name)).join(separator)}\n` : '',
      rows: rowTemplate(
        columns.map((_, index) => (index > 0 ? separator : '')),
        cells,
        '\n',
      ),
      end: () => '',
    };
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
