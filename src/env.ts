const REFERENCE = /\$\{env:(\w+)\}/g;
/** Shorter values turn up by chance, so they are hidden only as whole words, and the shortest not at all. */
const HIDDEN_ANYWHERE = 8;
const HIDDEN_AS_WORD = 3;

/** Each text that `concealEnv` hides, and the reference that it shows instead. Logs are the process's, so this is too. */
const concealed = new Map<string, string>();

export interface EnvOptions {
  /** Makes the error for a variable that is not set. `problem` ends a sentence: `needs the environment variable…`. */
  refuse: (problem: string) => Error;
  /** Checks or changes each value. Undefined counts as not set. */
  read?: (value: string, name: string) => string | undefined;
}

export function mentionsEnv(text: string): boolean {
  return text.search(REFERENCE) >= 0;
}

/**
 * Replaces each `${env:NAME}` with that environment variable. A value is not searched for further references.
 *
 * @example expandEnv(url, { refuse: (problem) => new UsageError(`The webhook ${problem}`) })
 */
export function expandEnv(text: string, { refuse, read = (value) => value }: EnvOptions): string {
  return text.replace(REFERENCE, (_, name: string) => {
    const found = Object.hasOwn(process.env, name) ? process.env[name] : undefined;
    const value = found === undefined ? undefined : read(found, name);
    if (value === undefined) throw refuse(`needs the environment variable ${name}, which is not set.`);
    return value;
  });
}

/** From now on `concealEnv` hides these spellings of the variable's value. */
export function markSecret(name: string, spellings: readonly string[]): void {
  for (const text of spellings) if (text.length >= HIDDEN_AS_WORD) concealed.set(text, `\${env:${name}}`);
}

/** A statement or message as it may be shown and stored: with `${env:NAME}` where SQL was given that value. */
export function concealEnv(text: string): string {
  if (concealed.size === 0) return text;
  const patterns = [...concealed.keys()].sort((a, b) => b.length - a.length).map(patternOf);
  // References come first, so that concealing twice changes nothing.
  const anySecret = new RegExp([REFERENCE.source, ...patterns].join('|'), 'g');
  return text.replace(anySecret, (found) => concealed.get(found) ?? found);
}

function patternOf(secret: string): string {
  const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return secret.length >= HIDDEN_ANYWHERE ? literal : `(?<![A-Za-z0-9])${literal}(?![A-Za-z0-9])`;
}
