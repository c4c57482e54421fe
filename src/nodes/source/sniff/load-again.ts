// Some keys of a source decide what is landed, so an edit to one cannot be applied to the landed text.
import type { Source } from '../spec/source-spec.js';
import { contradictionsOf } from './conventions.js';
import { quoteFor } from './dialects.js';
import { declaredHeaders } from './sniff.js';
import type { Declared as Flags, Evidence, TextFormat } from './text-format.js';

/** The keys that have a say in a format that is not delimited text. */
const KEYS_OF = { json: ['encoding'], xlsx: ['header', 'columns', 'layouts', 'skip_footer', 'sheet'] };

/** The keys that the source now sets otherwise than this part was landed with, where that could change its rows. */
export function keysEditedSince(part: TextFormat, source: Source): string[] {
  if ('binary' in part && part.binary) return [];
  const edited = {
    delimiter: source.delimiter !== undefined && source.delimiter !== part.separator,
    quote: isQuoteEdited(part, source),
    escape:
      (source.escape === 'backslash') !== Boolean(part.escaped) ||
      (source.escape === 'none' && part.backslash),
    header: isHeaderEdited(part, source),
    columns: isOrderEdited(part, source),
    layouts: isLayoutEdited(part, source),
    skip_footer: isFooterEdited(part, source),
    verbatim: isVerbatimEdited(part, source),
    encoding: isEncodingEdited(part, source),
    sheet: isSheetEdited(part, source),
  };
  const keys = Object.entries(edited).flatMap(([key, isEdited]) => (isEdited ? [key] : []));
  return keys.filter((key) => part.format === undefined || KEYS_OF[part.format].includes(key));
}

/** The flags of the load that landed it. An older part shows one by keeping a value that was unclear without it. */
function flagsOf({ evidence, landedWith }: Pick<TextFormat, 'evidence' | 'landedWith'>): Flags {
  const isFlag = (basis: Evidence['datesBasis'], unclear: string | undefined): boolean =>
    landedWith ? basis === 'flag' : unclear !== undefined;
  return {
    dates: isFlag(evidence.datesBasis, evidence.unclearDate) ? evidence.dates : undefined,
    decimal: isFlag(evidence.decimalBasis, evidence.unclearNumber) ? evidence.decimal : undefined,
    encoding: landedWith?.encodingFlag,
  };
}

/** The flags to read a file with again, if some part of it was landed before an edit: those given, then its own. */
export function flagsToLoadAgain(
  parts: readonly TextFormat[],
  source: Source,
  given: Flags,
): Flags | undefined {
  const edited = parts.find((part) => keysEditedSince(part, source).length > 0);
  if (!edited) return undefined;
  const { dates, decimal, encoding } = flagsOf(edited);
  return {
    dates: given.dates ?? dates,
    decimal: given.decimal ?? decimal,
    encoding: given.encoding ?? encoding,
  };
}

/** Whether a new reading of the same content takes the place of the one that was landed. */
export function supersedes(fresh: TextFormat, landed: TextFormat, source: Source): boolean {
  if (keysEditedSince(landed, source).length > 0) return true;
  const flags = flagsOf(fresh);
  if (!Object.values(flags).some(Boolean)) return false;
  if (flags.encoding !== undefined && !landed.landedWith && isInOtherEncoding(landed, source)) return true;
  const differs = (['dates', 'decimal', 'encoding'] as const).some(
    (key) => fresh.evidence[key] !== landed.evidence[key],
  );
  // The same values under a flag are another reading where the source would overrule them.
  return (
    differs ||
    contradictionsOf(landed.evidence, source).length > contradictionsOf(fresh.evidence, source).length
  );
}

function isQuoteEdited(part: TextFormat, source: Source): boolean {
  const quote = quoteFor(part.separator, source);
  return quote !== part.quote && (quote !== 'none' || part.quoted);
}

function isHeaderEdited({ landedWith, header }: TextFormat, source: Source): boolean {
  if (landedWith === undefined)
    return source.header === false && !Object.values(source.layouts).some((layout) => begins(layout, header));
  if (!landedWith.headerless) return source.header === false;
  return landedWith.layout === undefined ? source.header !== false : source.header === true;
}

/** Columns that were added at the end are simply missing from the earlier files. */
function isOrderEdited({ landedWith, header }: TextFormat, source: Source): boolean {
  const isByOrder =
    landedWith?.headerless === true && landedWith.layout === undefined && source.header === false;
  return isByOrder && !declaredHeaders(source).some((names) => begins(names, header));
}

function isLayoutEdited({ landedWith, header }: TextFormat, { layouts }: Source): boolean {
  const layout = landedWith?.layout === undefined ? undefined : layouts[landedWith.layout];
  return layout !== undefined && !Object.values(layouts).some((names) => begins(names, header));
}

function isFooterEdited({ landedWith }: TextFormat, { skip_footer }: Source): boolean {
  if (skip_footer === landedWith?.skipFooter) return false;
  return (skip_footer ?? 0) !== (landedWith?.footerLines ?? 0);
}

/** What was skipped beside the header may have been a row. */
function isVerbatimEdited(part: TextFormat & { skipped?: number }, { verbatim = false }: Source): boolean {
  const { landedWith, skipped = 0 } = part;
  return verbatim && !landedWith?.verbatim && skipped > (landedWith?.headerless ? 0 : 1);
}

function isSheetEdited({ landedWith }: TextFormat, { sheet }: Source): boolean {
  if (landedWith?.sheet === undefined || sheet === landedWith.sheetKey) return false;
  return sheet?.toLowerCase() !== landedWith.sheet.toLowerCase();
}

function isEncodingEdited(part: TextFormat, source: Source): boolean {
  const { evidence, landedWith } = part;
  // An older part does not say whether a flag named its encoding. Any but the assumed one was named somewhere.
  const isFlag = landedWith ? landedWith.encodingFlag !== undefined : evidence.encoding !== 'windows-1252';
  return !isFlag && isInOtherEncoding(part, source);
}

/** Whether it was read in another code page than the one that the source names. */
export function isInOtherEncoding({ evidence }: TextFormat, source: Source): boolean {
  const used = evidence.encoding;
  if (source.encoding === undefined || used === undefined || /^utf-(16|32)/.test(used)) return false;
  return codePage(used) !== codePage(source.encoding);
}

function codePage(name: string): string {
  return name.toLowerCase().replace(/^(windows|win|cp)|[^a-z\d]/g, '');
}

function begins(names: readonly string[], start: readonly string[]): boolean {
  return start.every((name, at) => name === names[at]);
}
