import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { runProject } from '../../src/run/run-project.js';
import { LockedError } from '../../src/warehouse/lock.js';
import { model } from '../support/project.js';
import { filesBelow } from './orphans.js';
import { figure, SEED, seeded, until } from './plan.js';
import type { Request } from './proxy.js';
import { whilePolling } from './reader.js';
import { Shop } from './shop.js';

const DAYS = ['2024-02-28', '2024-02-29', '2024-03-01'];
const KILLS = Number(process.env.FAREHOUSE_FAULT_POINTS ?? 25);
const FILES = {
  'hql/t/whole.hql': 'select ${bonus} as edition, id from range(0, 3, 1, 1)',
  'hql/t/days.hql': model(
    `partition: { by: dt, every: day, from: ${DAYS[0]}, to: ${DAYS[2]} }`,
    'select ${bonus} as edition, id from range(0, 3, 1, 1) where ${dt} is not null',
  ),
  'hql/x/whole.export.yaml': 'table: t.whole\nto: /whole\nformat: csv\n',
  'hql/x/days.export.yaml': 'table: t.days\nto: /days\nformat: csv\n',
  'hql/x/file.export.yaml': 'table: t.whole\nfile: out/whole.csv\nformat: csv\n',
};

/** The edition that a text holds, if it holds all of one. */
const editionOf = (text: string): string =>
  /^edition,id\r\n(\d+),0\r\n\1,1\r\n\1,2\r\n$/.exec(text)?.[1] ?? `broken: ${JSON.stringify(text)}`;

describe(`an export under faults (seed ${SEED})`, function () {
  this.timeout(0);
  let shop: Shop;
  let edition = 0;
  before(async () => {
    shop = await Shop.open({ files: FILES });
    await shop.run();
  });
  after(() => shop.close());

  const pathOf = (folder: string) => `${shop.warehouse.namespace.root}/exports/${folder}`;
  const FOLDERS = ['whole', ...DAYS.map((day) => `days/dt=${day}`)];
  const readLocal = () =>
    editionOf(readFileSync(shop.sandbox.path(`out/whole.${shop.sandbox.namespace}.csv`), 'utf8'));
  const change = async () => {
    shop.adjust();
    edition++;
    await shop.run({ select: ['t.whole', 't.days'] });
  };

  /** Undefined when its file is replaced while it is read. */
  async function readFolder(folder: string): Promise<string | undefined> {
    const { hdfs } = shop.warehouse;
    const names = (await hdfs.list(pathOf(folder))).map(({ name }) => name);
    if (!names.includes('_SUCCESS')) return `broken: ${names.join()}`;
    const data = names.filter((name) => !name.startsWith('_'));
    const texts = await Promise.all(
      data.map((name) => hdfs.read(`${pathOf(folder)}/${name}`).catch(() => undefined)),
    );
    return texts.includes(undefined) ? undefined : editionOf(texts.join(''));
  }

  async function look(): Promise<string[]> {
    const success = async () => (await shop.warehouse.hdfs.stat(pathOf('days/_SUCCESS')))?.modified;
    const before = await success();
    const [whole, ...days] = await Promise.all(FOLDERS.map(readFolder));
    const broken = [readLocal(), whole, ...days].filter(
      (seen): seen is string => seen?.startsWith('broken') === true,
    );
    const isSettled = before !== undefined && before === (await success());
    return isSettled && new Set(days).size > 1 ? [...broken, `mixed under _SUCCESS: ${days.join()}`] : broken;
  }

  async function verify(context: string): Promise<void> {
    const seen = [readLocal(), ...(await Promise.all(FOLDERS.map(readFolder)))];
    expect(seen, context).to.deep.equal(Array(5).fill(String(edition)));
    expect(await shop.warehouse.hdfs.stat(pathOf('days/_SUCCESS')), context).to.exist;
  }

  async function expectNothingLeft(): Promise<void> {
    expect((await shop.run()).nodes.filter(({ status }) => status !== 'unchanged')).to.deep.equal([]);
    const left = await filesBelow(shop.warehouse, shop.warehouse.path('exports'));
    expect(left.filter((path) => !/\/file-\w+\.json$/.test(path))).to.deep.equal([]);
    expect(readdirSync(shop.sandbox.path('out'))).to.have.length(1);
  }

  /** Kills a run at the nth request that moves a file of an export, before or just after that arrives. */
  async function kill(nth: number, isAfter: boolean): Promise<string[]> {
    const { child, done } = shop.start('proxied', ['run']);
    const seen: string[] = [];
    shop.proxy.rule = ({ text }: Request) => {
      if (!/RENAME.*exports|exports.*RENAME/.test(text) || seen.length > nth || seen.push(text) <= nth)
        return;
      setTimeout(() => child.kill('SIGKILL'), isAfter ? 2 : 0);
      return isAfter ? undefined : 'stall';
    };
    const { code, stderr } = await done;
    expect(code ?? 0, stderr).to.equal(0);
    return seen;
  }

  it('is whole, old or new, after a kill, and the next run completes it', async () => {
    const random = seeded('export');
    const reads = await whilePolling(look, async () => {
      await change();
      const requests = (await kill(Infinity, false)).length;
      await verify('undisturbed');
      for (let point = 0; point < KILLS; point++) {
        const nth = Math.floor(((point + random()) / KILLS) * requests);
        await change();
        const seen = await kill(nth, random() < 0.5);
        expect(seen).to.have.length(nth + 1);
        for (const folder of FOLDERS)
          expect(await readFolder(folder), folder).to.be.oneOf([String(edition - 1), String(edition)]);
        await shop.run();
        await verify(`after a kill at ${seen.at(-1)}`);
      }
    });
    figure(`an export: ${KILLS} kills, ${reads} reads`);
    await expectNothingLeft();
  });

  const pauses: [string, RegExp][] = [
    ['before it gives the replaced file its new name', /^PUT \S+\/exports\/whole\/part-\S+\?.*RENAME/],
    ["before it replaces a period's file", /\/new\/part-\S+\?.*RENAME.*exports\/days\/dt/],
    ['before it records its local file', /RENAME.*exports\/file-/],
  ];
  for (const [when, request] of pauses) {
    it(`lets a holder that paused ${when} change nothing once another has taken over`, async () => {
      await whilePolling(look, async () => {
        await change();
        const { reached, release } = shop.proxy.hold(({ text }) => request.test(text));
        const paused = shop.start('proxied', ['run']);
        await Promise.race([
          reached,
          paused.done.then(() => expect.fail('the run ended without that request')),
        ]);
        paused.child.kill('SIGSTOP');

        shop.configure({ lock_timeout: '1s' });
        shop.adjust();
        edition++;
        const takeOver = () =>
          shop.using(runProject).catch((error: unknown) => void expect(error).to.be.instanceOf(LockedError));
        await until('the lock to go stale', takeOver);
        shop.configure({});
        await verify('after the takeover');

        release();
        paused.child.kill('SIGCONT');
        expect((await paused.done).code).to.equal(1);
        await verify('after the holder resumed');
      });
      await expectNothingLeft();
    });
  }
});
