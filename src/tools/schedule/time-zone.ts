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

export function isTimeZone(name: string): boolean {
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
  const format = formatIn(timeZone);
  return (time) => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(time)) ?? [];
    return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE;
  };
}

function formatIn(timeZone: string): Intl.DateTimeFormat {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  return format;
}
