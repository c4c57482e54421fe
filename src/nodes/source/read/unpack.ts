import type { FileHandle } from 'node:fs/promises';
import { BESIDE_TEXT, textFirst } from './beside-text.js';
import { decompress } from './decompress.js';
import type { Entry } from './entry.js';
import type { Opened } from './input.js';
import { readRange } from './local-file.js';
import { codecOf, describeForeign, isTar, isZip, MAGIC_BYTES } from './magic.js';
import type { PassedOver } from './not-data.js';
import { peek, tap, type Bytes } from './peek.js';
import { LIMITS, Misfit, Refusal } from './refusal.js';
import { SameTables } from './same-table.js';
import { spool } from './spool.js';

/** A plain file's one content, or one of an archive's. */
export interface Member {
  /** Its name in an archive, after those of the archives around it and a `!`. It is a label, never a path. */
  name: string | undefined;
  bytes: Bytes;
  /** For a workbook, which is a zip and is read out of order. It is open until the next member is asked for. */
  workbook?: FileHandle;
}

/** Which members of an archive are read. */
export interface Choices {
  onPassOver: (passed: PassedOver) => void;
  /** Whether a member proved to be a table, so that the same table in another format is passed over. */
  wasTaken: (name: string | undefined) => boolean;
  /** Whether to read an archive or a binary table that lies in a zip from which text was taken. */
  readsBesideText: (name: string) => boolean;
}

/** The contents of a file, told by its first bytes and not by its name. Read each before asking for the next. */
export async function* unpack(
  opened: Opened,
  onRead: (bytes: number) => void,
  {
    onPassOver = () => undefined,
    wasTaken = () => true,
    readsBesideText = () => true,
  }: Partial<Choices> = {},
): AsyncIterable<Member> {
  const limits = new Limits();
  const walk = { limits, onPassOver, wasTaken, readsBesideText };
  const count = (bytes: number): void => {
    limits.countPacked(bytes);
    onRead(bytes);
  };
  const top = { name: undefined, layers: 0 };
  const { head, all } = await peek(opened.bytes, 4);
  if (opened.handle && isZip(head)) yield* zipMembers(opened.handle, count, top, walk);
  else yield* membersOf(tap(all, count), top, walk);
}

interface Walk extends Choices {
  limits: Limits;
}

/** Where some bytes lie in a file. */
interface Place {
  name: string | undefined;
  /** The archives and codecs around them. */
  layers: number;
}

async function* membersOf(bytes: Bytes, place: Place, walk: Walk): AsyncIterable<Member> {
  const { head, all } = await peek(walk.limits.bounded(bytes, place.layers), MAGIC_BYTES);
  const codec = codecOf(head);
  if (codec) {
    yield* membersOf(decompress(codec, all), deeper(place), walk);
  } else if (isZip(head)) {
    const handle = await spool(all);
    try {
      yield* zipMembers(handle, () => undefined, place, walk);
    } finally {
      await handle.close();
    }
  } else if (isTar(head)) {
    const { tarEntries } = await import('./tar-entries.js');
    yield* archiveMembers('tar', tarEntries(all), place, walk);
  } else {
    const foreign = describeForeign(head);
    if (foreign !== undefined) throw new Misfit(foreign);
    yield { name: place.name, bytes: all };
  }
}

async function* zipMembers(
  handle: FileHandle,
  onRead: (bytes: number) => void,
  place: Place,
  walk: Walk,
): AsyncIterable<Member> {
  const { zipEntries } = await import('./zip-entries.js');
  const entries = await zipEntries(handle, onRead);
  if (entries !== 'workbook') {
    yield* archiveMembers('zip', place.layers === 0 ? await textFirst(entries) : entries, place, walk);
    return;
  }
  const { size } = await handle.stat();
  yield { name: place.name, bytes: tap(readRange(handle, 0, size), onRead), workbook: handle };
}

async function* archiveMembers(
  kind: 'zip' | 'tar',
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  place: Place,
  walk: Walk,
): AsyncIterable<Member> {
  const { layers } = deeper(place);
  const tables = new SameTables();
  let hasData = false;
  let hasText = false;
  for await (const entry of entries) {
    walk.limits.countMember();
    const label = entry.name.replace(/\p{Cc}/gu, '?').slice(-200);
    const name = place.name === undefined ? label : `${place.name}!${label}`;
    const isUnasked = (): boolean => hasText && entry.content === 'other' && !walk.readsBesideText(name);
    const reason = entry.whyNotData ?? tables.whyRepeated(label) ?? (isUnasked() ? BESIDE_TEXT : undefined);
    if (reason !== undefined) {
      walk.onPassOver({ file: name, reason });
      continue;
    }
    hasData = true;
    for await (const member of withMisfit(name, membersOf(entry.read(), { name, layers }, walk))) {
      yield member;
      if (!walk.wasTaken(member.name)) continue;
      tables.add(label);
      hasText ||= entry.content === 'text';
    }
  }
  if (!hasData) throw new Misfit(`The ${kind} holds no data file.`);
}

/** An entry that can be no table says so when it is read, like any other, and the archive goes on. */
async function* withMisfit(name: string, members: AsyncIterable<Member>): AsyncIterable<Member> {
  try {
    yield* members;
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    yield { name, bytes: { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(error) }) } };
  }
}

function deeper({ name, layers }: Place): Place {
  if (layers === LIMITS.layers) throw new Refusal(`It is packed more than ${LIMITS.layers} times over.`);
  return { name, layers: layers + 1 };
}

/** Counts for a whole file, so that nesting is no way around a limit. */
class Limits {
  private packed = 0;
  private members = 0;
  private readonly unpackedByLayer = new Map<number, number>();

  countPacked(bytes: number): void {
    this.packed += bytes;
  }

  countMember(): void {
    if (++this.members > LIMITS.members)
      throw new Refusal(`It has more members than the limit of ${LIMITS.members}.`);
  }

  bounded(bytes: Bytes, layer: number): Bytes {
    return tap(bytes, (length) => {
      const unpacked = (this.unpackedByLayer.get(layer) ?? 0) + length;
      this.unpackedByLayer.set(layer, unpacked);
      if (unpacked > LIMITS.expansionFloor && unpacked > this.packed * LIMITS.expansion)
        throw new Refusal(`It unpacks to more than the limit of ${LIMITS.expansion} times its size.`);
    });
  }
}
