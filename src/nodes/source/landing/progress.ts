import type { Input } from '../read/input.js';

export interface LoadProgress {
  /** The file that was last read from. */
  file: string;
  filesDone: number;
  files: number;
  bytesDone: number;
  /** Undefined while the size of a download or pipe is unknown. */
  bytes: number | undefined;
}

export interface Progress {
  /** So much of it has been read in this attempt. */
  read(input: Input, done: number, size: number | undefined): void;
  /** No more of it will be read. Returns its size. */
  uploaded(input: Input): number;
  registered(input: Input): void;
}

/** Keeps running totals, so that a report costs the same however many files there are. */
export function trackProgress(
  inputs: readonly Input[],
  onProgress?: (progress: LoadProgress) => void,
): Progress {
  const done = new Map<Input, number>();
  const sizes = new Map<Input, number>();
  let bytesDone = 0;
  let bytes = 0;
  let filesDone = 0;

  const record = (input: Input, read: number, size: number | undefined): void => {
    bytesDone += read - (done.get(input) ?? 0);
    done.set(input, read);
    if (size === undefined) return;
    bytes += size - (sizes.get(input) ?? 0);
    sizes.set(input, size);
  };
  const report = ({ label }: Input): void =>
    onProgress?.({
      file: label,
      filesDone,
      files: inputs.length,
      bytesDone,
      bytes: sizes.size === inputs.length ? bytes : undefined,
    });

  for (const input of inputs) record(input, 0, input.size);
  return {
    read(input, read, size) {
      record(input, read, size);
      report(input);
    },
    uploaded(input) {
      const size = sizes.get(input) ?? done.get(input) ?? 0;
      record(input, size, size);
      return size;
    },
    registered(input) {
      filesDone++;
      report(input);
    },
  };
}
