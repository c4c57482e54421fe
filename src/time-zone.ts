const MINUTE = 6e4;

/** The IANA names that have three letters. Node also takes Java's old abbreviations, which have three too. */
const SHORT_NAMES = [
  'CET',
  'EET',
  'EST',
  'GMT',
  'HST',
  'MET',
  'MST',
  'PRC',
  'ROC',
  'ROK',
  'UCT',
  'UTC',
  'WET',
];

/** What else people mean by an abbreviation. */
const OTHER_MEANINGS: Readonly<Record<string, string>> = {
  AST: 'America/Halifax',
  BST: 'Europe/London',
  CST: 'Asia/Shanghai',
  ECT: 'America/Guayaquil',
  IST: 'Europe/Dublin',
  NST: 'America/St_Johns',
  PST: 'Asia/Manila',
  SST: 'Asia/Singapore',
};

const formats = new Map<string, Intl.DateTimeFormat>();

const FIXED_OFFSET = /^(?:UTC|GMT|UT)?([+-])(\d\d?)(?::?(\d\d))?$/;

/** An IANA name, or an offset such as `+08:00` or `GMT+8`. */
export function isTimeZone(name: string): boolean {
  if (FIXED_OFFSET.test(name)) return true;
  try {
    formatIn(name);
    return true;
  } catch {
    return false;
  }
}

/** For a time zone that is an abbreviation: how it is taken, and what to write. */
export function whyAmbiguous(timeZone: string): string | undefined {
  const letters = timeZone.toUpperCase();
  if (!/^[A-Z]{3}$/.test(letters) || SHORT_NAMES.includes(letters)) return undefined;
  const taken = formatIn(timeZone).resolvedOptions().timeZone;
  const other = OTHER_MEANINGS[letters];
  const example = other === undefined ? '' : `, such as ${other}`;
  return `${timeZone} is an abbreviation and no IANA name, and it is taken as ${taken}. Write that, or the full name of the zone that you mean${example}.`;
}

/** Local time minus UTC in milliseconds, at any moment. */
export function offsetsOf(timeZone: string): (time: number) => number {
  const fixed = timeZone === 'UTC' ? 0 : parseOffset(timeZone);
  if (fixed !== undefined) return () => fixed;
  const format = formatIn(timeZone);
  return (time) => parseOffset(/GMT[+-]\d\d:\d\d/.exec(format.format(time))?.[0] ?? '') ?? 0;
}

function parseOffset(text: string): number | undefined {
  const [, sign, hours, minutes = 0] = FIXED_OFFSET.exec(text) ?? [];
  if (sign === undefined) return undefined;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE;
}

function formatIn(timeZone: string): Intl.DateTimeFormat {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  return format;
}
