import { createHash, type Hash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { isJson, JSON_HEAD_BYTES } from '../json/json-text.js';
import { openJson } from '../json/open-json.js';
import { peek, type Bytes } from '../read/peek.js';
import type { Source } from '../spec/source-spec.js';
import { openDelimited } from './open-delimited.js';
import type { Declared, OpenOptions, Table, UnhashedTable } from './table.js';

export type { Declared, Table };

interface Origin {
  /** The same content, if it is a workbook. */
  workbook?: FileHandle;
  isFound?: boolean;
}

/** Reads the head of text, JSON or a workbook, and refuses it before anything is landed if it is no table of this source. */
export async function openTable(
  bytes: Bytes,
  source: Source,
  declared: Declared = {},
  { workbook, isFound = false }: Origin = {},
): Promise<Table> {
  const hash = createHash('sha256');
  const options = { declared, isFound };
  let table: UnhashedTable;
  if (workbook) {
    for await (const chunk of bytes) hash.update(chunk);
    const { openSheet } = await import('../workbook/open-sheet.js');
    table = await openSheet(workbook, source, options);
  } else {
    table = await openTextOrJson(hashed(bytes, hash), source, options);
  }
  return {
    body: table.body,
    finish() {
      // A header's name is a slice of the file's whole head, and would keep that in memory. A copy does not.
      const { part, notes } = structuredClone(table.finish());
      return { part: { ...part, sha256: hash.digest('hex') }, notes };
    },
  };
}

async function openTextOrJson(bytes: Bytes, source: Source, options: OpenOptions): Promise<UnhashedTable> {
  const { head, all } = await peek(bytes, JSON_HEAD_BYTES);
  // Such a source keeps each line whole, whatever it holds.
  const wantsLines = source.header === false && source.columns.length === 1;
  if (wantsLines || !isJson(head, options.declared.encoding ?? source.encoding))
    return openDelimited(all, source, options.declared);
  return openJson(head, all, source, options);
}

async function* hashed(bytes: Bytes, hash: Hash): Bytes {
  for await (const chunk of bytes) {
    hash.update(chunk);
    yield chunk;
  }
}
