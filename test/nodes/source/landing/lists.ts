import { FileList } from '../../../../src/nodes/source/landing/file-list.js';
import { emptyManifest } from '../../../../src/nodes/source/landing/manifest.js';
import { newId } from '../../../../src/nodes/source/landing/packs.js';
import { register } from '../../../../src/nodes/source/landing/register.js';

export function emptyList() {
  return new FileList(emptyManifest());
}

/** Registers an upload whose content is stood for by a word. */
export function arrive(list: FileList, name: string, content: string, how = {}) {
  const { isWatch = false, stamp = newId(), ...input } = how as { isWatch?: boolean; stamp?: string };
  const part = { id: newId(), sha256: content, header: ['id'], evidence: {} };
  const arrival = { name, stamp, bytes: 1, contents: [{ part }] };
  return register(list, { name, ...input }, { kind: 'uploaded', arrival, notes: [] }, isWatch);
}

/** Each file's content. */
export function contentsOf(list: FileList) {
  const { files, parts } = list.toManifest();
  const words = new Map(parts.map(({ id, sha256 }) => [id, sha256]));
  return Object.fromEntries(files.map(({ name, contents }) => [name, words.get(contents[0].part)]));
}
