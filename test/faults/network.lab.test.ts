import { expect } from 'chai';
import { isTransient, messageOf } from '../../src/errors.js';
import { migrate } from '../../src/migrate/migrate.js';
import { repairLedger } from '../../src/migrate/repair-ledger.js';
import { runProject } from '../../src/run/run-project.js';
import { failureOf } from '../support/failure.js';
import { expectNoOrphans } from './orphans.js';
import { figure, SEED, seeded, until, whole, WHOLE } from './plan.js';
import { httpAnswer, remoteException, type Fault, type Request, type Service } from './proxy.js';
import { whileReading } from './reader.js';
import { ALL_TABLES, Shop } from './shop.js';

const STANDBY = remoteException(
  'StandbyException',
  'Operation category READ is not supported in state standby',
);

describe(`a bad network (seed ${SEED})`, function () {
  this.timeout(0);
  let shop: Shop;
  before(async () => void (shop = await Shop.stocked()));
  afterEach(() => {
    shop.proxy.clear();
    shop.watched = ALL_TABLES;
  });
  after(() => shop.close());

  /** A run under the proxy's rule. If it fails, it must be in a way that a scheduler would retry. */
  async function disturbedRun(context: string) {
    const result = await shop.using(runProject, 'impatient').catch((error: unknown) => {
      expect(isTransient(error), `${context}: ${messageOf(error)}`).to.equal(true);
    });
    for (const { status, transient, message } of result?.nodes ?? [])
      if (status === 'failed') expect(transient, `${context}: ${message}`).to.equal(true);
    shop.proxy.clear();
    return result;
  }

  /** Spoils the nth request to a service, and if `lasting` all later ones too. Returns the requests so far. */
  function spoil(service: Service, nth: number, fault: Fault, lasting: boolean): string[] {
    const seen: string[] = [];
    shop.proxy.rule = (request) => {
      if (request.service !== service) return;
      const index = seen.push(request.text) - 1;
      return index === nth || (lasting && index > nth) ? fault : undefined;
    };
    return seen;
  }

  async function countRequests(): Promise<Record<string, number>> {
    const counts: Record<string, number> = {};
    shop.proxy.rule = ({ service }) => void (counts[service] = (counts[service] ?? 0) + 1);
    await shop.using(runProject, 'proxied');
    return counts;
  }

  it('ends each run whose connections are cut, stalled or truncated, and the next one makes good', async () => {
    const random = seeded('network');
    const services = ['namenode', 'datanode', 'thrift'] as const;
    const cases = services.flatMap((service) =>
      (['cut', 'lose-reply', 'truncate', 'stall'] as const).flatMap((fault) =>
        [false, true].map((lasting) => ({ service, fault, lasting })),
      ),
    );
    const chosen = WHOLE ? cases : [cases[2]!, cases[13]!, cases[18]!];
    let [survived, longest] = [0, 0];
    shop.watched = ['totals'];
    shop.adjust();
    const counts = await countRequests();
    await whileReading(shop, async () => {
      for (const { service, fault, lasting } of chosen) {
        shop.adjust();
        const nth = Math.floor(random() * 0.8 * counts[service]!);
        const seen = spoil(service, nth, fault, lasting);
        const started = performance.now();
        const context = `${fault} of ${service} request ${nth}${lasting ? ' and on' : ''}`;
        const result = await disturbedRun(context);
        longest = Math.max(longest, performance.now() - started);
        expect(seen.length, context).to.be.above(nth);
        if (result?.ok) survived++;
        else await shop.run();
        await shop.verify(`after ${context}: ${seen[nth]}`);
      }
    });
    figure(
      `${chosen.length} faults, ${survived} ridden out, the longest run ${(longest / 1000).toFixed(0)} s`,
    );
    await expectNoOrphans(shop);
  });

  it('never reads an error as a missing table, file or state', async () => {
    const reads = ({ text }: Request) =>
      /^show |op=OPEN|LISTSTATUS.*|GETFILESTATUS/.test(text) && !text.includes('/locks/');
    const errors = [
      httpAnswer('404 Not Found', '<html>No route</html>'),
      remoteException('IOException', 'File does not exist'),
      httpAnswer('200 OK', '{}'),
    ];
    // No version expires during this, so nothing has cause to be deleted.
    shop.configure({ retention: '1d' });
    let count = 0;
    shop.proxy.rule = (request) => void (reads(request) && count++);
    await shop.using(runProject, 'proxied');
    expect(count).to.be.above(8);

    const destructive: string[] = [];
    for (let nth = 0; nth < count; nth += WHOLE ? 1 : 3) {
      let index = 0;
      let spoiled: string | undefined;
      shop.proxy.rule = (request) => {
        if (request.writes && (request.service === 'thrift' || /segments|parts/.test(request.text)))
          destructive.push(`${request.text} after ${spoiled}`);
        if (reads(request) && index++ === nth) spoiled = request.text;
        if (request.text === spoiled)
          return request.service === 'thrift' ? 'cut' : errors[nth % errors.length];
      };
      await shop.using(runProject, 'proxied').catch(() => undefined);
    }
    expect(destructive).to.deep.equal([]);
    expect((await shop.run()).nodes.map(({ status }) => status)).to.deep.equal(['unchanged', 'unchanged']);
    await shop.verify();
  });

  it('goes over to the other NameNode when one turns standby in mid-run', async () => {
    shop.adjust();
    const seen = spoil('namenode', 12, STANDBY, true);
    expect((await shop.using(runProject, 'paired')).ok).to.equal(true);
    expect(seen.length).to.be.above(12);
    await shop.verify();
  });

  whole('gives up, and says why, when the only NameNode stays standby', async () => {
    shop.proxy.rule = ({ service }) => (service === 'namenode' ? STANDBY : undefined);
    const { code, stderr } = await shop.start('impatient', ['run']).done;
    expect(code).to.equal(1);
    expect(stderr).to.include('standby');
  });

  it('is not set back by a switch that arrives after its client has died and newer rows are out', async () => {
    await shop.load(shop.deliver());
    const { reached, release } = shop.proxy.hold(({ text }) => /^alter view \S+orders` /.test(text));
    const { child, done } = shop.start('proxied', ['run']);
    await reached;
    child.kill('SIGKILL');
    await done;
    await shop.load(shop.deliver());
    await shop.run();
    release();
    await until('the late statement to end', () => shop.proxy.upstreams.size === 0);
    await shop.verify();
  });

  it('reports an insert whose answer was lost, and does not send it again', async () => {
    shop.sandbox.write({ 'migrations/002_west.hql': "insert into ref.regions values (2, 'west')" });
    let sent = 0;
    // The table is described once the insert has run, and before the ledger says so.
    shop.proxy.rule = ({ text }) =>
      text.startsWith('insert') ? void sent++ : sent > 0 && text.startsWith('describe') ? 'cut' : undefined;
    const apply = () => shop.using((warehouse) => migrate(warehouse, 'up'), 'proxied');
    await failureOf(apply());
    expect((await failureOf(apply())).message).to.match(/002_west\.hql:1:1 .*outcome is unknown/);
    expect((await shop.using(repairLedger)).problems).to.have.length(1);
    await shop.using((warehouse) => repairLedger(warehouse, { outcome: 'done' }));
    await apply();
    expect([sent, await shop.read('select name from ref.regions where id = 2')]).to.deep.equal([1, 'west']);
  });
});
