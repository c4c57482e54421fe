import { mkdtemp, open, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openTable } from '../../../../src/nodes/source/sniff/open-table.js';
import type { Source } from '../../../../src/nodes/source/spec/source-spec.js';
import { runWriter } from '../../../support/writers.js';
import { chunked, collect } from '../orders.js';

/** `script` fills `book`, whose first sheet is `sheet`. */
export function byOpenpyxl(script: string): Buffer {
  return runWriter(`import io, openpyxl
from datetime import date, datetime, time, timedelta
book = openpyxl.Workbook()
sheet = book.active
${script}
out = io.BytesIO()
book.save(out)
sys.stdout.buffer.write(out.getvalue())`);
}

/** This writer shares its strings and stores the values of formulas, as Excel does. */
export function byXlsxWriter(script: string, input = ''): Buffer {
  return runWriter(
    `import io, json, xlsxwriter
out = io.BytesIO()
book = xlsxwriter.Workbook(out, {'in_memory': True})
${script}
book.close()
sys.stdout.buffer.write(out.getvalue())`,
    input,
  );
}

/** What would be landed for a workbook. */
export async function landWorkbook(bytes: Buffer, source: Source, isFound = false) {
  const dir = await mkdtemp(join(tmpdir(), 'farehouse-test-'));
  await writeFile(join(dir, 'book.xlsx'), bytes);
  const workbook = await open(join(dir, 'book.xlsx'));
  try {
    const table = await openTable(chunked(bytes), source, {}, { workbook, isFound });
    const lines = (await collect(table.body)).toString().replaceAll('\ufdd7', '').split('\n').slice(0, -1);
    return { ...table.finish(), lines };
  } finally {
    await workbook.close();
    await rm(dir, { recursive: true });
  }
}
