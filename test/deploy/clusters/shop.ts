import { rmSync } from 'node:fs';
import { expect } from 'chai';
import { stringify } from 'yaml';
import type { Finding } from '../../../src/tools/doctor/examine.js';
import { Sandbox } from '../../support/sandbox.js';
import type { SpareLab } from '../../tools/lab/spare-lab.js';

/** Order n has n % 5 + 1 items at 10 each, so these 200 come to 6,000. */
const ORDERS = Array.from({ length: 200 }, (_, id) => `${id},${(id % 5) + 1},${((id % 5) + 1) * 10}\n`);

export const MODEL =
  'table: shop.orders\nalgorithm: linear\nlabel: amount\nkey: [id]\nfeatures: { numeric: [items] }\n';

/** A small project on a spare lab. */
export function shopOn(lab: SpareLab, files: Record<string, string> = {}) {
  const box = new Sandbox({
    'hql/shop/orders.source.yaml': 'columns: { id: int, items: int, amount: double }\n',
    'hql/shop/total.hql': 'select sum(amount) as amount from shop.orders\n',
    'orders.csv': `id,items,amount\n${ORDERS.join('')}`,
    ...files,
  });
  const start = (args: string[], env: NodeJS.ProcessEnv = {}) =>
    box.start(args, { env: { ...lab.env, ...env } });

  async function succeed(args: string[], env?: NodeJS.ProcessEnv) {
    const { code, stdout, stderr } = await start(args, env).done;
    expect(code, `${args.join(' ')}\n${stderr}\n${stdout}`).to.equal(0);
    return stdout;
  }

  /** Writes the profile `cluster`, which reaches the lab as it would a real cluster. */
  function useProfile(changes: object = {}, settings: object = {}) {
    const { caFile, webhdfs, jdbc, livy, kerberos } = lab.endpoints;
    const cluster = { webhdfs, jdbc, livy, kerberos, ca_file: caFile, ...changes };
    box.write({ 'farehouse.yaml': stringify({ name: 'test', profiles: { cluster }, ...settings }) });
    return ['--profile', 'cluster'];
  }

  return {
    box,
    start,
    succeed,
    useProfile,
    json: async (...args: string[]) => JSON.parse(await succeed(['--json', ...args])),
    select: async (sql: string, profile: string[] = []) =>
      (await succeed([...profile, 'beeline', '--outputformat=csv2', '--showHeader=false', '-e', sql])).trim(),
    async doctor(changes: object, env?: NodeJS.ProcessEnv): Promise<Record<string, Finding>> {
      const { stdout } = await start([...useProfile(changes), '--json', 'doctor'], env).done;
      return Object.fromEntries(JSON.parse(stdout).checks.map((check: Finding) => [check.name, check]));
    },
    /** Its tables go with the lab. */
    remove: () => rmSync(box.dir, { recursive: true, force: true }),
  };
}

export type Shop = ReturnType<typeof shopOn>;
