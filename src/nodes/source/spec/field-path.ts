const STEP = '`(?:[^`]|``)+`|[^.`]+';

/** The names in `a.b`, where backticks keep a name with a dot whole. Undefined if it is no path. */
export function parsePath(written: string): string[] | undefined {
  const steps = written.match(new RegExp(STEP, 'g'));
  if (steps?.join('.') !== written) return undefined;
  return steps.map((step) => step.replace(/^`|`$/g, '').replaceAll('``', '`'));
}

export function formatPath(steps: readonly string[]): string {
  return steps.map((step) => (/[.`]/.test(step) ? `\`${step.replaceAll('`', '``')}\`` : step)).join('.');
}

/** What the name of a nested field is matched without. */
export const WORD_BREAKS = '_- ';

/** `firstName` is `first_name`. Spark computes the same of each nested key. */
export function looseKey(name: string): string {
  return name.toLowerCase().replace(/[_\- ]/g, '');
}
