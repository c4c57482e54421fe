import { expect } from 'chai';
import { dropNamespace } from '../../../src/run/drop-namespace.js';
import { freshRows, Owner, runNodes } from '../../support/owner.js';
import { model } from '../../support/project.js';
import { Sandbox } from '../../support/sandbox.js';

describe('a partitioned external, its reader and an export of that', () => {
  const box = new Sandbox({
    'farehouse.yaml': 'name: test\nretention: 0s\nspark: { spark.sql.shuffle.partitions: 1 }\n',
    'hql/d/daily.hql': model(
      'partition: { by: dt, every: day }',
      'select sum(n) as total from d.events where dt = ${dt}',
    ),
    'hql/d/daily_csv.export.yaml': 'table: d.daily\nto: /exports/daily\nformat: csv\n',
  });
  const owner = new Owner(box);
  const declare = (more = '') =>
    box.write({
      'hql/d/events.external.yaml': `location: ${owner.root}/events\nformat: json\ncolumns: { n: bigint, tags: array<string> }
partition: { by: dt, every: day, path: 'y=%Y/m=%m/d=%d' }\nready: _SUCCESS\naudits: { not_null: [n] }\n${more}`,
    });
  before(() => declare());
  after(async () => {
    await owner.remove();
    await box.destroy();
  });

  const folder = (day) => `events/y=2024/m=3/d=${day}`;
  const deliver = (day, text) =>
    owner.write({ [`${folder(day)}/a.json`]: text, [`${folder(day)}/_SUCCESS`]: '' });
  const days = (labels) => labels.map((label) => Number(label.slice(8)));
  const totals = () => freshRows(box, 'select day(dt), total from d.daily order by 1');
  const exported = async (path, day) => {
    const hdfs = await owner.hdfs();
    const dir = `${path}/dt=2024-03-0${day}`;
    const [file] = (await hdfs.list(dir)).filter(({ name }) => !name.startsWith('_'));
    return String(await hdfs.read(`${dir}/${file?.name}`));
  };

  it('publishes the periods that are ready, and a missing one holds up only its own', async () => {
    await deliver(1, '{"n": 1, "tags": ["a"]}\n{"n": 2}\n');
    await deliver(2, '{"n": 10}\n');
    await owner.write({ [`${folder(3)}/a.json`]: '{"n": 100}\n' });
    await deliver(4, '');
    await deliver(5, '{"n": 5}\n');
    const { events, daily, daily_csv } = await runNodes(box);
    expect(days(events.partitions?.built ?? []), events.message).to.deep.equal([1, 2, 4, 5]);
    expect(events.partitions.waiting).to.equal('2024-03-03');
    expect(daily.partitions, daily.message).to.deep.include({ waiting: '2024-03-03', failed: [] });
    expect(await totals()).to.deep.equal(['1 3', '2 10', '4 null', '5 5']);
    expect(daily_csv, daily_csv.message).to.include({ status: 'built', rows: 4 });
    expect(daily_csv.path).to.equal(`${(await box.warehouse()).namespace.root}/exports/exports/daily`);
    expect(await exported(daily_csv.path, 1)).to.equal('total\r\n3\r\n');
    expect(await exported(daily_csv.path, 4)).to.equal('total\r\n""\r\n');
    expect(Object.values(await runNodes(box)).map(({ status }) => status)).to.deep.equal(
      Array(3).fill('unchanged'),
    );
  });

  it('rebuilds what the owner adds or rewrites, withdraws a file that does not parse, and exports the rest', async () => {
    await owner.write({
      [`${folder(3)}/_SUCCESS`]: '',
      [`${folder(2)}/b.json`]: '{"n": 7}\n{"n": "many"}\n',
    });
    await deliver(5, '{"n": 6}\n');
    const planned = await runNodes(box, { dryRun: true });
    expect(days(planned.daily.partitions.built)).to.deep.equal([2, 3, 5]);

    const { events, daily, daily_csv } = await runNodes(box);
    expect([events.status, days(events.partitions.failed)]).to.deep.equal(['failed', [2]]);
    expect(events.message).to.match(/d=2\/b\.json cannot be read as json\. A record does not parse.*many/);
    expect(await freshRows(box, 'select day(dt), sum(n) from d.events group by 1 order by 1')).to.deep.equal([
      '1 3',
      '3 100',
      '5 6',
    ]);
    expect([days(daily.partitions.built), days(daily.partitions.blocked)]).to.deep.equal([[3, 5], [2]]);
    expect(days(daily_csv.partitions?.built ?? []), daily_csv.message).to.deep.equal([3, 5]);
    expect([await exported(daily_csv.path, 2), await exported(daily_csv.path, 5)]).to.deep.equal([
      'total\r\n10\r\n',
      'total\r\n6\r\n',
    ]);
  });

  it("keeps its readers' partitions when the oldest folder is deleted, and while others are away", async () => {
    await owner.remove(folder(1));
    await owner.remove(`${folder(2)}/b.json`);
    await owner.remove(folder(3));
    await owner.remove(`${folder(5)}/_SUCCESS`);
    const { events, daily } = await runNodes(box);
    expect([days(events.partitions.built), days(events.partitions.removed)]).to.deep.equal([[2], [1, 3, 5]]);
    expect([daily.status, daily.partitions.waiting]).to.deep.equal(['unchanged', '2024-03-03']);
    expect(await totals()).to.deep.equal(['1 3', '2 10', '3 100', '4 null', '5 6']);
  });

  it('fails the run when a period is late, and holds up no other for that', async () => {
    declare('late_after: 6h\n');
    await owner.write({ [`${folder(5)}/_SUCCESS`]: '' });
    const { events, daily, daily_csv } = await runNodes(box);
    expect([events.status, days(events.partitions.built)]).to.deep.equal(['failed', [5]]);
    expect(events.message).to.match(
      /events\.external\.yaml:7:\d+ {2}2024-03-03, 2024-03-06\.\.\S+ of d\.events are late/,
    );
    expect([daily.status, daily_csv.status]).to.deep.equal(['unchanged', 'unchanged']);
  });

  it("leaves the owner's files alone when its namespace is dropped", async () => {
    const before = await owner.snapshot();
    await box.using((warehouse) => dropNamespace(warehouse, new AbortController().signal));
    expect(await owner.snapshot()).to.deep.equal(before);
    expect(before.filter((line) => line.includes('a.json'))).to.have.length(3);
  });
});
