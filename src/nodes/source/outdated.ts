// What a release or an edit to a source means for the files that were landed before it.
import { FarehouseError } from '../../errors.js';
import { counted } from '../../wording.js';
import type { Observed } from '../build.js';
import { atMost } from './at-most.js';
import { partNames, type NamedPart } from './landing/manifest.js';
import type { ObservedFiles } from './landing/observe-files.js';
import { describeContradictions, mayBeOutvoted } from './sniff/conventions.js';
import { isInOtherEncoding, keysEditedSince } from './sniff/load-again.js';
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

/** Makes the source stale when an edit concerns a landed file, so that a build can say so. */
export function withEdits(observed: Observed, source: Source): Observed {
  const parts = currentParts(observed);
  const keys = new Set(parts.flatMap((part) => keysEditedSince(part, source)));
  if (parts.some((part) => isOlderInOtherEncoding(part, source))) keys.add('encoding');
  return keys.size === 0 ? observed : { ...observed, stamp: `${observed.stamp} ${[...keys].join(' ')}` };
}

/** Fails the build, so that the published rows stay until the files can be read as the source now says. */
export function requireLandedAsDeclared(parts: readonly NamedPart[], source: Source): void {
  const edited = parts
    .map((part) => ({ file: part.name, keys: keysThatBlock(part, source) }))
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

/** A note for each file that speaks against a key of the source. */
export function contradictionNotes(parts: readonly NamedPart[], source: Source): string[] {
  const notes = parts.flatMap((part) => notesOn(part, source).map((note) => `${part.name}: ${note}`));
  return atMost(notes, 'such note');
}

function notesOn(part: NamedPart, source: Source): string[] {
  if (part.landedWith) return describeContradictions(part.evidence, source);
  if (!isOlderInOtherEncoding(part, source)) return [];
  return [
    `It was read as ${part.evidence.encoding}, and the source says ${source.encoding}. Load it again with --encoding and the one that is right.`,
  ];
}

function keysThatBlock(part: NamedPart, source: Source): string[] {
  return keysEditedSince(part, source).filter(
    (key) => key !== 'encoding' || !isOlderInOtherEncoding(part, source),
  );
}

/** Earlier releases took an edit to `encoding` to be for later files only, so this is a warning and no failure. */
function isOlderInOtherEncoding(part: NamedPart, source: Source): boolean {
  return part.landedWith === undefined && isInOtherEncoding(part, source);
}

/** Revision 1 took the first of the headers that are the same without their symbols. */
function isMatchedBySymbol({ header }: NamedPart, source: Source): boolean {
  const names = header.map(normalName);
  if (new Set(names).size === names.length && !names.includes('')) return false;
  const places = [...columnMatcher(source)(header).fields.values()];
  return names.some((name, at) => places.includes(at) && (name === '' || names.indexOf(name) !== at));
}
