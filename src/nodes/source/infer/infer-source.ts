import { counted } from '../../../wording.js';
import { atMost } from '../at-most.js';
import { findInputs } from '../read/find-inputs.js';
import { mayBePaperwork } from '../read/not-data.js';
import { normalName } from '../sniff/match-columns.js';
import { sourceKind } from '../source-kind.js';
import { inferColumns } from './infer-columns.js';
import { newNodePath, writeNewFile } from './new-node-file.js';
import { sampleFiles, sharedNames, type FileSample, type Sampled } from './sample-files.js';
import type { Setting } from './sample.js';
import { sourceYaml, type WrittenColumn } from './source-yaml.js';

export interface InferOptions {
  projectDir: string;
  encoding?: string;
  sheet?: string;
  signal: AbortSignal;
}

export interface Inferred {
  name: string;
  /** Of the new file, within the project. */
  path: string;
  columns: { name: string; type: string }[];
  /** What was left out or guessed. */
  notes: string[];
}

/** Writes the file of a new source that reads these files, folders, globs or URLs. */
export async function inferSource(
  given: string,
  places: readonly string[],
  options: InferOptions,
): Promise<Inferred> {
  const { projectDir, encoding, sheet, signal } = options;
  const name = given.toLowerCase();
  const path = newNodePath(projectDir, name, sourceKind.suffix);
  const inputs = await findInputs(places, { source: { headers: {} }, projectDir, base: process.cwd() });
  const sampled = await sampleFiles(inputs, { encoding, sheet }, signal);
  const inferred = inferColumns(sampled.samples);
  const columns = withRequired(inferred.columns, sampled);
  const settings = [
    ...sharedSettings(sampled.samples),
    ...(encoding ? [{ key: 'encoding', value: encoding }] : []),
    ...inferred.settings,
  ];
  const notes = notesOf(sampled);
  await writeNewFile(
    projectDir,
    path,
    sourceYaml([describeSample(sampled.samples), ...notes], columns, settings),
  );
  return {
    name,
    path,
    columns: columns.map((column) => ({ name: column.name, type: column.type.sql })),
    notes: [
      ...notes,
      ...inferred.settings.flatMap(({ key, comment }) => (comment ? `${key}: ${comment}` : [])),
    ],
  };
}

/** A table of something else that shares a name with the source would load, unless it lacks a required column. */
function withRequired(columns: WrittenColumn[], { samples, others }: Sampled): WrittenColumn[] {
  const rivals = others.filter(
    (other) => !mayBePaperwork(other.file) && samples.some((sample) => sharedNames(sample, other) > 0),
  );
  if (rivals.length === 0) return columns;
  const theirs = new Set(rivals.flatMap((rival) => rival.columns.map(({ header }) => normalName(header))));
  const telling = columns.find(
    ({ name, aliases, isFilled }) => isFilled && !theirs.has(normalName(aliases[0] ?? name)),
  );
  return columns.map((column) => (column === telling ? { ...column, required: true } : column));
}

/** The keys that no two samples set differently. */
function sharedSettings(samples: readonly FileSample[]): Setting[] {
  const all = samples.flatMap(({ settings }) => settings);
  return all.filter(
    (setting) =>
      all.find(({ key }) => key === setting.key) === setting &&
      all.every(({ key, value }) => key !== setting.key || value === setting.value),
  );
}

function notesOf({ samples, others, notes }: Sampled): string[] {
  const own = new Set(samples.flatMap((sample) => sample.notes));
  const leftOut = [...notes, ...others.map(({ file }) => `${file}: Its columns are those of another table.`)];
  return [
    ...atMost([...own], 'note'),
    ...atMost(
      leftOut.map((note) => `Left out ${note}`),
      'file',
    ),
  ];
}

function describeSample(samples: readonly FileSample[]): string {
  const rows = counted(
    samples.reduce((sum, sample) => sum + sample.rows, 0),
    'row',
  );
  const extent = samples.every(({ isWhole }) => isWhole) ? rows : `a sample of ${rows}`;
  return `Inferred from ${extent} in ${counted(samples.length, 'file')}.`;
}
