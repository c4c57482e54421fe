import { JsonRecords } from '../json/json-records.js';
import { fieldsOfLine, parseField } from '../json/landed-record.js';
import { spellingOfKey } from '../json/match-keys.js';
import { peek, type Bytes } from '../read/peek.js';
import { Misfit } from '../read/refusal.js';
import type { Sample, SampledColumn } from './sample.js';

/** The keys of the first records. `text` is UTF-8. */
export async function sampleJson(text: Bytes, bytes: number): Promise<Sample> {
  const records = new JsonRecords();
  const { head } = await peek(records.from(text), bytes);
  const rows = head
    .toString()
    .split('\n')
    .slice(0, -1)
    .map(fieldsOfLine)
    .filter((fields) => fields !== undefined);
  if (records.keys.length === 0) throw new Misfit('It is JSON, but has no objects with keys to be rows.');
  const columns = placesByColumn(records.keys, rows).map(({ header, places }, at): SampledColumn => ({
    header,
    at,
    isJson: true,
    values: rows
      .flatMap((fields) => places.map((place) => parseField(fields[place])))
      .filter((value) => value !== null),
  }));
  return { columns, rows: rows.length, isWhole: head.length < bytes, settings: [], notes: [] };
}

/** `userId` and `user_id` are one column, unless a record has both. */
function placesByColumn(
  keys: readonly string[],
  rows: readonly string[][],
): { header: string; places: number[] }[] {
  const columns: { header: string; spelling: string; places: number[] }[] = [];
  keys.forEach((header, at) => {
    const spelling = spellingOfKey(header);
    const same = columns.find(
      (other) =>
        other.spelling === spelling &&
        !rows.some((row) => row[at] && other.places.some((place) => row[place])),
    );
    if (same) same.places.push(at);
    else columns.push({ header, spelling, places: [at] });
  });
  return columns;
}
