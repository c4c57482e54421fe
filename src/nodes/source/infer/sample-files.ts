import { FarehouseError } from '../../../errors.js';
import { atMost } from '../at-most.js';
import type { Input } from '../read/input.js';
import { mayBePaperwork } from '../read/not-data.js';
import { Misfit, Refusal } from '../read/refusal.js';
import { unpack } from '../read/unpack.js';
import { normalName } from '../sniff/match-columns.js';
import { sampleMember, type SampleOptions } from './sample-member.js';
import type { Sample, SampledColumn, Setting } from './sample.js';

export interface FileSample extends Sample {
  file: string;
}

export interface Sampled {
  /** Those of one table, the largest first. */
  samples: FileSample[];
  /** Tables of something else. */
  others: FileSample[];
  /** Why a file was not read. */
  notes: string[];
}

const MAX_TABLES = 40;
const BYTES = { all: 16 << 20, one: 8 << 20, least: 1 << 18 };

/** Reads the beginning of each file, or of some from all through a long list. */
export async function sampleFiles(
  inputs: readonly Input[],
  options: Omit<SampleOptions, 'bytes'>,
  signal: AbortSignal,
): Promise<Sampled> {
  const step = Math.max(1, (inputs.length - 1) / (MAX_TABLES - 1));
  const chosen = Array.from(
    { length: Math.min(inputs.length, MAX_TABLES) },
    (_, at) => inputs[Math.round(at * step)] ?? [],
  ).flat();
  const bytes = Math.floor(Math.min(BYTES.one, BYTES.all / chosen.length));
  const all: FileSample[] = [];
  const notes: string[] = [];
  for (const input of chosen) {
    try {
      all.push(
        ...(await sampleFile(input, { ...options, bytes }, MAX_TABLES / chosen.length, signal, notes)),
      );
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const said = `${input.label}: ${error.message}`;
      if (!input.isFound) throw new FarehouseError(said);
      notes.push(said);
    }
  }
  const [main, ...rest] = all.filter(({ columns }) => columns.length > 0).sort(byWeight);
  if (!main) throw new FarehouseError(['No table was found.', ...atMost(notes, 'file')].join('\n'));
  const isComplete = chosen.length === inputs.length;
  const samples = [main, ...rest.filter((other) => isSameTable(main, other))];
  return {
    samples: samples.map((sample) => ({ ...sample, isWhole: sample.isWhole && isComplete })),
    others: rest.filter((other) => !samples.includes(other)),
    notes,
  };
}

async function sampleFile(
  input: Input,
  options: SampleOptions,
  most: number,
  signal: AbortSignal,
  notes: string[],
): Promise<FileSample[]> {
  const opened = await input.open(undefined, signal);
  if (opened === 'unchanged') return [];
  const samples: FileSample[] = [];
  const wasTaken = (name: string | undefined): boolean => samples.at(-1)?.file === labelOf(input, name);
  const besideText: string[] = [];
  const readsBesideText = (name: string): boolean => besideText.push(name) > 0;
  try {
    for await (const member of unpack(opened, () => signal.throwIfAborted(), { wasTaken, readsBesideText })) {
      if (samples.length >= most) return samples.map((sample) => ({ ...sample, isWhole: false }));
      const file = labelOf(input, member.name);
      const bytes = Math.max(Math.min(options.bytes, BYTES.least), options.bytes >> samples.length);
      try {
        const sample = await sampleMember(member, { ...options, bytes });
        const isBesideText = besideText.some((name) => `${member.name}!`.startsWith(`${name}!`));
        samples.push({
          ...sample,
          file,
          settings: isBesideText ? [...sample.settings, mixedArchives(file)] : sample.settings,
          columns: [...sample.columns, ...folderColumns(file, sample.columns)],
        });
      } catch (error) {
        if (member.name === undefined || !(error instanceof Misfit)) throw error;
        notes.push(`${file}: ${error.message}`);
      }
    }
    return samples;
  } finally {
    await opened.close();
  }
}

function mixedArchives(file: string): Setting {
  const comment = `${file} lies beside text files, and has the same columns. Take this out if it is a copy or a backup.`;
  return { key: 'mixed_archives', value: true, comment };
}

function labelOf({ label }: Input, member: string | undefined): string {
  return member === undefined ? label : `${label}!${member}`;
}

/** Spark and Hive leave a partition's columns out of its files, and name its folders `name=value`. */
function folderColumns(file: string, own: readonly SampledColumn[]): SampledColumn[] {
  const folders = file
    .replace(/\?.*/, '')
    .split(/[/\\!]/)
    .slice(0, -1);
  return folders.flatMap((folder) => {
    const [, header, value] = /^([a-z]\w*)=(.+)$/i.exec(folder) ?? [];
    if (!header || !value || own.some((column) => normalName(column.header) === normalName(header)))
      return [];
    // A month is `01` in a folder, and no code for that.
    const values = value === '__HIVE_DEFAULT_PARTITION__' ? [] : [value.replace(/^0(?=\d$)/, '')];
    return [{ header, at: own.length, values, isFromPath: true }];
  });
}

function byWeight(a: FileSample, b: FileSample): number {
  const isPaperwork = ({ file, rows }: FileSample): number => Number(mayBePaperwork(file) && rows <= 1);
  return isPaperwork(a) - isPaperwork(b) || b.rows * b.columns.length - a.rows * a.columns.length;
}

function isSameTable(main: FileSample, other: FileSample): boolean {
  const shared = sharedNames(main, other);
  if (mayBePaperwork(other.file) && other.rows <= 1)
    return shared === other.columns.length && 2 * shared > main.columns.length;
  return 2 * shared > Math.min(main.columns.length, other.columns.length);
}

export function sharedNames(main: Sample, other: Sample): number {
  const names = new Set(main.columns.map(({ header }) => normalName(header)));
  return other.columns.filter(({ header }) => names.has(normalName(header))).length;
}
