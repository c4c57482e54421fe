import { distance } from 'fastest-levenshtein';
import { isScalar, isSeq, parseDocument, type Scalar } from 'yaml';
import { UsageError } from '../errors.js';
import type { Literal } from '../sql/quote.js';
import {
  isNumber,
  isText,
  listOf,
  numberWritten,
  type VarItem,
  type Vars,
  type VarValue,
} from './var-value.js';

const NUMBER = /^-?(0|[1-9]\d*)?(\.\d+)?(?<=\d)(e[+-]?\d+)?$/i;
const ZERO_PADDED = /^-?0\d+(\.\d+)?$/;

/** The variables that `--var k=v` arguments set, or that a program gives. */
export function givenVars(declared: Vars, given: readonly string[] | Vars = []): Vars {
  if (!isArguments(given)) return given;
  const entries = given.map((argument): [string, VarValue] => {
    const [, name, text] = /^(\w+)=([^]*)$/.exec(argument) ?? [];
    if (name === undefined || text === undefined)
      throw new UsageError(`--var takes name=value, not \`${argument}\`.`);
    return [name, parseValue(name, text, declared[name])];
  });
  return Object.fromEntries(entries);
}

/** Warnings about the given variables that no file uses. One that looks like a misspelling is an error. */
export function checkGivenVars(given: Vars, declared: Vars, used: ReadonlySet<string>): string[] {
  const unused = Object.keys(given).filter((name) => !used.has(name));
  return unused.map((name) => {
    const meant = Object.hasOwn(declared, name)
      ? undefined
      : lookalike(name, [...Object.keys(declared), ...used]);
    if (meant !== undefined)
      throw new UsageError(`The project has no variable \`${name}\`. Did you mean \`${meant}\`?`);
    return `No file of the project uses the variable \`${name}\`, so setting it has no effect.`;
  });
}

/** Stricter than a mere hint, since this stops the command: `x` does not resemble `n`. */
function lookalike(name: string, known: readonly string[]): string | undefined {
  const fold = (text: string): string => text.toLowerCase().replaceAll('_', '');
  const editsTo = (other: string): number => distance(fold(name), fold(other));
  const allowed = Math.min(2, Math.floor((fold(name).length + 1) / 3));
  return known.filter((other) => editsTo(other) <= allowed).sort((a, b) => editsTo(a) - editsTo(b))[0];
}

function isArguments(given: readonly string[] | Vars): given is readonly string[] {
  return Array.isArray(given);
}

/** A value takes the shape that farehouse.yaml gives the variable, so `zip=01234` stays text if it is text there. */
function parseValue(name: string, text: string, declared: VarValue | undefined): VarValue {
  if (isText(declared)) return text;
  const like = Array.isArray(declared) ? declared[0] : declared;
  if (/^\[[^]*\]$/.test(text)) {
    const items = parseList(name, text);
    return listOf(items, isText(like) || items.some(isText));
  }
  if (Array.isArray(declared)) return listOf(text.split(',').map((item) => parseScalar(item.trim(), like)));
  const value = parseScalar(text, declared);
  if (isNumber(declared) && isText(value))
    throw new UsageError(`--var ${name} takes a number, as in farehouse.yaml, not \`${text}\`.`);
  return value;
}

function parseScalar(text: string, like: VarItem | undefined): VarItem {
  if (isText(like)) return text;
  if (text === 'null') return null;
  if (text === 'true' || text === 'false') return text === 'true';
  const isNumeric = NUMBER.test(text) || (isNumber(like) && ZERO_PADDED.test(text));
  return isNumeric ? numberWritten(Number(text), text) : text;
}

function parseList(name: string, text: string): VarItem[] {
  const { contents, errors } = parseDocument(text);
  const items: unknown[] | undefined = errors.length === 0 && isSeq(contents) ? contents.items : undefined;
  if (!items?.every(isLiteralNode))
    throw new UsageError(`--var ${name} is not a list of plain values. Write it as ${name}=[a, b].`);
  return items.map(({ value, source }) =>
    typeof value === 'number' ? numberWritten(value, source ?? String(value)) : value,
  );
}

function isLiteralNode(node: unknown): node is Scalar<Literal> {
  return isScalar(node) && (node.value === null || typeof node.value !== 'object');
}
