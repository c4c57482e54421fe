import { expect } from 'chai';
import { stringify } from 'yaml';
import { loadFiles } from '../../src/nodes/source/landing/load-files.js';
import { unloadFiles } from '../../src/nodes/source/landing/unload-files.js';
import { dropNode } from '../../src/run/drop-node.js';
import { rollback } from '../../src/run/rollback.js';
import { runProject } from '../../src/run/run-project.js';
import { failureOf } from '../support/failure.js';
import { model } from '../support/project.js';
import { Sandbox } from '../support/sandbox.js';
import { ModelAccount, SourceAccount, type Content } from './account.js';
import { figure, SEED, seeded, WHOLE } from './plan.js';
import { SMALL } from './shop.js';

const STEPS = Number(process.env.FAREHOUSE_FAULT_STEPS ?? (WHOLE ? 1000 : 25));
const NAMES = ['a.csv', 'b.csv', 'c.csv'];

/** A source, an incremental model of it, and a total that is dropped and brought back. */
class Sequence {
  readonly box = new Sandbox({
    'farehouse.yaml': stringify({ name: 'test', retention: '0s', spark: SMALL }),
  });
  readonly source = new SourceAccount();
  readonly scaled = new ModelAccount();
  total: ModelAccount | undefined = new ModelAccount();
  private readonly random = seeded('sequence');
  private contents = 0;
  private comments = 0;
  private factor = 2;
  /** Each goes up whenever that node's published version may have changed. */
  private readonly changes = { source: 0, scaled: 0 };

  constructor() {
    this.writeProject();
  }

  /** Takes one step, and says which. */
  step(): Promise<string> | string {
    const steps = [
      ...Array(5).fill(() => this.load()),
      ...Array(2).fill(() => this.unload()),
      ...Array(4).fill(() => this.edit()),
      ...Array(4).fill(() => this.run()),
      ...Array(3).fill(() => this.rollBack()),
      () => this.dropOrAdd(),
    ];
    return this.pick(steps)();
  }

  async verify(): Promise<void> {
    const expected = { s: this.source.rows, scaled: this.scaled.rows, total: this.total?.rows };
    const tables = Object.keys(expected).filter((name) => expected[name]);
    if (tables.length === 0) return;
    const rows = await this.box.query(
      tables
        .map((name) => `select '${name}' as name, int(amount) as amount from d.${name}`)
        .join(' union all '),
    );
    for (const table of tables) {
      const amounts = rows.filter(({ name }) => name === table).map(({ amount }) => Number(amount));
      expect(
        amounts.sort((a, b) => a - b),
        `d.${table}`,
      ).to.deep.equal(expected[table]);
    }
  }

  private async load(): Promise<string> {
    const name = this.pick(NAMES);
    const sort = this.pick(['good', 'good', 'good', 'empty', 'spoiled']);
    const id = ++this.contents;
    const amounts = { good: [id * 10, id * 10 + 1].slice(0, 1 + (id % 2)), empty: [], spoiled: undefined }[
      sort
    ];
    const content: Content = { id, amounts };
    const lines = (amounts ?? [`lots${id}`, 'more']).map((amount) => `${id},${amount}\n`);
    // Blank lines make each empty file another content.
    this.box.write({ [name]: `id,amount\n${lines.join('') || '\n'.repeat(id)}` });
    const { files } = await this.box.using((warehouse) =>
      loadFiles(warehouse, 'd.s', [this.box.path(name)], {}),
    );
    expect(files[0].status, files[0].message).to.equal(this.source.files.has(name) ? 'replaced' : 'landed');
    this.source.load(name, content);
    return `load ${sort} ${id} as ${name}`;
  }

  private async unload(): Promise<string> {
    const name = this.pick([...this.source.files.keys()]);
    if (name === undefined) return this.load();
    await this.box.using((warehouse) => unloadFiles(warehouse, 'd.s', [name]));
    this.source.files.delete(name);
    return `unload ${name}`;
  }

  private edit(): string {
    const what = this.pick(['the SQL', 'a comment', 'an audit']);
    if (what === 'the SQL') this.factor++;
    if (what === 'a comment') this.comments++;
    if (what === 'an audit') this.source.needsRows = !this.source.needsRows;
    this.writeProject();
    return `edit ${what}`;
  }

