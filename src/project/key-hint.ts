import type * as z from 'zod';
import { suggest } from '../suggest.js';

type Json = z.core.JSONSchema.JSONSchema;
/** A step of a path that stands for any item of a list, or any name in a map. */
const ANY = '*';

/** For a key that is unknown at this path: the one that it may be a misspelling of, or else where it is known. */
export function keyHint(schema: z.ZodType, path: readonly PropertyKey[], key: string): string {
  const known = pathsIn(schema.toJSONSchema({ io: 'input', unrepresentable: 'any' }));
  const isHere = (keys: readonly string[]): boolean =>
    keys.length === path.length + 1 && path.every((step, at) => keys[at] === ANY || keys[at] === step);
  const siblings = known.filter(isHere).flatMap((keys) => keys.slice(-1));
  const home = known.find((keys) => !isHere(keys) && keys.at(-1) === key)?.slice(0, -1);
  if (home)
    return home.length > 0 ? ` It is a key of \`${home.join('.')}\`.` : ' It is a key of the top level.';
  return suggest(key, new Set(siblings.filter((name) => name !== key)));
}

function pathsIn(json: unknown): string[][] {
  if (typeof json !== 'object' || json === null) return [];
  const { properties = {}, additionalProperties, items, anyOf = [], oneOf = [], allOf = [] } = json as Json;
  const below = (step: string, inner: unknown): string[][] => pathsIn(inner).map((keys) => [step, ...keys]);
  return [
    ...Object.keys(properties).map((key) => [key]),
    ...Object.entries(properties).flatMap(([key, inner]) => below(key, inner)),
    ...[additionalProperties, items].flatMap((inner) => below(ANY, inner)),
    ...[...anyOf, ...oneOf, ...allOf].flatMap(pathsIn),
  ];
}
