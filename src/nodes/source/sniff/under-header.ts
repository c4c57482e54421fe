// Lines that stand between a header and its rows.
import { looksLike } from '../spec/spellings.js';
import { isWhole, type TableShape } from './table-shape.js';

const MEASURES = [
  '[kMGTcmµμnd]?(?:g|m|s|l|L|W|Wh|V|A|J|N|Pa|Hz|B|t|mol|bar)',
  'hPa|ha|h|hrs?|hours?|min|minutes?|sec|seconds?|d|days?|weeks?|months?|y|yr|years?',
  'in|ft|yd|mi|miles?|lbs?|oz|gal|mph|kph|rpm|psi|ppm|ppb|dB|kcal|K|deg(?:rees)?|°[CF]?|℃|℉|%|‰',
  'pcs?|pieces?|[Uu]nits?|each|count|percent|thousands?|millions?|Stk|Stück|円|千円|元|원|個|件|人',
].join('|');
const MEASURE = String.raw`(?:${MEASURES}|[kM]?\p{Sc}[kmM]?)[23²³]?`;
const UNIT = new RegExp(String.raw`^${MEASURE}(?: ?[/·] ?${MEASURE})*\.?$`, 'u');
const BRACKETED = /^[([（](?!\P{L}*\d\P{L}*$).*[)\]）]$/u;
const FORMAT = /^(?:[ymdhsjt]{1,4}(?:[-/.: ][ymdhsjt]{1,4})+|yyyymmdd|text|string|number|date|UTC|-)$/i;

/** A line such as `----,----` or `+---+---+`, which database shells and Markdown draw, or a code fence. */
export function isRuler(line: string, { header, dialect }: TableShape): boolean {
  const drawn = line.replaceAll(dialect.separator, '');
  return header.length > 1 && /^[-=+|:`\s]+$/.test(drawn) && /---|===|```/.test(drawn);
}

/** A line such as `,kg,EUR` or `,(m),[%]`, where a row would have numbers. */
export function isUnitsRow(fields: readonly string[], shape: TableShape): boolean {
  const cannotBeRow = [...shape.match.fields].some(([column, at]) => {
    const value = fields[at];
    return value && value !== '-' && !looksLike(column, value);
  });
  return cannotBeRow && isWhole(fields, shape) && fields.filter(Boolean).every(isUnit);
}

function isUnit(text: string): boolean {
  return (
    [UNIT, BRACKETED, FORMAT].some((pattern) => pattern.test(text)) ||
    Intl.supportedValuesOf('currency').includes(text)
  );
}
