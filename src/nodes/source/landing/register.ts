// What an upload means for the list of files. Nothing here touches HDFS.
import type { Input } from '../read/input.js';
import { withoutChangeTime } from '../read/local-file.js';
import type { Refusal } from '../read/refusal.js';
import { contentHash, type Arrival, type FileList } from './file-list.js';
import { Unsteady, type Uploaded } from './land-file.js';
import type { Passed } from './manifest.js';

export type Attempt = ({ kind: 'uploaded' } & Uploaded) | Refused | { kind: 'unchanged' };

interface Refused {
  kind: 'refused';
  refusal: Refusal;
  stamp: string | undefined;
}

export interface Outcome {
  status: 'landed' | 'replaced' | 'unchanged' | 'refused';
  /** Why it was refused, or what is worth knowing about how it was read. */
  message: string | null;
}

export interface Registered extends Outcome {
  /** Parts that were uploaded and are not needed. */
  surplus: string[];
}

type Named = Pick<Input, 'name' | 'formerName' | 'isFound'>;

const ROLLED_BACK =
  'This content was rolled back, and stays out. To load it all the same, name the file itself.';

/** The stamp that the file had when it was last read, if having it still means that there is nothing to do. */
export function knownStamp(list: FileList, { name }: Named, isWatch: boolean): string | undefined {
  return ((isWatch ? list.passed.get(name) : undefined) ?? list.get(name))?.stamp;
}

export function register(list: FileList, input: Named, attempt: Attempt, isWatch: boolean): Registered {
  if (attempt.kind === 'refused') return registerRefusal(list, input, attempt, isWatch);
  if (attempt.kind === 'unchanged') {
    list.completeName(input.name, undefined);
    return { status: 'unchanged', message: null, surplus: [] };
  }
  return keepOut(list, input, attempt.arrival, isWatch) ?? registerArrival(list, input, attempt);
}

function registerArrival(
  list: FileList,
  { name, formerName }: Named,
  { arrival, notes }: Uploaded,
): Registered {
  const wasShortened = list.completeName(name, formerName);
  const { status, twins, surplus } = list.add(arrival);
  const said = status === 'unchanged' ? [] : [...notes];
  if (twins.length > 0) said.unshift(`The same content as ${twins.join(', ')}, which counts once.`);
  if (wasShortened && status === 'replaced')
    said.unshift(
      `It replaces ${formerName}, as an earlier release named it. If that was another URL, load it again.`,
    );
  return { status, message: said.join(' ') || null, surplus };
}

function registerRefusal(
  list: FileList,
  { name }: Named,
  { refusal, stamp }: Refused,
  isWatch: boolean,
): Registered {
  const entry = list.passed.get(name);
  // A server that is down for a while must not make a watch forget what was unloaded.
  const isOutage = entry !== undefined && entry.refusal === undefined && stamp === undefined;
  if (isWatch && !isOutage && !(refusal instanceof Unsteady))
    list.passed.set(name, { ...entry, name, stamp, refusal: refusal.message });
  const message = refusal.message + (list.get(name) ? ' What was loaded from it before stays.' : '');
  return { status: 'refused', message, surplus: [] };
}

/** A watch brings back nothing that was unloaded or rolled back, and a folder nothing that was rolled back. */
function keepOut(list: FileList, input: Named, arrival: Arrival, isWatch: boolean): Registered | undefined {
  const entry = passedEntry(list, input);
  if (!entry) return undefined;
  const parts = arrival.contents.map(({ part }) => part);
  const hash = contentHash(parts);
  const unloaded = entry.unloaded ?? (isUnloadedByStamp(entry, arrival) ? [hash] : undefined);
  const isRolledBack = entry.rolledBack?.includes(hash) ?? false;
  const staysOut = isWatch ? isRolledBack || unloaded?.includes(hash) : isRolledBack && input.isFound;
  if (!staysOut) return undefined;
  const { name, stamp } = arrival;
  list.passed.set(name, { name, stamp, unloaded, rolledBack: entry.rolledBack });
  return {
    status: 'unchanged',
    message: isRolledBack ? ROLLED_BACK : null,
    surplus: parts.map(({ id }) => id),
  };
}

function passedEntry({ passed }: FileList, { name, formerName }: Named): Passed | undefined {
  const former = formerName === undefined ? undefined : passed.get(formerName);
  return passed.get(name) ?? (former?.shortened ? former : undefined);
}

/** Before format 3, only the stamp of an unloaded file was kept. */
function isUnloadedByStamp({ stamp, refusal, rolledBack }: Passed, arrival: Arrival): boolean {
  if (refusal !== undefined || rolledBack || stamp === undefined || arrival.stamp === undefined) return false;
  return withoutChangeTime(stamp) === withoutChangeTime(arrival.stamp);
}
