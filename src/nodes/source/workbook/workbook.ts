import type { FileHandle } from 'node:fs/promises';
import { posix } from 'node:path';
import { tap, type Bytes } from '../read/peek.js';
import { LIMITS, Misfit, Refusal } from '../read/refusal.js';
import { workbookParts } from '../read/zip-entries.js';
import { readNumberFormats } from './number-formats.js';
import { damagedWorkbook, findTags, type Attributes } from './read-xml.js';
import { SharedStrings } from './shared-strings.js';
import type { CellContext } from './sheet-rows.js';

export interface Sheet {
  name: string;
  isHidden: boolean;
  xml(): Bytes;
}

export interface Workbook extends CellContext {
  /** In the order of their tabs. */
  sheets: Sheet[];
  /** Refuses the workbook once these bytes are too many for its size. */
  bounded(bytes: Bytes): Bytes;
  close(): Promise<void>;
}

type ReadPart = (path: string) => Bytes;

interface Relation {
  id: string | undefined;
  /** Such as `worksheet`. */
  kind: string;
  path: string;
}

/** Reads what all sheets need. The sheets themselves are streamed. */
export async function openWorkbook(handle: FileHandle): Promise<Workbook> {
  const { size } = await handle.stat();
  const entries = new Map((await workbookParts(handle)).map((entry) => [keyOf(entry.name), entry]));
  const unpacked = expansionLimit(size);
  const read: ReadPart = (path) => {
    const entry = entries.get(keyOf(path));
    if (!entry) throw damagedWorkbook(`it lacks its part ${path}`);
    return unpacked(entry.read());
  };

  const main = pathOf('officeDocument', entries.has('_rels/.rels') ? await relationsOf('', read) : []);
  if (main?.endsWith('.bin')) throw new Misfit('It is a binary workbook. Save it as .xlsx or CSV.');
  const tags = main === undefined ? [] : await findTags(read(main), 'workbookPr', 'sheet');
  if (main === undefined || tags.length === 0) throw new Misfit('It is an office document, but no workbook.');

  const relations = await relationsOf(main, read);
  const stylesPath = pathOf('styles', relations);
  const formats = stylesPath === undefined ? [] : await readNumberFormats(read(stylesPath));
  const strings = new SharedStrings();
  const stringsPath = pathOf('sharedStrings', relations);
  if (stringsPath !== undefined && entries.has(keyOf(stringsPath))) await strings.read(read(stringsPath));
  return {
    sheets: tags.flatMap((tag) => sheetOf(tag, relations, read) ?? []),
    strings,
    formats,
    epoch: tags.some(({ date1904 }) => date1904 === '1' || date1904 === 'true') ? 1904 : 1900,
    bounded: expansionLimit(size),
    close: () => strings.close(),
  };
}

/** Undefined for a chart. */
function sheetOf(tag: Attributes, relations: readonly Relation[], read: ReadPart): Sheet | undefined {
  const { name, state = 'visible' } = tag;
  const id = Object.entries(tag).find(([key]) => key.endsWith(':id'))?.[1];
  const relation = relations.find((other) => other.id === id && other.kind === 'worksheet');
  return relation && name
    ? { name, isHidden: state !== 'visible', xml: () => read(relation.path) }
    : undefined;
}

async function relationsOf(part: string, read: ReadPart): Promise<Relation[]> {
  const dir = posix.dirname(part);
  const tags = await findTags(read(posix.join(dir, '_rels', `${posix.basename(part)}.rels`)), 'Relationship');
  return tags.map(({ Id, Type = '', Target = '' }) => ({
    id: Id,
    kind: posix.basename(Type),
    path: posix.resolve('/', dir, Target.replaceAll('\\', '/')).slice(1),
  }));
}

function pathOf(wanted: string, relations: readonly Relation[]): string | undefined {
  return relations.find(({ kind }) => kind === wanted)?.path;
}

function keyOf(path: string): string {
  return path.replaceAll('\\', '/').toLowerCase();
}

/** All the streams that go through the result count together. */
function expansionLimit(packed: number): (bytes: Bytes) => Bytes {
  let total = 0;
  return (bytes) =>
    tap(bytes, (length) => {
      if ((total += length) > Math.max(LIMITS.expansionFloor, packed * LIMITS.expansion))
        throw new Refusal(`It unpacks to more than the limit of ${LIMITS.expansion} times its size.`);
    });
}
