import { grainOf, type Grain } from '../../periods.js';

const NEEDED: Readonly<Record<Grain, string>> = { month: 'Ym', day: 'Ymd', hour: 'YmdH' };
const DEFAULTS: Readonly<Record<Grain, string>> = { month: '%Y-%m', day: '%Y-%m-%d', hour: '%Y-%m-%dT%H' };

/** Such as `dt=%Y-%m-%d`: the period as Farehouse writes it everywhere. */
export function defaultPattern(by: string, every: Grain): string {
  return `${by}=${DEFAULTS[every]}`;
}

/** What is wrong with a `partition.path`, if anything is. */
export function faultOfPattern(pattern: string, every: Grain): string | undefined {
  if (pattern.split('/').some((step) => ['', '.', '..'].includes(step)))
    return 'expected folder names below the location, such as year=%Y/month=%m/day=%d';
  const used = [...pattern.matchAll(/%(.?)/g)]
    .map(([, letter = '']) => letter)
    .filter((letter) => letter !== '%');
  const needed = [...NEEDED[every]];
  const listed = needed.map((letter) => `%${letter}`).join(', ');
  const extra = used.find((letter) => !needed.includes(letter));
  if (extra !== undefined) return `%${extra} is not known here. With \`every: ${every}\` it takes ${listed}`;
  const absent = needed.find((letter) => !used.includes(letter));
  return absent && `it lacks %${absent}. With \`every: ${every}\` it needs ${listed}`;
}

/** Tells periods from the names of folders, or of a table's partitions. */
export class FolderPattern {
  private readonly steps: RegExp[];
  private readonly whole: RegExp;
  private readonly letters: string[];

  constructor(
    pattern: string,
    private readonly every: Grain,
  ) {
    this.steps = pattern.split('/').map(toRegExp);
    this.whole = toRegExp(pattern);
    this.letters = [...pattern.matchAll(/%(.)/g)].flatMap(([, letter = '%']) =>
      letter === '%' ? [] : letter,
    );
  }

  /** How many folders deep a period lies. */
  get depth(): number {
    return this.steps.length;
  }

  fitsAt(level: number, name: string): boolean {
    return this.steps[level]?.test(unescape(name)) ?? false;
  }

  /** The label of the period that a path names, if it names a real one. */
  labelOf(path: string): string | undefined {
    const numbers = this.whole.exec(unescape(path))?.slice(1);
    if (!numbers) return undefined;
    const parts = new Map<string, string>();
    for (const [at, letter] of this.letters.entries()) {
      const value = String(numbers[at]).padStart(2, '0');
      if ((parts.get(letter) ?? value) !== value) return undefined;
      parts.set(letter, value);
    }
    const label = DEFAULTS[this.every].replace(/%(.)/g, (_, letter: string) => String(parts.get(letter)));
    return grainOf(label) === this.every ? label : undefined;
  }
}

/** A number may lack its leading zero, unless it touches another. */
function toRegExp(pattern: string): RegExp {
  const parts = pattern.match(/%.|[^%]+/g) ?? [];
  const isNumber = (part = ''): boolean => /^%[^%]/.test(part);
  const sources = parts.map((part, at) => {
    if (part === '%Y') return '(\\d{4})';
    if (!isNumber(part)) return part.replace('%%', '%').replace(/[^\w ]/g, '\\$&');
    return isNumber(parts[at - 1]) || isNumber(parts[at + 1]) ? '(\\d{2})' : '(\\d{1,2})';
  });
  return new RegExp(`^${sources.join('')}$`);
}

/** Hive writes a colon in a folder's name as `%3A`. */
function unescape(path: string): string {
  return path.replace(/%(3A|20)/gi, decodeURIComponent);
}
