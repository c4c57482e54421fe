import { columnOf, type Dataset } from './dataset.js';
import { formatValue } from './format-value.js';
import { Markup, markup, type Content } from './markup.js';
import type { ColumnStyles, Wording } from './report-schema.js';
import { parseTemplate, type Placeholder } from './template.js';

export interface Words {
  /** For a terminal. */
  text: string;
  /** A blank line has become a pair of line breaks. */
  markup: Markup;
}

/** The sentences that apply to the first row, with its values. */
export function fillWording(wording: Wording, data: Dataset, styles: ColumnStyles): Words {
  const template = wording
    .filter((sentence) => applies(sentence, data))
    .map(({ say }) => say)
    .join(' ');
  return fillTemplate(template, data, styles);
}

export function fillTemplate(template: string, data: Dataset, styles: ColumnStyles): Words {
  const valueOf = (placeholder: Placeholder): string => placeholderText(placeholder, data, styles);
  const text = parseTemplate(template.trim())
    .map((part) => (typeof part === 'string' ? part.replace(/\*\*|`/g, '') : valueOf(part)))
    .join('');
  // Data must not send escape sequences to a terminal.
  return {
    text: text.replace(/[\s\p{Cc}]+/gu, ' '),
    markup: inlineMarkup(template, (slot) => keepSign(valueOf(slot))),
  };
}

/** A browser would break a line between the sign and the rest of `−$5`. */
function keepSign(text: string): Content {
  return /^[−+]\S+$/.test(text) ? markup`<span class="signed">${text}</span>` : text;
}

export function applies({ when, unless }: Wording[number], data: Dataset): boolean {
  const isSet = (name: string): boolean => (data.rows[0]?.[columnOf(data, name).name] ?? false) !== false;
  return when.every(isSet) && !unless.some(isSet);
}

export function placeholderText(
  { column, format }: Placeholder,
  data: Dataset,
  styles: ColumnStyles,
): string {
  return formatValue(data.rows[0]?.[column], columnOf(data, column), format ?? styles[column]?.format);
}

/** The author's words as HTML. Emphasis is found before the values go in, so a value can never add any. */
export function inlineMarkup(template: string, valueOf?: (placeholder: Placeholder) => Content): Markup {
  const words = (text: string): Content =>
    valueOf ? parseTemplate(text).map((part) => (typeof part === 'string' ? part : valueOf(part))) : text;
  const pieces = template
    .trim()
    .split(/(\*\*[^*]+\*\*|`[^`]+`|\n\s*\n)/)
    .map((piece, index) => {
      if (index % 2 === 0) return words(piece);
      if (piece.startsWith('*')) return markup`<strong>${words(piece.slice(2, -2))}</strong>`;
      return piece.startsWith('`')
        ? markup`<code>${words(piece.slice(1, -1))}</code>`
        : new Markup('<br><br>');
    });
  return markup`${pieces}`;
}

/** The columns that only decide which sentences apply. */
export function conditionColumns(wording: Wording = []): string[] {
  return wording.flatMap(({ when, unless }) => [...when, ...unless]);
}
