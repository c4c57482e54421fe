import type { Landing } from './landing.js';
import { newId } from './packs.js';
import type { Input, Opened } from '../read/input.js';
import { unpack } from '../read/unpack.js';
import { Misfit, Refusal } from '../read/refusal.js';
import type { Arrival } from './register.js';
import type { Source } from '../spec/source-spec.js';
import { openTable, type Declared } from '../sniff/open-table.js';

export interface UploadOptions {
  source: Source;
  declared: Declared;
  /** Bytes of the file as it is, packed or not. */
  onRead: (bytes: number) => void;
}

/** The file changed while it was read. */
export class Unsteady extends Refusal {}

/** Streams each table of a file to a part that nothing lists yet. On a refusal it takes them all back. */
export async function uploadFile(
  landing: Landing,
  input: Input,
  opened: Opened,
  { source, declared, onRead }: UploadOptions,
): Promise<{ arrival: Arrival; notes: string[] }> {
  const contents: Arrival['contents'] = [];
  const [notes, misfits, begun] = [new Set<string>(), [] as string[], [] as string[]];
  const requireSteady = async (): Promise<void> => {
    if (!(await opened.isSteady()))
      throw new Unsteady('It is still being written. Load it when it is complete.');
  };
  let bytes = 0;
  const count = (length: number): void => {
    bytes += length;
    onRead(length);
  };
  try {
    for await (const member of unpack(opened, count)) {
      try {
        const table = await openTable(member.bytes, source, declared);
        const id = newId();
        begun.push(id);
        await landing.parts.write(id, table.body, opened.size, landing.signal);
        const finished = table.finish();
        contents.push({ part: { ...finished.part, id }, member: member.name });
        for (const note of finished.notes) notes.add(note);
      } catch (error) {
        if (member.name === undefined || !(error instanceof Misfit)) throw error;
        misfits.push(`${member.name}: ${error.message}`);
      }
    }
    if (contents.length === 0) throw new Refusal(some(misfits));
    await requireSteady();
  } catch (error) {
    if (error instanceof Refusal) await landing.parts.discard(begun).then(requireSteady);
    throw error;
  }
  if (misfits.length > 0) notes.add(`Left out ${some(misfits)}`);
  const isDeclared = Object.values(declared).some(Boolean);
  const arrival = {
    name: input.name,
    stamp: opened.stamp,
    bytes: opened.size ?? bytes,
    contents,
    declared: isDeclared,
  };
  return { arrival, notes: [...notes] };
}

function some(misfits: readonly string[]): string {
  return [
    ...misfits.slice(0, 5),
    ...(misfits.length > 5 ? [`And ${misfits.length - 5} more members.`] : []),
  ].join(' ');
}
