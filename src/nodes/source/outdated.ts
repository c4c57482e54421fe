// What a release or an edit to a source means for the files that were landed before it.
import { FarehouseError } from '../../errors.js';
import { counted } from '../../wording.js';
import type { Observed } from '../build.js';
import { atMost } from './at-most.js';
import { partNames, type NamedPart } from './landing/manifest.js';
import type { ObservedFiles } from './landing/observe-files.js';
import { describeContradictions, mayBeOutvoted } from './sniff/conventions.js';
import { keysEditedSince } from './sniff/load-again.js';
import { columnMatcher, normalName } from './sniff/match-columns.js';
import type { Source } from './spec/source-spec.js';

/** The parts that the files have now. */
export function currentParts(observed: Observed | undefined): NamedPart[] {
  if (observed === undefined) return [];
  const { files, parts } = observed.value as ObservedFiles;
  return [...partNames(files)].flatMap(([id, name]) => {
    const part = parts.get(id);
    return part ? [{ ...part, name }] : [];
  });
}

/** Why revision 1 may have made wrong rows of these parts. */
export function whyRowsMayBeWrong(parts: readonly NamedPart[], source: Source): string | undefined {
  for (const part of parts) {
    const [key] = mayBeOutvoted(part, source);
    if (key !== undefined) return `a few values of ${part.name} may have overruled \`${key}\``;
    if (isMatchedBySymbol(part, source)) return `${part.name} has headers that differ only in a symbol`;
  }
  return undefined;
}

/** Makes the source stale for as long as some file has to be loaded again. */
export function withEdits(observed: Observed, source: Source): Observed {
  const keys = new Set(currentParts(observed).flatMap((part) => keysEditedSince(part, source)));
  return keys.size === 0 ? observed : { ...observed, stamp: `${observed.stamp} ${[...keys].join(' ')}` };
}

/** Fails the build, so that the published rows stay until the files can be read as the source now says. */
export function requireLandedAsDeclared(parts: readonly NamedPart[], source: Source): void {
  const edited = parts
    .map((part) => ({ file: part.name, keys: keysEditedSince(part, source) }))
    .filter(({ keys }) => keys.length > 0);
  if (edited.length === 0) return;
  throw new FarehouseError(
    [
      `The source was edited after ${counted(edited.length, 'file')} had landed, in a way that needs the original text. ` +
        `Load these again with \`farehouse load ${source.name} FILE...\`, unload them, or undo the edit:`,
      ...edited.map(({ file, keys }) => `  ${file} (${keys.join(', ')})`),
    ].join('\n'),
  );
}

/** A note for each file whose values speak against a key of the source. */
export function contradictionNotes(parts: readonly NamedPart[], source: Source): string[] {
  const notes = parts
    .filter(({ landedWith }) => landedWith !== undefined)
    .flatMap(({ name, evidence }) =>
      describeContradictions(evidence, source).map((note) => `${name}: ${note}`),
    );
  return atMost(notes, 'such note');
}

/** Revision 1 took the first of the headers that are the same without their symbols. */
function isMatchedBySymbol({ header }: NamedPart, source: Source): boolean {
  const names = header.map(normalName);
  if (new Set(names).size === names.length && !names.includes('')) return false;
  const places = [...columnMatcher(source)(header).fields.values()];
  return names.some((name, at) => places.includes(at) && (name === '' || names.indexOf(name) !== at));
}
