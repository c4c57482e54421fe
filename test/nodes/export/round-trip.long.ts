import { expect } from 'chai';
import { loadFiles } from '../../../src/nodes/source/landing/load-files.js';
import { freshRows, runNodes } from '../../support/owner.js';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

/** Rows that a source would take for units, a ruler, a header, a blank line or a total, and values that it would tidy. */
const TEXTS = String.raw`select * from values
  ('kg', 'EUR'), ('----', '----'), ('a', 'b'), (null, null), ('', ''), ('', null), (' ', '\t'), ('NULL', '\\N'), ('NA', 'null'),
  ('="0619"', '\\"x'), ('\u00a0x\u200b', '\ufeffy'), ('a,"b"\nc\r\nd\r', '"'), ('#', 'é😀'), ('x\\', '\u0000'), ('(2 rows)', null),
  ('Total', null), (null, null) t (a, b)`;
const VALUES = String.raw`select cast(d as double) as d, cast(d as float) as f, cast(n as decimal(38,10)) as n, cast(i as bigint) as i,
  cast(day as date) as day, cast(at as timestamp) as at, yes, cast(bytes as binary) as bytes, list, item from values
  ('1.234', '1.234', '9223372036854775807', '0001-01-01', '2024-02-29 01:02:03.000004', true, '', array('', null, ' x', 'NULL'), named_struct('s', '', 'x', double('nan'))),
  ('NaN', '-0.0000000001', '-9223372036854775808', '9999-12-31', '1500-01-01 00:00:00', false, 'abc', array(), named_struct('s', null, 'x', 0.1d)),
  ('-Infinity', '9999999999999999999999999999.9999999999', '0', '1582-10-10', '1969-12-31 23:59:59.5', null, null, null, null),
  ('1.2345E30', '0', null, null, null, null, null, null, null),
  ('4.9E-324', null, null, null, null, null, null, null, null),
  (null, null, null, null, null, null, null, null, null) t (d, n, i, day, at, yes, bytes, list, item)`;
const COLUMNS = {
  texts: 'a: string, b: string',
  values:
    "d: double, f: float, n: 'decimal(38,10)', i: bigint, day: date, at: timestamp, yes: boolean, bytes: binary, list: array<string>, item: 'struct<s:string,x:double>'",
};

describe('an export as text, loaded back', function () {
  this.timeout(0);
  const box = new Sandbox({
    'farehouse.yaml':
      'name: test\nspark: { spark.sql.shuffle.partitions: 1, spark.sql.parquet.datetimeRebaseModeInWrite: CORRECTED, spark.sql.parquet.int96RebaseModeInWrite: CORRECTED }\n',
    'hql/d/texts.hql': TEXTS,
    'hql/d/values.hql': VALUES,
    'hql/d/months.hql': model(
      'partition: { by: dt, every: month, from: 2024-01, to: 2024-02 }',
      "select if(month(${dt}) = 1, '', null) as text, 1 as n",
    ),
    'hql/d/lone.hql': "select explode(array('x', null)) as text",
    'hql/x/months_csv.export.yaml': 'table: d.months\nto: /months\nformat: csv\n',
    'hql/x/lone_csv.export.yaml': 'table: d.lone\nto: /lone\nformat: csv\n',
  });
  const pairs = Object.keys(COLUMNS).flatMap((table) => ['csv', 'tsv'].map((format) => [table, format]));
  let first;
  before(async () => {
    for (const [table, format] of pairs)
      box.write({
        [`hql/x/${table}_${format}.export.yaml`]: `table: d.${table}\nfile: ${table}.${format}\nformat: ${format}\n`,
      });
    first = await runNodes(box);
  });
  after(() => box.destroy());

  async function loadBack(name: string, yaml: string, path: string) {
    box.write({ [`hql/back/${name}.source.yaml`]: yaml });
    const { files } = await box.using((warehouse) => loadFiles(warehouse, `back.${name}`, [path]));
    const { [name]: result } = await runNodes(box, { select: [`back.${name}`] });
    expect(result.status, `${JSON.stringify(files)} ${result.message}`).to.equal('built');
  }
  const rowsOf = async (table: string) =>
    (await freshRows(box, `select to_json(struct(*)) from ${table}`)).sort();

  for (const [table, format] of pairs) {
    it(`gives the same ${table} from ${format} in a verbatim source`, async () => {
      const name = `${table}_${format}`;
      await loadBack(name, `verbatim: true\ncolumns: { ${COLUMNS[table!]} }`, first[name].path);
      expect(await rowsOf(`back.${name}`)).to.deep.equal(await rowsOf(`d.${table}`));
    });
  }

  it('has the periods of its folders', async () => {
    const { hdfs } = await box.warehouse();
    for (const folder of ['dt=2024-01', 'dt=2024-02']) {
      for (const { name } of await hdfs.list(`${first.months_csv.path}/${folder}`))
        box.write({
          [`got/${folder}/${name}`]: (await hdfs.read(`${first.months_csv.path}/${folder}/${name}`))!,
        });
    }
    const columns = 'text: string, n: int, dt: { type: date, from_path: true }';
    await loadBack('months', `verbatim: true\ncolumns: { ${columns} }`, box.path('got'));
    expect(await rowsOf('back.months')).to.deep.equal(await rowsOf('d.months'));
  });

  it('says so where the NULLs of a lone column become empty strings', () => {
    expect(first.lone_csv.warnings).to.have.length(1);
    expect(first.lone_csv.warnings[0]).to.include('text is the only column');
  });
});