  private async run(): Promise<string> {
    const { ok, nodes } = await this.box.using(runProject);
    const [source, scaled, total] = nodes;
    const wasBuilt = ({ status, reason }) =>
      status === 'built' || (status === 'no-data' && reason !== undefined);
    const due = this.source.run(wasBuilt(source));
    expect(source.status === 'failed', source.message).to.equal(due.fails);
    expect(ok, JSON.stringify(nodes)).to.equal(due.ok ?? ok);
    if (due.mustBuild) expect(wasBuilt(source), 'd.s is built').to.equal(true);
    if (wasBuilt(source)) this.changes.source++;

    const judge = (account, node, now) => {
      if (due.fails) return expect(node.status).to.equal('blocked');
      const { mustBuild, mayBuild } = account.run(now, wasBuilt(node));
      expect(
        wasBuilt(node) ? mayBuild : !mustBuild,
        `${node.name} is ${node.status}: ${node.reason ?? node.message}`,
      ).to.equal(true);
    };
    const rows = (this.source.rows ?? []).map((amount) => amount * this.factor);
    judge(this.scaled, scaled, { definition: this.factor, input: this.changes.source, rows });
    if (wasBuilt(scaled)) this.changes.scaled++;
    const sum = (this.scaled.rows ?? []).reduce((a, b) => a + b, 0);
    if (this.total) judge(this.total, total, { definition: 0, input: this.changes.scaled, rows: [sum] });
    this.forgetOldVersions();
    return `run (${nodes.map(({ status }) => status)})`;
  }

  private async rollBack(): Promise<string> {
    const [name, account] = this.pick(
      Object.entries({ s: this.source, scaled: this.scaled, total: this.total }).filter(([, one]) => one),
    );
    const rollingBack = this.box.using((warehouse) => rollback(warehouse, `d.${name}`));
    if (account.versions.length < 2) {
      expect((await failureOf(rollingBack)).message).to.include('no earlier version');
      return `refuse to roll back d.${name}`;
    }
    await rollingBack;
    account.rollBack();
    this.changes[name === 's' ? 'source' : name]++;
    return `roll back d.${name}`;
  }

  private async dropOrAdd(): Promise<string> {
    if (this.total?.rows) {
      this.box.remove('hql/d/total.hql');
      expect(await this.box.using((warehouse) => dropNode(warehouse, 'd.total'))).to.deep.equal(['d.total']);
      expect(await this.box.query("show tables in d like 'total'")).to.deep.equal([]);
      this.total = undefined;
      this.forgetOldVersions();
      return 'drop d.total';
    }
    this.total ??= new ModelAccount();
    this.writeProject();
    return 'add d.total';
  }

  /** With no retention, only the previous version outlasts a sweep. */
  private forgetOldVersions(): void {
    for (const account of [this.source, this.scaled, this.total]) account?.versions.splice(2);
  }

  private writeProject(): void {
    const comment = `-- Comment ${this.comments}\n`;
    this.box.write({
      'hql/d/s.source.yaml': `columns: { id: int, amount: int }\naudits: { ${this.source.needsRows ? 'min_rows: 1' : ''} }\n`,
      'hql/d/scaled.hql': model(
        'incremental: true',
        `select amount * ${this.factor} as amount ${comment}from d.s`,
      ),
      ...(this.total && {
        'hql/d/total.hql': `select nvl(sum(amount), 0) as amount ${comment}from d.scaled`,
      }),
    });
  }

  private pick<T>(choices: T[]): T {
    return choices[Math.floor(this.random() * choices.length)];
  }
}

describe(`any sequence of loads, edits, runs, rollbacks and drops (seed ${SEED})`, function () {
  this.timeout(0);
  const sequence = new Sequence();
  after(() => sequence.box.destroy());

  it('publishes what a plain account says that it must, after every step', async () => {
    const taken: string[] = [];
    try {
      while (taken.length < STEPS) {
        taken.push(await sequence.step());
        await sequence.verify();
      }
    } catch (error) {
      error.message += `\nafter ${taken.length} steps, the last of them:\n  ${taken.slice(-25).join('\n  ')}`;
      throw error;
    }
    figure(`${STEPS} steps, ${taken.filter((step) => step.startsWith('run')).length} of them runs`);
  });
});
