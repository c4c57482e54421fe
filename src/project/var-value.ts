import { mentionsEnv } from '../env.js';
import type { Literal } from '../sql/quote.js';

/** A number whose value does not tell how it was written, such as `06` or `1.10`. */
export class WrittenNumber {
  constructor(
    readonly value: number | bigint,
    readonly text: string,
  ) {}
}

/** Text of farehouse.yaml with `${env:NAME}` in it. The environment is read only when a file uses the variable. */
export class EnvText {
  constructor(readonly template: string) {}
}

/** A value that is a typed literal in SQL, such as `date'2024-01-31'`, and plain text inside a string. */
export class TypedLiteral {
  constructor(
    readonly literal: string,
    readonly text: string,
  ) {}
}

export type VarItem = Literal | WrittenNumber | TypedLiteral | EnvText;
export type VarValue = VarItem | VarItem[];
export type Vars = Readonly<Record<string, VarValue>>;

/** The `vars` of farehouse.yaml. `spellingOf` gives the text that a variable, or an item of one, has in the file. */
export function declaredVars(
  parsed: Readonly<Record<string, Literal | Literal[]>>,
  spellingOf: (...path: (string | number)[]) => string | undefined,
): Vars {
  const declare = (item: Literal, ...path: (string | number)[]): VarItem => {
    if (typeof item === 'number') return numberWritten(item, spellingOf(...path) ?? String(item));
    return typeof item === 'string' && mentionsEnv(item) ? new EnvText(item) : item;
  };
  const entries = Object.entries(parsed).map(([name, value]): [string, VarValue] => {
    if (!Array.isArray(value)) return [name, declare(value, name)];
    return [name, listOf(value.map((item, index) => declare(item, name, index)))];
  });
  return Object.fromEntries(entries);
}

/** A number that loses nothing of `text`, from which `parsed` was read. */
export function numberWritten(parsed: number, text: string): number | bigint | WrittenNumber {
  const isBig = /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(parsed);
  const value = isBig ? BigInt(text) : parsed;
  return String(value) === text ? value : new WrittenNumber(value, text);
}

/** Beside text, `007` is a code and not the number 7: Spark would make `'7'` of that. */
export function listOf(items: VarItem[], holdsText = items.some(isText)): VarItem[] {
  return holdsText ? items.map((item) => (item instanceof WrittenNumber ? item.text : item)) : items;
}

export function isText(item: VarValue | undefined): boolean {
  return typeof item === 'string' || item instanceof EnvText;
}

export function isNumber(item: VarValue | undefined): boolean {
  return typeof item === 'number' || typeof item === 'bigint' || item instanceof WrittenNumber;
}

/** The value as JSON or YAML would hold it. */
export function plainValue(value: VarValue): Literal | Literal[] {
  return Array.isArray(value) ? value.map(plainItem) : plainItem(value);
}

function plainItem(item: VarItem): Literal {
  if (item instanceof WrittenNumber) return item.value;
  if (item instanceof TypedLiteral) return item.text;
  return item instanceof EnvText ? item.template : item;
}
