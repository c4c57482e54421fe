import type { Hdfs } from '../../../clients/hdfs/hdfs.js';
import { quoteIdentifier, quoteString } from '../../../sql/quote.js';
import type { Column } from '../../../warehouse/version.js';
import type { FileLayout, Format } from '../external-spec.js';
import { LINE } from '../hive-text.js';
import type { Probe } from '../probe.js';
import { readingOf } from '../reading.js';

export interface GuessedColumns {
  layout: FileLayout;
  columns: Column[];
  notes: string[];
}

const MAGIC: Readonly<Record<string, Format>> = { PAR: 'parquet', ORC: 'orc', Obj: 'avro' };
const DELIMITERS = [',', '\t', ';', '|'];
const NUMBER = String.raw`-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?`;
/** The first that every value fits. A code with a leading zero fits none, and so stays a string. */
const TYPES: Readonly<Record<string, string>> = {
  boolean: '(?i)true|false',
  bigint: String.raw`-?(0|[1-9]\d{0,17})`,
  'decimal(18,2)': String.raw`-?(0|[1-9]\d{0,15})\.\d\d`,
  double: String.raw`(?!-?\d{16})${NUMBER}`,
  date: String.raw`\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])`,
  timestamp: String.raw`\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d{1,6})?(Z|[-+]\d\d:\d\d)?`,
};

/** Tells the format of these files by their content, and finds their columns. */
export async function guessColumns(
  probe: Probe,
  hdfs: Hdfs,
  files: readonly [string, ...string[]],
): Promise<GuessedColumns> {
  const format = await binaryFormatOf(hdfs, files[0]);
  if (format) {
    const columns = await probe.columnsOf({ format, options: { mergeSchema: 'true' } }, files);
    return { layout: { format }, columns, notes: [] };
  }
  const lines = { format: 'text', options: {}, stored: [LINE] };
  const line = String(
    (await probe.select(LINE.name, lines, files.slice(0, 1), `where ${LINE.name} <> '' limit 1`))[0]?.[0],
  );
  if (/^\s*[[{]/.test(line)) {
    const columns = await probe.columnsOf({ format: 'json', options: { mode: 'FAILFAST' } }, files);
    return { layout: { format: 'json' }, columns, notes: [] };
  }
  return line.includes('\x01') ? guessHiveText(probe, files, line) : guessCsv(probe, files, line);
}

async function binaryFormatOf(hdfs: Hdfs, path: string): Promise<Format | undefined> {
  for await (const chunk of await hdfs.open(path)) {
    const head = (chunk as Buffer).toString('latin1', 0, 16);
    // A text may begin with the same letters, but has no control characters among them.
    return /[^\t\r\n -\xff]/.test(head.replaceAll('\x01', head.startsWith('Obj\x01') ? '\0' : ''))
      ? MAGIC[head.slice(0, 3)]
      : undefined;
  }
  return undefined;
}

async function guessHiveText(probe: Probe, files: readonly string[], line: string): Promise<GuessedColumns> {
  const layout = { format: 'text' } as const;
  const columns = await withTypes(probe, files, layout, unnamed(line.split('\x01').length));
  return {
    layout,
    columns,
    notes: ['The files do not name their columns. Rename them, and give a collection its type.'],
  };
}

async function guessCsv(probe: Probe, files: readonly string[], line: string): Promise<GuessedColumns> {
  const unquoted = line.replace(/"[^"]*"/g, '');
  const delimiter = DELIMITERS.reduce((best, one) =>
    unquoted.split(one).length > unquoted.split(best).length ? one : best,
  );
  const count = unquoted.split(delimiter).length;
  const layout = { format: 'csv', delimiter: delimiter === ',' ? undefined : delimiter } as const;
  const [first = []] = await probe.select(
    '*',
    readingOf({ ...layout, header: false }, unnamed(count)),
    files.slice(0, 1),
    'limit 1',
  );
  const names = first.filter((name): name is string => typeof name === 'string' && /^\p{L}/u.test(name));
  if (new Set(names.map((name) => name.toLowerCase())).size === count)
    return {
      layout,
      columns: await withTypes(
        probe,
        files,
        layout,
        names.map((name) => ({ name, type: 'string' })),
      ),
      notes: [],
    };
  const headless = { ...layout, header: false };
  const notes = ['The first line does not look like a header, so the columns are numbered. Rename them.'];
  return { layout: headless, columns: await withTypes(probe, files, headless, unnamed(count)), notes };
}

function unnamed(count: number): Column[] {
  return Array.from({ length: count }, (_, at) => ({ name: `column_${at + 1}`, type: 'string' }));
}

async function withTypes(
  probe: Probe,
  files: readonly string[],
  layout: FileLayout,
  columns: Column[],
): Promise<Column[]> {
  const reading = readingOf(layout, columns);
  const choices = columns.map(({ name }) => {
    const value = `nullif(${reading.expressions?.[name] ?? quoteIdentifier(name)}, '')`;
    const tests = Object.entries(TYPES).map(
      ([type, pattern]) => `when bool_and(${value} rlike ${quoteString(`^(?:${pattern})$`)}) then '${type}'`,
    );
    return `case ${tests.join(' ')} else 'string' end`;
  });
  const [types = []] = await probe.select(choices.join(', '), reading, files);
  return columns.map(({ name }, at) => ({ name, type: String(types[at]) }));
}
