import { FarehouseError } from '../../../errors.js';
import { atMost } from '../at-most.js';
import type { NamedPart } from '../landing/manifest.js';
import { describeLacking, lackingColumns } from '../landing/path-values.js';
import type { Source, SourceColumn } from '../spec/source-spec.js';

/**
 * Files that landed before a column got `from_path` may have no value for it. Their rows stay, with NULL there, and
 * this returns a note for each. Where NULL would make rejects of them, it fails the build instead.
 */
export function checkPathValues(parts: readonly NamedPart[], source: Source): string[] {
  const lacking = parts
    .map((part) => ({ name: part.name, columns: lackingColumns(part, source) }))
    .filter(({ columns }) => columns.length > 0);
  const describe = (files: typeof lacking): string[] =>
    files.map(({ name, columns }) => `${name}: ${describeLacking(columns)}`);
  const blocking = lacking.filter(({ columns }) => columns.some((column) => isRequired(column, source)));
  if (blocking.length === 0)
    return atMost(
      describe(lacking).map((note) => `${note} Its rows have NULL there.`),
      'such file',
    );
  throw new FarehouseError(
    [
      'Files that are already loaded have no value for a required `from_path` column. The published rows stay. ' +
        'Unload these and load them from a path that has it, or undo the edit:',
      ...atMost(describe(blocking), 'such file'),
    ].join('\n  '),
  );
}

function isRequired({ name, required }: SourceColumn, { columns }: Source): boolean {
  return required || columns.some((other) => other.required && other.from.includes(name));
}
