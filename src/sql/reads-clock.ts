import { isSignificant, keywordOf, type Token } from './tokenize.js';

const CLOCK_WORDS = new Set(['current_date', 'current_timestamp', 'localtimestamp']);
const CLOCK_CALLS = new Set(['now', 'curdate', 'unix_timestamp']);
/** Spark reads these as dates wherever it casts them to one. A day may be followed by a time zone. */
const CLOCK_TEXT = /^r?['"]\s*(now|(today|yesterday|tomorrow)(\s+(UTC|GMT|Z|[+-]\d\S*|\w+\/\S+))?)\s*['"]$/i;
const TIME_TYPE = /^(date|timestamp(_[ln]tz)?)$/;
const TIME_FUNCTION = new RegExp(
  `^(${[
    '(try_)?(to_)?(date|timestamp(_[ln]tz)?)|date_?(add|diff)|date_(sub|format|trunc|part)|timestamp(add|diff)',
    'add_months|months_between|(last|next)_day|trunc|year|quarter|month|day|dayof\\w+|week(day|ofyear)',
    'hour|minute|second|extract|(from|to)_utc_timestamp',
  ].join('|')})$`,
);

/** The first token that makes a query's result depend on when it runs. Fill in its variables first. */
export function clockToken(all: readonly Token[]): Token | undefined {
  const tokens = all.filter(isSignificant);
  return tokens.find((token, at) =>
    isClockText(token) ? isUsedAsTime(tokens, at) : isClockCall(tokens, at),
  );
}

/** Text such as `'today'` that is tested for equality. It reads the clock if the other side is a date. */
export function possibleClockToken(all: readonly Token[]): Token | undefined {
  const tokens = all.filter(isSignificant);
  return tokens.find((token, at) => {
    if (!isClockText(token)) return false;
    const isCompared = tokens[at - 1]?.text === '=' || tokens[at + 1]?.text === '=';
    return isCompared || enclosingCall(tokens, at) === 'in';
  });
}

function isClockText({ kind, text }: Token): boolean {
  return kind === 'string' && CLOCK_TEXT.test(text);
}

function isClockCall(tokens: readonly Token[], at: number): boolean {
  const near = (distance: number): string => keywordOf(tokens[at + distance]);
  if (near(-1) === '.') return false;
  return CLOCK_WORDS.has(near(0)) || (CLOCK_CALLS.has(near(0)) && near(1) === '(' && near(2) === ')');
}

function isUsedAsTime(tokens: readonly Token[], at: number): boolean {
  const near = (distance: number): string => keywordOf(tokens[at + distance]);
  const before = `${near(-2)} ${near(-1)}`;
  const after = [1, 2, 3, 4].map(near).join(' ');
  const isLiteral = TIME_TYPE.test(near(-1));
  const isCast = /^(\) )*(as|: :) (date|timestamp(_[ln]tz)?)\b/.test(after);
  const isOrdered = /([<>] =|(?<!<) >| <| between)$/.test(before) || /^(<(?! >)|>|between)/.test(after);
  const endsRange = near(-1) === 'and' && near(-3) === 'between';
  const isShifted = /^[+-] interval/.test(after);
  return isLiteral || isCast || isOrdered || endsRange || isShifted || TIME_FUNCTION.test(callOf(tokens, at));
}

/** The function of which the token is a whole argument, or else nothing. */
function callOf(tokens: readonly Token[], at: number): string {
  const isWhole = ['(', ',', 'from'].includes(keywordOf(tokens[at - 1]));
  return isWhole ? enclosingCall(tokens, at) : '';
}

/** The word before the bracket that the token stands in. */
function enclosingCall(tokens: readonly Token[], start: number): string {
  let depth = 0;
  for (let at = start - 1; at > 0; at--) {
    const symbol = keywordOf(tokens[at]);
    if (symbol === ')') depth++;
    if (symbol === '(' && depth-- === 0) return keywordOf(tokens[at - 1]);
  }
  return '';
}
