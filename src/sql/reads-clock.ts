import { isSignificant, keywordOf, type Token } from './tokenize.js';

const CLOCK_WORDS = new Set(['current_date', 'current_timestamp', 'localtimestamp']);
const CLOCK_CALLS = new Set(['now', 'curdate', 'unix_timestamp']);
const CLOCK_TEXT = /^.\s*(now|today|yesterday|tomorrow)\s*.$/i;
const TIME_TYPE = /^(to_)?(date|timestamp(_[ln]tz)?)$/;

/** The first token that makes a query's result depend on when it runs. */
export function clockToken(all: readonly Token[]): Token | undefined {
  const tokens = all.filter(isSignificant);
  return tokens.find((token, at) => {
    const word = (offset: number): string => keywordOf(tokens[at + offset]);
    if (token.kind === 'string') {
      // date 'today', date('today') and cast('today' as date)
      const type = word(1) === 'as' ? word(2) : word(-1) === '(' ? word(-2) : word(-1);
      return CLOCK_TEXT.test(token.text) && TIME_TYPE.test(type);
    }
    if (word(-1) === '.') return false;
    return CLOCK_WORDS.has(word(0)) || (CLOCK_CALLS.has(word(0)) && word(1) === '(' && word(2) === ')');
  });
}
