import { Readable } from 'node:stream';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { Refusal } from '../../../src/nodes/source/read/refusal.js';
import { sourceNamed } from '../../../src/nodes/source/source-kind.js';
import { openTable, type Declared } from '../../../src/nodes/source/sniff/open-table.js';
import { failureOf } from '../../support/failure.js';
import { projectOf } from '../../support/project.js';

/** A source with a column of each kind. */
export const ORDERS = `
columns:
  id: { type: bigint, required: true }
  note: string
  day: { type: date, aliases: [Order Date] }
  amount: { type: 'decimal(12,2)', aliases: [Amount USD] }
  units: int
  paid: boolean
  wait: { type: int, duration: minutes }
  seen: timestamp
  weight: double
`;

export function sourceOf(yaml = ORDERS) {
  return sourceNamed(projectOf({ 'hql/shop/orders.source.yaml': yaml }), 'shop.orders');
}

export function chunked(content: string | Uint8Array, size = 1 << 16): AsyncIterable<Buffer> {
  const bytes = Buffer.from(content);
  const count = Math.ceil(bytes.length / size);
  return Readable.from(Array.from({ length: count }, (_, at) => bytes.subarray(at * size, (at + 1) * size)));
}

export async function collect(bytes: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks = [];
  for await (const chunk of bytes) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

const orders = sourceOf();

/** What would be landed for this content. */
export async function land(
  content: string | Uint8Array,
  { source = orders, size = 1 << 16, declared = {} as Declared, isFound = false } = {},
) {
  const table = await openTable(chunked(content, size), source, declared, { isFound });
  const lines = (await collect(table.body)).toString().split(/\r?\n/).slice(0, -1);
  return { ...table.finish(), lines };
}

export async function refusalOf(...args: Parameters<typeof land>): Promise<string> {
  const error = await failureOf(land(...args));
  expect(error).to.be.instanceOf(Refusal);
  return error.message;
}

export function repeat(count: number, line: (at: number) => string): string {
  return Array.from({ length: count }, (_, at) => `${line(at)}\n`).join('');
}

/** The fields of a landed line, as an independent parser reads them. */
export function fieldsOf(line: string, delimiter: string): string[] {
  const [fields] = parse(line, { delimiter });
  return fields.map((field: string) => field.replaceAll('\ufdd0', '\n').replaceAll('\ufdd1', '\r'));
}
