import { expandEnv, markSecret } from '../env.js';
import { escapeString, type Literal } from '../sql/quote.js';
import { suggest } from '../suggest.js';
import { describeAt, errorAt, type SourceFile } from './source-file.js';
import { EnvText, plainValue, type VarItem, type Vars } from './var-value.js';

export type { Vars, VarValue } from './var-value.js';

/** A value that is ready for use: the environment has been read. */
export type Resolved = Exclude<VarItem, EnvText>;

/** The variables as one file sees them. */
export interface Variables {
  readonly values: Vars;
  /** Those that `get` has been asked for, as they may be stored: `${env:NAME}` is not replaced by its value. */
  readonly used: Vars;
  /** About uses that may not mean what they seem to. */
  readonly warnings: readonly string[];
  has(name: string): boolean;
  /** The same, with some that only this file has. Those count neither as used nor as stored. */
  with(own: Readonly<Record<string, Resolved>>): Variables;
  /** The value of `${name}`. An undefined one is an error at that place in the file. */
  get(name: string, file: SourceFile, offset: number): Resolved | Resolved[];
  /** Adds a warning, unless it has been given for another place. */
  warn(file: SourceFile, offset: number, message: string): void;
}

export interface VariableOptions {
  /** Whether `${env:NAME}` may stand in the file itself, as it may in a migration. */
  allowsEnv?: boolean;
  /** False leaves each `${env:NAME}` as that text, for SQL that is only checked or shown. */
  readsEnv?: boolean;
}

export function createVariables(values: Vars, options: VariableOptions = {}): Variables {
  const { allowsEnv = false, readsEnv = true } = options;
  const used: Record<string, Literal | Literal[]> = {};
  const warnings: string[] = [];
  const warned = new Set<string>();
  const lookUp = (key: string): Vars[string] | undefined => {
    if (allowsEnv && /^env:\w+$/.test(key)) return new EnvText(`\${${key}}`);
    return Object.hasOwn(values, key) ? values[key] : undefined;
  };
  const variables: Variables = {
    values,
    with: (own) => ({
      ...variables,
      has: (name) => Object.hasOwn(own, keyOf(name)) || variables.has(name),
      get: (name, file, offset) =>
        Object.hasOwn(own, keyOf(name)) ? (own[keyOf(name)] ?? null) : variables.get(name, file, offset),
    }),
    used,
    warnings,
    has: (name) => lookUp(keyOf(name)) !== undefined,
    get(name, file, offset) {
      const key = keyOf(name);
      const value = lookUp(key);
      if (value === undefined) throw errorAt(file, offset, describeUndefined(key, values));
      used[key] = plainValue(value);
      const refuse = (problem: string): Error => errorAt(file, offset, `\${${name}} ${problem}`);
      const resolve = (item: VarItem): Resolved => {
        if (!(item instanceof EnvText)) return item;
        return readsEnv ? expandEnv(item.template, { refuse, read: keepSecret }) : item.template;
      };
      return Array.isArray(value) ? value.map(resolve) : resolve(value);
    },
    warn(file, offset, message) {
      if (!warned.has(message)) warnings.push(describeAt(file, offset, message));
      warned.add(message);
    },
  };
  return variables;
}

/** Text as it must stand inside a string, whichever quotes that has. */
export function escapeInString(text: string): string {
  return escapeString(text).replaceAll('"', '\\"');
}

function keyOf(name: string): string {
  return name.replace(/^hivevar:/, '');
}

function keepSecret(value: string, name: string): string {
  markSecret(name, [value, escapeString(value), escapeInString(value)]);
  return value;
}

function describeUndefined(key: string, values: Vars): string {
  const [, scope, name] = /^(\w+):(.+)$/.exec(key) ?? [];
  const problem = `The variable \`${key}\` is not defined.`;
  if (scope === 'env' && name !== undefined) {
    const own = name.toLowerCase();
    return `${problem} Add \`${own}: \${${key}}\` to \`vars\` in farehouse.yaml, and write \${${own}} here.`;
  }
  if (scope === 'hiveconf') return `${problem} Write \${${name}}, and add it to \`vars\` in farehouse.yaml.`;
  return (
    problem + (suggest(key, Object.keys(values)) || ' Add it to `vars` in farehouse.yaml, or pass --var.')
  );
}
