import { isMap, parseDocument } from 'yaml';
import type { SourceFile } from '../../../project/source-file.js';

/** These may hold a password, a signed address or a folder of the analyst's, and a report is made to be passed on. */
const PRIVATE_KEYS = ['spark', 'watch'];
const HEADER = /^(?:\s|--[^\n]*\n)*\/\*---[ \t]*\n[^]*?---\*\//;

/** What a node's file says, as a reader may see it. Variables stay as they were written. */
export function definitionOf({ path, text }: SourceFile): { title: string; text: string } {
  if (!/\.ya?ml$/.test(path)) return { title: 'SQL', text: text.replace(HEADER, '').trim() };
  const document = parseDocument(text);
  const { contents } = document;
  // An alias may point into a key that is left out.
  const options = { lineWidth: 0, verifyAliasOrder: false };
  if (isMap(contents)) for (const key of [...PRIVATE_KEYS, 'description']) document.delete(key);
  return { title: 'Definition', text: document.toString(options).trim() };
}
