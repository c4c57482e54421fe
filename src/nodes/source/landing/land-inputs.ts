import pLimit from 'p-limit';
import type { Input } from '../read/input.js';
import { mayBePaperwork, type PassedOver } from '../read/not-data.js';
import { Misfit, Refusal } from '../read/refusal.js';
import { flagsToLoadAgain } from '../sniff/load-again.js';
import type { Declared } from '../sniff/open-table.js';
import type { Source } from '../spec/source-spec.js';
import type { FileList } from './file-list.js';
import { uploadFile } from './land-file.js';
import type { Landing } from './landing.js';
import { trackProgress, type LoadProgress, type Progress } from './progress.js';
import { knownStamp, register, type Attempt, type Outcome } from './register.js';

export interface FileResult extends Outcome {
  file: string;
  /** Its size as it was given, packed or not. */
  bytes: number;
}

export interface LandOptions {
  source: Source;
  declared?: Declared;
  /** A watch remembers what it refused, and passes over what was unloaded. */
  isWatch?: boolean;
  onProgress?: (progress: LoadProgress) => void;
}

/** Small files wait on round trips and not on bandwidth, so several go at once. */
const AT_ONCE = 4;
const SAVE_EVERY_MS = 10_000;
/** A save writes the whole manifest. As that grows, saves become rarer, and keep to this share of the time. */
const SAVE_SHARE = 0.02;
const DOWNLOAD_TRIES = 3;

/** Uploads side by side, and registers in the order given, so that the outcome does not depend on which is faster. */
export async function landInputs(
  landing: Landing,
  inputs: readonly Input[],
  { source, declared = {}, isWatch = false, onProgress }: LandOptions,
): Promise<{ files: FileResult[]; passedOver: PassedOver[] }> {
  const progress = trackProgress(inputs, onProgress);
  const failed = new AbortController();
  const uploading = { ...landing, signal: AbortSignal.any([landing.signal, failed.signal]) };
  const isDeclared = Object.values(declared).some(Boolean);
  // Another input may turn out to be the file that is stored under such a name.
  const formerNames = new Set(inputs.map(({ formerName }) => formerName));
  const limit = pLimit(AT_ONCE);
  const uploads = inputs.map((input) =>
    limit(async () => {
      const again = flagsToLoadAgain(landing.list.partsOf(input.name), source, declared);
      // A watch that was refused this file has tried already.
      const isOutdated = again !== undefined && !(isWatch && landing.list.passed.has(input.name));
      // Members may have been passed over before the source had this key.
      const isMixedArchive =
        !isWatch && source.mixed_archives && landing.list.get(input.name)?.contents[0]?.member !== undefined;
      const mustRead = isDeclared || isOutdated || isMixedArchive || formerNames.has(input.name);
      const known = mustRead ? undefined : knownStamp(landing.list, input, isWatch);
      const attempt = await upload(uploading, input, {
        source,
        declared: again ?? declared,
        known,
        progress,
      });
      return { input, attempt, bytes: progress.uploaded(input) };
    }),
  );
  const settled = Promise.allSettled(uploads);

  try {
    const files: FileResult[] = [];
    const passedOver: PassedOver[] = [];
    const saveIfDue = saveNowAndThen(landing);
    for (const pending of uploads) {
      const { input, attempt, bytes } = await pending;
      if (attempt.kind === 'refused' && isPaperwork(input, attempt.refusal, landing.list)) {
        passedOver.push({ file: input.label, reason: `no table of this source: ${attempt.refusal.message}` });
      } else {
        const { status, message, surplus } = register(landing.list, input, attempt, isWatch);
        await landing.parts.discard(surplus);
        files.push({ file: input.label, status, bytes, message });
      }
      progress.registered(input);
      await saveIfDue();
    }
    return { files, passedOver };
  } finally {
    failed.abort();
    await settled;
  }
}

function isPaperwork({ name, isFound = false }: Input, refusal: Refusal, list: FileList): boolean {
  return isFound && refusal instanceof Misfit && mayBePaperwork(name) && !list.get(name);
}

/** So that a long load which is killed keeps most of its work. */
export function saveNowAndThen(
  landing: Pick<Landing, 'save'>,
  now = () => performance.now(),
): () => Promise<void> {
  let due = now() + SAVE_EVERY_MS;
  return async () => {
    const started = now();
    if (started < due) return;
    await landing.save();
    due = now() + Math.max(SAVE_EVERY_MS, (now() - started) / SAVE_SHARE);
  };
}

interface Reading {
  source: Source;
  declared: Declared;
  /** The stamp with which it need not be read. */
  known: string | undefined;
  progress: Progress;
}

async function upload(
  landing: Landing,
  input: Input,
  { source, declared, known, progress }: Reading,
): Promise<Attempt> {
  for (let attempt = 1; ; attempt++) {
    landing.signal.throwIfAborted();
    let stamp: string | undefined;
    let hasBegun = false;
    try {
      const opened = await input.open(known, landing.signal);
      if (opened === 'unchanged') return { kind: 'unchanged' };
      stamp = opened.stamp;
      hasBegun = true;
      let done = 0;
      const onRead = (bytes: number): void => progress.read(input, (done += bytes), opened.size);
      const uploading = uploadFile(landing, input, opened, { source, declared, onRead });
      return { kind: 'uploaded', ...(await uploading.finally(() => opened.close())) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // A download that broke off and could not be resumed begins again.
      if (error.transient && hasBegun && attempt < DOWNLOAD_TRIES) continue;
      return { kind: 'refused', refusal: error, stamp: error.transient ? undefined : stamp };
    }
  }
}
