import pLimit from 'p-limit';
import { Unsteady, uploadFile } from './land-file.js';
import type { Landing } from './landing.js';
import type { Input } from '../read/input.js';
import { Refusal } from '../read/refusal.js';
import { addFile, passOver, type Arrival } from './register.js';
import type { Source } from '../spec/source-spec.js';
import type { Declared } from '../sniff/open-table.js';

export interface FileResult {
  file: string;
  status: 'landed' | 'replaced' | 'unchanged' | 'refused';
  /** Its size as it was given, packed or not. */
  bytes: number;
  /** Why it was refused, or what is worth knowing about how it was read. */
  message: string | null;
}

export interface LoadProgress {
  /** The file that was last read from. */
  file: string;
  filesDone: number;
  files: number;
  bytesDone: number;
  /** Undefined while the size of a download or pipe is unknown. */
  bytes: number | undefined;
}

export interface LandOptions {
  source: Source;
  declared?: Declared;
  /** A watch remembers what it refused, and passes over what was unloaded. */
  isWatch?: boolean;
  onProgress?: (progress: LoadProgress) => void;
}

type Attempt = { stamp?: string } & (
  | { kind: 'uploaded'; arrival: Arrival; notes: string[] }
  | { kind: 'refused'; refusal: Refusal }
  | { kind: 'unchanged' }
);

/** Small files wait on round trips and not on bandwidth, so several go at once. */
const AT_ONCE = 4;
const SAVE_EVERY_MS = 10_000;
const DOWNLOAD_TRIES = 3;

/** Uploads side by side, and registers in the order given, so that the outcome does not depend on which is faster. */
export async function landInputs(
  landing: Landing,
  inputs: readonly Input[],
  options: LandOptions,
): Promise<FileResult[]> {
  const sizes = inputs.map(({ size }) => size);
  const read = inputs.map(() => 0);
  const results: FileResult[] = [];
  const report = (file: string): void => {
    const sum = (list: readonly (number | undefined)[]): number =>
      list.reduce<number>((a, b) => a + (b ?? 0), 0);
    const bytes = sizes.includes(undefined) ? undefined : sum(sizes);
    options.onProgress?.({
      file,
      filesDone: results.length,
      files: inputs.length,
      bytesDone: sum(read),
      bytes,
    });
  };

  const failed = new AbortController();
  const uploading = { ...landing, signal: AbortSignal.any([landing.signal, failed.signal]) };
  const limit = pLimit(AT_ONCE);
  const attempts = inputs.map((input, at) =>
    limit(async () => {
      const attempt = await upload(uploading, input, options, (done, size) => {
        [read[at], sizes[at]] = [done, size];
        report(input.label);
      });
      read[at] = sizes[at] ??= read[at] ?? 0;
      return attempt;
    }),
  );
  const settled = Promise.allSettled(attempts);
  try {
    let savedAt = performance.now();
    for (const [at, input] of inputs.entries()) {
      const result = await register(landing, input, await (attempts[at] as Promise<Attempt>), options);
      results.push({
        file: input.label,
        status: result.status,
        bytes: sizes[at] ?? 0,
        message: result.message,
      });
      report(input.label);
      if (performance.now() - savedAt < SAVE_EVERY_MS) continue;
      await landing.save();
      savedAt = performance.now();
    }
    return results;
  } finally {
    failed.abort();
    await settled;
  }
}

async function upload(
  landing: Landing,
  input: Input,
  { source, declared = {}, isWatch }: LandOptions,
  onRead: (done: number, size: number | undefined) => void,
): Promise<Attempt> {
  const { manifest, signal } = landing;
  const named = ({ name }: { name: string }): boolean => name === input.name;
  const earlier = (isWatch ? manifest.passed.find(named) : undefined) ?? manifest.files.find(named);
  for (let attempt = 1; ; attempt++) {
    signal.throwIfAborted();
    let stamp: string | undefined;
    let hasBegun = false;
    try {
      const opened = await input.open(
        Object.values(declared).some(Boolean) ? undefined : earlier?.stamp,
        signal,
      );
      if (opened === 'unchanged') return { kind: 'unchanged' };
      [stamp, hasBegun] = [opened.stamp, true];
      let done = 0;
      const options = { source, declared, onRead: (bytes: number) => onRead((done += bytes), opened.size) };
      return {
        kind: 'uploaded',
        ...(await uploadFile(landing, input, opened, options).finally(() => opened.close())),
      };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // A download that broke off and could not be resumed begins again.
      if (error.transient && hasBegun && attempt < DOWNLOAD_TRIES) continue;
      return { kind: 'refused', refusal: error, stamp: error.transient ? undefined : stamp };
    }
  }
}

async function register(
  landing: Landing,
  { name }: Input,
  attempt: Attempt,
  { isWatch }: LandOptions,
): Promise<Pick<FileResult, 'status' | 'message'>> {
  const { manifest } = landing;
  if (attempt.kind === 'unchanged') return { status: 'unchanged', message: null };
  if (attempt.kind === 'refused') {
    const { refusal, stamp } = attempt;
    if (isWatch && !(refusal instanceof Unsteady))
      passOver(manifest, { name, stamp, refusal: refusal.message });
    const isLoaded = manifest.files.some((file) => file.name === name);
    return {
      status: 'refused',
      message: refusal.message + (isLoaded ? ' What was loaded from it before stays.' : ''),
    };
  }
  const { status, twins, surplus } = addFile(manifest, attempt.arrival);
  await landing.parts.discard(surplus);
  const notes = status === 'unchanged' ? [] : attempt.notes;
  if (twins.length > 0)
    notes.unshift(`The same content as ${twins.slice(0, 3).join(', ')}, which counts once.`);
  return { status, message: notes.join(' ') || null };
}
