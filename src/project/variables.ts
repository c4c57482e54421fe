import type { Literal } from '../sql/quote.js';
import { errorAt, type SourceFile } from './source-file.js';
import { suggest } from '../suggest.js';

export type VarValue = Literal | Literal[];
export type Vars = Readonly<Record<string, VarValue>>;

export interface Variables {
  readonly values: Vars;
  /** Those that `get` has been asked for. */
  readonly used: Vars;
  /** The value of `${name}`. An undefined one is an error at that place in the file. */
  get(name: string, file: SourceFile, offset: number): VarValue;
}

export function createVariables(values: Vars): Variables {
  const used: Record<string, VarValue> = {};
  return {
    values,
    used,
    get(name, file, offset) {
      const key = name.replace(/^hivevar:/, '');
      const value = Object.hasOwn(values, key) ? values[key] : undefined;
      if (value !== undefined) return (used[key] = value);
      const hint = suggest(key, Object.keys(values)) || ' Add it to `vars` in farehouse.yaml, or pass --var.';
      throw errorAt(file, offset, `The variable \`${key}\` is not defined.${hint}`);
    },
  };
}
