import { Document } from 'yaml';
import { FarehouseError, UsageError } from '../../../errors.js';
import { hdfsPathOf } from '../../../migrate/locations.js';
import { hdfsFolderSchema } from '../../../project/hdfs-path.js';
import { quoteFieldNames } from '../../../sql/data-type.js';
import { plainMessage, StatementError } from '../../../sql/statement-error.js';
import type { Column } from '../../../warehouse/version.js';
import type { Warehouse } from '../../../warehouse/warehouse.js';
import { counted } from '../../../wording.js';
import { defaultPattern } from '../folder-pattern.js';
import { FolderLister } from '../list-folder.js';
import { Probe } from '../probe.js';
import { guessColumns } from './guess-columns.js';
import { guessPattern, type GuessedPattern } from './guess-pattern.js';

export interface InferredExternal {
  /** Of its file. */
  text: string;
  columns: Column[];
  notes: string[];
}

const READY = '_SUCCESS';
const FILES_SAMPLED = 20;
/** Enough to tell how the folders are named. */
const FOLDERS_LISTED = 60;

/** Works out the file of an external from what lies in a folder of HDFS. It changes nothing there. */
export async function inferExternal(
  warehouse: Warehouse,
  given: string,
  signal: AbortSignal,
): Promise<InferredExternal> {
  const { hdfs, profile } = warehouse;
  const location = hdfsFolderSchema.safeParse(given).success ? hdfsPathOf(profile, given) : undefined;
  if (location === undefined)
    throw new UsageError(`With --external, give one folder in HDFS, from its root, such as /data/events.`);
  const status = await hdfs.stat(location, { signal });
  if (status?.type !== 'directory')
    throw new UsageError(
      status
        ? `${location} is a file. Give the folder that holds it.`
        : `There is no folder ${location} in HDFS.`,
    );

  const lister = new FolderLister(hdfs, signal);
  const folders = await foldersWithFiles(lister, location);
  const guessed = guessPattern(folders);
  const paths = guessed ? folders.map((folder) => `${location}/${folder}`) : [location];
  const listings = await Promise.all(paths.map((path) => lister.list(path, READY)));
  const ready = listings.filter(({ isReady }) => isReady);
  const hasReadyFile = ready.length * 2 >= listings.length;
  const files = (hasReadyFile ? ready : listings).flatMap(({ path, files: own }) =>
    own.map((file) => `${path}/${file}`),
  );
  const [first, ...others] = spread(files, FILES_SAMPLED);
  if (first === undefined) throw new UsageError(`There are no files with data in ${location}.`);

  const {
    layout,
    columns: found,
    notes,
  } = await Probe.with(warehouse, { signal }, (probe) => guessColumns(probe, hdfs, [first, ...others])).catch(
    unreadable(location),
  );
  const { partition, columns } = withPartition(guessed, found, layout.format === 'csv');
  if (!guessed && folders.some((folder) => folder !== ''))
    notes.push('The names of its folders are no periods, so they are read as one table and give no column.');
  const types = columns.map(({ name, type }) => [name, plainType(type)] as const);
  const document = new Document({
    location,
    ...layout,
    columns: new Map(types),
    partition,
    ready: hasReadyFile ? READY : undefined,
  });
  document.commentBefore = [`Inferred from ${counted(others.length + 1, 'file')}.`, ...notes]
    .map((line) => ` ${line}`)
    .join('\n');
  return { text: document.toString({ lineWidth: 0, singleQuote: true }), columns, notes };
}

/** The folders at the first depth at which most hold files, by their paths from the location. */
async function foldersWithFiles(lister: FolderLister, location: string): Promise<string[]> {
  let level = [''];
  for (;;) {
    const listed = await Promise.all(
      level.map(async (folder) => ({ folder, entries: await lister.visible(`${location}${folder}`) })),
    );
    const below = listed.flatMap(({ folder, entries }) =>
      entries.filter(({ type }) => type === 'directory').map(({ name }) => `${folder}/${name}`),
    );
    const withFiles = listed.filter(({ entries }) =>
      entries.some(({ type, length }) => type === 'file' && length > 0),
    );
    if (withFiles.length >= below.length) return level.map((folder) => folder.slice(1));
    level = spread(below, FOLDERS_LISTED);
  }
}

/** At most `count` of them, from the last back to the first. */
function spread<T>(list: readonly T[], count: number): T[] {
  const step = Math.max(1, (list.length - 1) / (count - 1));
  const picked = new Set(Array.from({ length: count }, (_, at) => Math.round(at * step)));
  return list.filter((_, at) => picked.has(at)).reverse();
}

/** The folder's name gives the partition column. A CSV file's own column of that name cannot be left out. */
function withPartition(
  guessed: GuessedPattern | undefined,
  columns: Column[],
  isByPosition: boolean,
): { partition?: Partial<GuessedPattern>; columns: Column[] } {
  if (!guessed) return { columns };
  const { every, path } = guessed;
  const others = columns.filter(({ name }) => name.toLowerCase() !== guessed.by.toLowerCase());
  const isNamedByFolder = path.startsWith(`${guessed.by}=`) && !isByPosition;
  const by = others.length === columns.length || isNamedByFolder ? guessed.by : `${guessed.by}_period`;
  const partition = { by, every, path: path === defaultPattern(by, every) ? undefined : path };
  return { partition, columns: by === guessed.by ? others : columns };
}

/** Quotes only those names of fields that need it. */
function plainType(type: string): string {
  return quoteFieldNames(type).replace(/`(\w+)`: /g, '$1:');
}

function unreadable(location: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof StatementError) || error.transient) throw error;
    throw new FarehouseError(`The files in ${location} cannot be read as one table. ${plainMessage(error)}`, {
      detail: error.detail,
    });
  };
}
