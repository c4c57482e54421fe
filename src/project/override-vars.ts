import { parse } from 'yaml';
import { UsageError } from '../errors.js';
import type { Literal } from '../sql/quote.js';
import type { Vars, VarValue } from './variables.js';

/** Applies `--var k=v` arguments, or values that a program gives. */
export function overrideVars(declared: Vars, overrides: readonly string[] | Vars = []): Vars {
  if (!Array.isArray(overrides)) return { ...declared, ...(overrides as Vars) };
  const entries = (overrides as readonly string[]).map((argument): [string, VarValue] => {
    const [, name, text] = /^(\w+)=([^]*)$/.exec(argument) ?? [];
    if (name === undefined || text === undefined)
      throw new UsageError(`--var takes name=value, not \`${argument}\`.`);
    return [name, parseValue(name, text, declared[name])];
  });
  return { ...declared, ...Object.fromEntries(entries) };
}

/** A value takes the shape that farehouse.yaml gives the variable, so `zip=01234` stays text if it is text there. */
function parseValue(name: string, text: string, declared: VarValue | undefined): VarValue {
  if (typeof declared === 'string') return text;
  if (/^\[[^]*\]$/.test(text)) return parseList(name, text);
  if (Array.isArray(declared)) return text.split(',').map((item) => parseScalar(item.trim(), declared[0]));
  const value = parseScalar(text, declared);
  if (typeof declared === 'number' && typeof value === 'string') {
    throw new UsageError(`--var ${name} takes a number, as in farehouse.yaml, not \`${text}\`.`);
  }
  return value;
}

function parseScalar(text: string, like: Literal | undefined): Literal {
  if (typeof like === 'string') return text;
  if (text === 'null') return null;
  if (text === 'true' || text === 'false') return text === 'true';
  if (/^-?(0|[1-9]\d*)$/.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  return /^-?(0|[1-9]\d*)?(\.\d+)?(?<=\d)(e[+-]?\d+)?$/i.test(text) ? Number(text) : text;
}

function parseList(name: string, text: string): Literal[] {
  try {
    const items = parse(text, { logLevel: 'error' }) as unknown[];
    if (items.every((item) => item === null || typeof item !== 'object')) return items as Literal[];
  } catch {
    // Reported below, like any other list that is not plain values.
  }
  throw new UsageError(`--var ${name} is not a list of plain values. Write it as ${name}=[a, b].`);
}
