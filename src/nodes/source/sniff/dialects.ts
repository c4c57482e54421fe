import type { Source } from '../spec/source-spec.js';
import type { Dialect } from './read-record.js';

type Marks = Pick<Source, 'delimiter' | 'quote' | 'escape'>;

const HIVE_SEPARATOR = '\x01';
const SEPARATORS = [',', ';', '\t', '|', ' '];

/** The ways in which a file that begins with this text may be cut into fields. What the source declares is in each. */
export function dialectsOf(text: string, source: Marks): Dialect[] {
  const escaped = source.escape === 'backslash' || undefined;
  return separatorsOf(text, source).map((separator) => {
    const quote = quoteFor(separator, source);
    const backslash = source.escape === undefined && quote === undefined && escapesQuotes(text);
    return { separator, quote, backslash, escaped };
  });
}

/** As a `Dialect` has it. Hive never quotes. */
export function quoteFor(separator: string, { quote }: Marks): string | undefined {
  if (quote === undefined) return separator === HIVE_SEPARATOR ? 'none' : undefined;
  return quote === '"' ? undefined : quote;
}

function separatorsOf(text: string, { delimiter }: Marks): string[] {
  if (delimiter !== undefined) return [delimiter];
  const isHive = /^[^\r\n]*/.exec(text)?.[0].includes(HIVE_SEPARATOR);
  return isHive ? [HIVE_SEPARATOR, ...SEPARATORS] : SEPARATORS;
}

/** R writes a quote within quotes as `\"`. */
function escapesQuotes(text: string): boolean {
  return /\\"[^,;\t|\r\n"]/.test(text) && !/[^,;\t|\r\n"\\ ]""[^,;\t|\r\n"]/.test(text);
}
