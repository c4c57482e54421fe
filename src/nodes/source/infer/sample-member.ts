import type { FileHandle } from 'node:fs/promises';
import { binaryFormatOf } from '../binary/formats.js';
import { readBinarySchema } from '../binary/read-schema.js';
import { isJson, JSON_HEAD_BYTES, jsonText } from '../json/json-text.js';
import { peek, type Bytes } from '../read/peek.js';
import { Misfit } from '../read/refusal.js';
import type { Member } from '../read/unpack.js';
import { excerpt } from '../sniff/excerpt.js';
import { LegacyText } from '../sniff/legacy-text.js';
import { lineBlocks, LF, wideEncodingOf } from '../sniff/line-blocks.js';
import { parseColumnType } from '../spec/column-type.js';
import { listSheets, sheetsToTry } from '../workbook/choose-sheet.js';
import { headOfSheet, SHEET_DIALECT } from '../workbook/sheet-text.js';
import { openWorkbook, type Sheet } from '../workbook/workbook.js';
import { sampleJson } from './sample-json.js';
import { sampleText } from './sample-text.js';
import type { Sample } from './sample.js';

export interface SampleOptions {
  /** About how much of the table to read. */
  bytes: number;
  encoding?: string;
  sheet?: string;
}

const SHEET_GLANCE = 1 << 14;

/** Samples one table, in whatever format. Throws a `Misfit` if it is none. */
export async function sampleMember(member: Member, options: SampleOptions): Promise<Sample> {
  if (member.workbook) return sampleWorkbook(member.workbook, options);
  const { head, all } = await peek(member.bytes, JSON_HEAD_BYTES);
  if (binaryFormatOf(head)) return sampleBinary(all);
  const legacy = new LegacyText(options.encoding);
  const sample = isJson(head, options.encoding)
    ? await sampleJson(jsonText(all, wideEncodingOf(head, options.encoding), legacy), options.bytes)
    : await sampleDelimited(all, legacy, options.bytes);
  legacy.requirePlausible();
  const notes =
    legacy.isUsed && options.encoding === undefined
      ? [`It is read as ${legacy.encoding}. ${legacy.notes().join(' ')}`]
      : [];
  return { ...sample, notes };
}

async function sampleDelimited(bytes: Bytes, legacy: LegacyText, most: number): Promise<Sample> {
  const { head } = await peek(
    lineBlocks(bytes, legacy, () => undefined),
    most,
  );
  const text = head.toString('utf8', 0, head.indexOf(LF, most) + 1 || head.length);
  return sampleText(text.replace(/^\ufeff+/, ''), head.length < most);
}

async function sampleBinary(bytes: Bytes): Promise<Sample> {
  const schema = await readBinarySchema(bytes);
  const all = schema.columns.map(({ name, type }, at) => ({
    header: name,
    at,
    values: [],
    type: parseColumnType(type),
  }));
  const unread = [...schema.unreadable, ...all.filter(({ type }) => !type).map(({ header }) => header)];
  const notes = unread.map(
    (name) => `The column ${excerpt(name)} is left out, since a source cannot hold its type.`,
  );
  return { columns: all.filter(({ type }) => type), rows: schema.rows, isWhole: true, settings: [], notes };
}

async function sampleWorkbook(handle: FileHandle, { bytes, sheet: wanted }: SampleOptions): Promise<Sample> {
  const workbook = await openWorkbook(handle);
  try {
    const sheets = sheetsToTry(workbook, wanted);
    const sizes: number[] = [];
    for (const sheet of sheets) sizes.push(sizeOf((await headOfSheet(workbook, sheet, SHEET_GLANCE)).text));
    // A cover or a summary is small beside the data.
    const sheet = sheets.find((_, at) => (sizes[at] ?? 0) * 2 > Math.max(...sizes));
    if (!sheet) throw new Misfit('Its sheets are empty.');
    const { text, isWhole } = await headOfSheet(workbook, sheet, bytes);
    const sample = sampleText(text, isWhole, SHEET_DIALECT);
    const isNamed = wanted !== undefined || sheet !== sheets[0];
    const settings = isNamed ? [...sample.settings, { key: 'sheet', value: sheet.name }] : sample.settings;
    return { ...sample, settings, notes: describeOthers(sheet, sheets) };
  } finally {
    await workbook.close();
  }
}

/** The cells in lines that have several. */
function sizeOf(text: string): number {
  const cells = text.split('\n').map((line) => line.split(',').filter(Boolean).length);
  return cells.reduce((sum, count) => sum + (count > 1 ? count : count / 100), 0);
}

function describeOthers(sheet: Sheet, sheets: readonly Sheet[]): string[] {
  const others = sheets.filter((other) => other !== sheet);
  if (others.length === 0) return [];
  return [
    `The columns are those of the sheet ${excerpt(sheet.name)}, and not of ${listSheets(others)}. To choose, use --sheet.`,
  ];
}
