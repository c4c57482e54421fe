import { quoteIdentifier } from '../../../../sql/quote.js';
import { fileNames, ID_LENGTH, type Placed } from '../../landing/part-files.js';
import { isOneOf } from './sql-text.js';

/** A query for the `_part` and `_raw` of these parts' lines. `dir` is the landing directory's URI. */
export function landedLines(dir: string, parts: readonly Placed[]): string {
  const textOf = (some: readonly Placed[]): string =>
    `text.${quoteIdentifier(`${dir.replace(/[\\*?[\]{}]/g, '\\$&')}/{${[...fileNames(some)].join(',')}}`)}`;
  const [packed, others] = [parts.filter(({ pack }) => pack), parts.filter(({ pack }) => !pack)];
  // As bytes, since `substr` on text first counts all its characters.
  const tag = `string(substr(binary(value), 1, ${ID_LENGTH}))`;
  const isWanted = isOneOf(
    tag,
    packed.map(({ id }) => id),
  );
  return [
    others.length > 0 &&
      `select substring_index(_metadata.file_name, '.', 1) as _part, value as _raw from ${textOf(others)}`,
    packed.length > 0 &&
      `select ${tag} as _part, string(substr(binary(value), ${ID_LENGTH + 1})) as _raw from ${textOf(packed)} where ${isWanted}`,
  ]
    .filter(Boolean)
    .join('\nunion all\n');
}
