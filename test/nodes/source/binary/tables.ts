import { runWriter } from '../../../support/writers.js';

const PRELUDE = `
import base64, io, json
from datetime import date, datetime, time, timezone
from decimal import Decimal
import fastavro, pyarrow as pa, pyarrow.orc, pyarrow.parquet
files = {}
def written(write):
    out = io.BytesIO()
    write(out)
    return out.getvalue()
def parquet(columns, **options): return written(lambda out: pa.parquet.write_table(pa.table(columns), out, **options))
def orc(columns, **options): return written(lambda out: pa.orc.write_table(pa.table(columns), out, **options))
def avro(types, rows, **options):
    schema = {'type': 'record', 'name': 'row', 'fields': [{'name': n, 'type': t} for n, t in types.items()]}
    return written(lambda out: fastavro.writer(out, schema, rows, **options))
`;

/** The files that a script puts in `files`, with pyarrow and fastavro as `parquet`, `orc` and `avro`. */
export function writeTables(script: string): Record<string, Buffer> {
  const output = runWriter(
    `${PRELUDE}${script}\nprint(json.dumps({name: base64.b64encode(data).decode() for name, data in files.items()}))`,
  );
  const files: Record<string, string> = JSON.parse(String(output));
  return Object.fromEntries(Object.entries(files).map(([name, data]) => [name, Buffer.from(data, 'base64')]));
}
