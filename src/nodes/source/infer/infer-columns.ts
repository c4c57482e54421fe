import { MARKS } from '../sniff/marks.js';
import { normalName } from '../sniff/match-columns.js';
import { arrayOf, isNumeric, structOf, typeNamed, type ColumnType } from '../spec/column-type.js';
import { formatPath } from '../spec/field-path.js';
import { chooseType, type Choice } from './choose-type.js';
import { columnNames } from './column-names.js';
import type { Sample, SampledColumn, Setting } from './sample.js';
import { spellingOf, type Spelling } from './spelling.js';

export interface InferredColumn extends Choice {
  name: string;
  /** How the files spell it, where that is not its name. */
  aliases: string[];
  /** In place of aliases, where its header would match another column too. */
  path?: string;
  isFromPath: boolean;
  /** It has a value in every sampled row. */
  isFilled: boolean;
}

/** One column, as each file has it. */
interface Gathered {
  header: string;
  path: string | undefined;
  parts: SampledColumn[];
}

/** The columns of all the samples, and the keys that say how their values are spelled. */
export function inferColumns(samples: readonly Sample[]): { columns: InferredColumn[]; settings: Setting[] } {
  const gathered = gather(samples);
  const values = gathered.map(({ parts }) => ({ values: parts.flatMap((part) => part.values) }));
  const spelling = spellingOf(values, samples[0]?.separator === ';');
  const isWhole = samples.every((sample) => sample.isWhole);
  const rows = samples.reduce((sum, sample) => sum + sample.rows, 0);
  const columns = columnNames(gathered.map(({ header }) => header)).map((name, at): InferredColumn => {
    const { path, parts } = gathered[at] as Gathered;
    const headers = [...new Set(parts.map(({ header }) => header))];
    return {
      name,
      ...typeOf(name, parts, spelling, isWhole),
      aliases: path === undefined ? headers.filter((header) => header !== name) : [],
      path,
      isFromPath: parts.some(({ isFromPath }) => isFromPath),
      isFilled: values[at]?.values.length === rows,
    };
  });
  return { columns, settings: spelling.settings };
}

function gather(samples: readonly Sample[]): Gathered[] {
  const contested = new Set([
    '',
    ...samples.flatMap(({ columns }) => repeated(columns.map(({ header }) => normalName(header)))),
  ]);
  const byKey = new Map<string, Gathered>();
  for (const { columns } of samples) {
    const twice = new Set(['', ...repeated(columns.map(({ header }) => header))]);
    for (const column of columns) {
      const { header, at } = column;
      const exact = formatPath([twice.has(header) ? `${header}#${at + 1}` : header]);
      const path = contested.has(normalName(header)) ? exact : undefined;
      const key = path === undefined ? normalName(header) : `path ${path}`;
      if (!byKey.get(key)?.parts.push(column)) byKey.set(key, { header, path, parts: [column] });
    }
  }
  return [...byKey.values()];
}

function repeated(names: readonly string[]): string[] {
  return names.filter((name, at) => names.indexOf(name) !== at);
}

function typeOf(name: string, parts: readonly SampledColumn[], spelling: Spelling, isWhole: boolean): Choice {
  const values = parts.flatMap((part) => part.values);
  const stated = parts.flatMap(({ type }) => type ?? []);
  const shown = chooseType(name, values, { spelling, isWhole, isJson: parts.some(hasJsonText) });
  if (stated.length === 0) return shown;
  const type = (values.length > 0 ? [...stated, shown.type] : stated).reduce(commonType);
  return { type, comment: type.family === 'binary' ? 'If these bytes are text, write string.' : undefined };
}

function hasJsonText({ isJson, values }: SampledColumn): boolean {
  return (
    isJson === true && values.some((value) => typeof value !== 'string' || !value.endsWith(MARKS.number))
  );
}

/** One that holds the values of both. */
function commonType(a: ColumnType, b: ColumnType): ColumnType {
  if (a.sql === b.sql) return a;
  if (a.family === 'array' && b.family === 'array') return arrayOf(commonType(a.element, b.element));
  if (a.family === 'struct' && b.family === 'struct') {
    const fields = new Map(a.fields.map((field) => [field.name.toLowerCase(), field]));
    for (const { name, type } of b.fields) {
      const other = fields.get(name.toLowerCase());
      fields.set(name.toLowerCase(), { name, type: other ? commonType(other.type, type) : type });
    }
    return structOf([...fields.values()]);
  }
  const families = [a.family, b.family];
  if (families.includes('date') && families.includes('timestamp')) return typeNamed('timestamp');
  if (!isNumeric(a) || !isNumeric(b)) return typeNamed('string');
  if (families.includes('float')) return typeNamed('double');
  const scale = Math.max(...[a, b].map((type) => (type.family === 'decimal' ? type.scale : 0)));
  return typeNamed(families.includes('decimal') ? `decimal(38,${scale})` : 'bigint');
}
