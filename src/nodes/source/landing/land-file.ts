import { atMost } from '../at-most.js';
import type { Input, Opened } from '../read/input.js';
import { describeUnmarkedPacking } from '../read/magic.js';
import { describePassedOver, mayBePaperwork, type PassedOver } from '../read/not-data.js';
import { Misfit, MissingColumns, Refusal } from '../read/refusal.js';
import { unpack, type Member } from '../read/unpack.js';
import { supersedes } from '../sniff/load-again.js';
import type { Declared } from '../sniff/open-table.js';
import type { Source } from '../spec/source-spec.js';
import type { Arrival } from './file-list.js';
import type { Landing } from './landing.js';
import type { Part } from './manifest.js';
import { openContent } from './open-content.js';
import { newId } from './packs.js';
import { describeLacking, lackingColumns, pathValuesOf } from './path-values.js';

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
  options: UploadOptions,
): Promise<Uploaded> {
  const loadedBefore = new Set(landing.list.get(input.name)?.contents.map(({ member }) => member));
  const contents: Arrival['contents'] = [];
  const notes = new Set<string>();
  const misfits: string[] = [];
  const passedOver: string[] = [];
  let bytes = 0;

  const count = (length: number): void => {
    bytes += length;
    options.onRead(length);
  };
  const passOver = (entry: PassedOver): void => void passedOver.push(describePassedOver(entry));
  const wasTaken = (name: string | undefined): boolean => contents.at(-1)?.member === name;
  const readsBesideText = (name: string): boolean =>
    options.source.mixed_archives === true ||
    [...loadedBefore].some((member) => member === name || member?.startsWith(`${name}!`));
  const upload = async (member: Member): Promise<void> => {
    const table = await uploadTable(landing, member, { ...input, size: opened.size }, options);
    contents.push({ part: table.part, member: member.name });
    for (const note of table.notes) notes.add(note);
  };
  const leaveOut = ({ name }: Member, error: unknown): void => {
    if (name === undefined || !(error instanceof Refusal)) throw error;
    const said = `${name}: ${error.message}`;
    if (!(error instanceof Misfit)) throw new Refusal(said, { transient: error.transient });
    if ((error instanceof MissingColumns && !mayBePaperwork(name)) || loadedBefore.has(name))
      throw new Refusal(`${said} Mend that member, or take it out of the archive.`);
    misfits.push(said);
  };

  try {
    for await (const member of unpack(opened, count, { onPassOver: passOver, wasTaken, readsBesideText }))
      await upload(member).catch((error: unknown) => leaveOut(member, error));
    if (contents.length === 0) throw new Refusal(atMost(misfits, 'member').join(' '));
    await requireSteady(opened);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    await landing.parts.discard(contents.map(({ part }) => part.id));
    await requireSteady(opened);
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
    supersedes: (fresh: Part, landed: Part) => supersedes(fresh, landed, options.source),
  };
  return { arrival, notes: [...notes] };
}

/** One table may be refused only once it has been read to its end, and then its part is taken back. */
async function uploadTable(
  { list, parts, signal }: Landing,
  member: Member,
  file: Pick<Input, 'name' | 'size' | 'isFound'>,
  { source, declared }: UploadOptions,
): Promise<{ part: Part; notes: string[] }> {
  const isUnasked = member.name !== undefined || (file.isFound === true && !list.get(file.name));
  const isFound = isUnasked && mayBePaperwork(member.name ?? file.name);
  const { table, isAsIs } = await openContent(member, source, declared, isFound).catch((error: unknown) => {
    const packing = error instanceof Refusal ? describeUnmarkedPacking(member.name ?? file.name) : undefined;
    throw packing === undefined ? error : new Misfit(packing);
  });
  const id = newId();
  try {
    await (isAsIs ? parts.writeAsIs(id, table.body, signal) : parts.write(id, table.body, file.size, signal));
    const finished = table.finish();
    const part = { ...finished.part, id, pathValues: pathValuesOf(source, file.name, member.name) };
    const lacking = lackingColumns({ ...part, name: '' }, source);
    if (lacking.length > 0) throw new Refusal(`${describeLacking(lacking)} Move it to a path that has.`);
    return { part, notes: finished.notes };
  } catch (error) {
    if (error instanceof Refusal) await parts.discard([id]);
    throw error;
  }
}

async function requireSteady(opened: Opened): Promise<void> {
  if (!(await opened.isSteady()))
    throw new Unsteady('It is still being written. Load it when it is complete.');
}
