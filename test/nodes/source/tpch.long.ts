import { expect } from 'chai';
import { Sandbox } from '../../support/sandbox.js';
import { runWriter } from '../../support/writers.js';

const TABLES = ['customer', 'lineitem', 'nation', 'orders', 'part', 'partsupp', 'region', 'supplier'];
const AS_PARQUET = ['orders', 'part'];

/** Written for this test, with bare table names. Spark and DuckDB both take them as they stand. */
const QUERIES = {
  tax_by_mode: `
    select l_shipmode, l_returnflag, count(*) as lines, sum(l_quantity) as units,
      sum(l_extendedprice * (1 - l_discount) * l_tax) as tax, max(l_receiptdate) as last_received
    from lineitem where l_commitdate < date '1997-03-01' + interval '45' day
    group by l_shipmode, l_returnflag`,
  trade_between_regions: `
    select seller.r_name as sold_in, buyer.r_name as bought_in, year(o_orderdate) as year,
      sum(l_extendedprice - ps_supplycost * l_quantity) as margin
    from lineitem, orders, partsupp, customer, supplier, nation sn, nation cn, region seller, region buyer
    where l_orderkey = o_orderkey and l_partkey = ps_partkey and l_suppkey = ps_suppkey and o_custkey = c_custkey
      and l_suppkey = s_suppkey and s_nationkey = sn.n_nationkey and c_nationkey = cn.n_nationkey
      and sn.n_regionkey = seller.r_regionkey and cn.n_regionkey = buyer.r_regionkey
    group by 1, 2, 3`,
  lapsed_customers: `
    with orders as (select * from orders where o_orderdate >= date '1997-06-01')
    select c_mktsegment, left(c_phone, 2) as dialling_code, count(*) as customers, sum(c_acctbal) as balance
    from customer where not exists (select 1 from orders where o_custkey = c_custkey)
    group by 1, 2`,
  dearest_offers: `
    select p_partkey, p_name, s_name, ps_supplycost
    from part join partsupp offer on ps_partkey = p_partkey join supplier on s_suppkey = ps_suppkey
    where p_container like 'JUMBO%' and p_size between 3 and 9
      and ps_supplycost = (select max(ps_supplycost) from partsupp other where other.ps_partkey = offer.ps_partkey)`,
  best_customers: `
    select * from (
      select n_name, c_name, sum(o_totalprice) as spent,
        rank() over (partition by n_name order by sum(o_totalprice) desc) as place
      from orders join customer on o_custkey = c_custkey join nation on c_nationkey = n_nationkey
      group by n_name, c_name
    ) ranked where place <= 2`,
};

describe("TPC-H's tables, inferred and loaded with no edit", function () {
  this.timeout(0);
  const box = new Sandbox({ 'farehouse.yaml': 'name: test\nspark: { spark.sql.shuffle.partitions: 2 }\n' });
  const fileOf = (table: string) =>
    box.path(`data/${table}.${AS_PARQUET.includes(table) ? 'parquet' : 'csv'}`);
  let expected: Record<string, string[][]>;
  let result;

  before(async () => {
    const counts = Object.fromEntries(TABLES.map((table) => [table, `select count(*) from ${table}`]));
    const job = { dir: box.path('data'), tables: TABLES, queries: { ...counts, ...QUERIES } };
    // DuckDB reads the generator's Parquet, which has the benchmark's own types.
    const script = `import duckdb, json, os, subprocess
job = json.load(sys.stdin)
generator = os.path.join(os.environ['PYTHONPATH'], 'bin', 'tpchgen-cli')
for form in ('csv', 'parquet'):
    subprocess.run([generator, form, '--scale-factor', '0.01', '--output-dir', job['dir']], check=True, stdout=sys.stderr)
for table in job['tables']:
    duckdb.read_parquet(f"{job['dir']}/{table}.parquet").create_view(table)
print(json.dumps({name: duckdb.sql(query).fetchall() for name, query in job['queries'].items()}, default=str))`;
    expected = JSON.parse(String(runWriter(script, JSON.stringify(job))));

    for (const table of TABLES) {
      await box.json('infer', `tpch.${table}`, fileOf(table));
      await box.json('load', `tpch.${table}`, fileOf(table));
    }
    for (const [name, query] of Object.entries(QUERIES)) box.write({ [`hql/tpch/${name}.sql`]: query });
    expect((await box.json('check')).checked).to.equal(TABLES.length + Object.keys(QUERIES).length);
    result = await box.json('run');
  });
  after(() => box.destroy());

  it('have every row', () => {
    for (const table of TABLES)
      expect(result.nodes.find(({ name }) => name === `tpch.${table}`).rows, table).to.equal(
        expected[table]![0]![0],
      );
  });

  /** Decimals keep every digit, whatever their scale. */
  const asText = (row: unknown[]) =>
    row.map((value) => String(value).replace(/^(-?\d+)(?:(\.\d*[1-9])0*|\.0+)$/, '$1$2')).join('|');

  for (const name of Object.keys(QUERIES)) {
    it(`give DuckDB's rows for ${name}`, async () => {
      const rows = await box.query(`select * from tpch.${name}`);
      expect(rows).to.have.length.above(10);
      expect(rows.map((row) => asText(Object.values(row))).sort()).to.deep.equal(
        expected[name]!.map(asText).sort(),
      );
    });
  }
});
