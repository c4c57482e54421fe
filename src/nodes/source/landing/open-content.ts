import { binaryFormatOf, HEAD_BYTES } from '../binary/formats.js';
import { peek } from '../read/peek.js';
import type { Member } from '../read/unpack.js';
import { openTable, type Declared, type Table } from '../sniff/open-table.js';
import type { Source } from '../spec/source-spec.js';

/** Chooses the reader by the content. With `isAsIs`, the table's body is not lines, and is stored whole. */
export async function openContent(
  member: Member,
  source: Source,
  declared: Declared,
  isFound = false,
): Promise<{ table: Table; isAsIs: boolean }> {
  const { head, all } = await peek(member.bytes, HEAD_BYTES);
  const format = binaryFormatOf(head);
  if (!format)
    return {
      table: await openTable(all, source, declared, { workbook: member.workbook, isFound }),
      isAsIs: false,
    };
  const { openBinary } = await import('../binary/open-binary.js');
  return { table: await openBinary(format, all, source, declared), isAsIs: true };
}
