import { atMost } from '../at-most.js';
import type { Input, Opened } from '../read/input.js';
import { describePassedOver } from '../read/not-data.js';
import { Misfit, MissingColumns, Refusal } from '../read/refusal.js';
import { unpack, type Member } from '../read/unpack.js';
import { supersedes } from '../sniff/load-again.js';
import { openTable, type Declared } from '../sniff/open-table.js';
import type { Source } from '../spec/source-spec.js';
import type { Arrival } from './file-list.js';
import type { Landing } from './landing.js';
import type { Part } from './manifest.js';
import { newId } from './packs.js';

export interface UploadOptions {
  source: Source;
  declared: Declared;
  /** Bytes of the file as it is, packed or not. */
  onRead: (bytes: number) => void;
}

export interface Uploaded {
  arrival: Arrival;
  notes: string[];
}

/** The file changed while it was read. */
export class Unsteady extends Refusal {}

/** Streams each table of a file to a part that nothing lists yet. On a refusal it takes them all back. */
export async function uploadFile(
  landing: Landing,
  input: Input,
  opened: Opened,
  { source, declared, onRead }: UploadOptions,
): Promise<Uploaded> {
  const loadedBefore = new Set(landing.list.get(input.name)?.contents.map(({ member }) => member));
  const contents: Arrival['contents'] = [];
  const notes = new Set<string>();
  const misfits: string[] = [];
  const passedOver: string[] = [];
  const begun: string[] = [];
  let bytes = 0;

  const count = (length: number): void => {
    bytes += length;
    onRead(length);
  };
  const upload = async (member: Member): Promise<void> => {
    const table = await openTable(member.bytes, source, declared);
    const id = newId();
    begun.push(id);
    await landing.parts.write(id, table.body, opened.size, landing.signal);
    const finished = table.finish();
    contents.push({ part: { ...finished.part, id }, member: member.name });
    for (const note of finished.notes) notes.add(note);
  };
  const leaveOut = ({ name }: Member, error: unknown): void => {
    if (name === undefined || !(error instanceof Misfit)) throw error;
    if (error instanceof MissingColumns || loadedBefore.has(name))
      throw new Refusal(`${name}: ${error.message} Mend that member, or take it out of the archive.`);
    misfits.push(`${name}: ${error.message}`);
  };

  try {
    for await (const member of unpack(opened, count, (entry) => passedOver.push(describePassedOver(entry))))
      await upload(member).catch((error: unknown) => leaveOut(member, error));
    if (contents.length === 0) throw new Refusal(atMost(misfits, 'member').join(' '));
    await requireSteady(opened);
  } catch (error) {
    if (error instanceof Refusal) await landing.parts.discard(begun).then(() => requireSteady(opened));
    throw error;
  }
  if (contents.every(({ part }) => part.lines === 0)) notes.add('It has no rows.');
  if (misfits.length > 0) notes.add(`Left out ${misfits.join(' ')}`);
  if (passedOver.length > 0) notes.add(`Passed over ${passedOver.join(', ')}.`);
  const arrival = {
    name: input.name,
    stamp: opened.stamp,
    bytes: opened.size ?? bytes,
    contents,
    supersedes: (fresh: Part, landed: Part) => supersedes(fresh, landed, source),
  };
  return { arrival, notes: [...notes] };
}

async function requireSteady(opened: Opened): Promise<void> {
  if (!(await opened.isSteady()))
    throw new Unsteady('It is still being written. Load it when it is complete.');
}
