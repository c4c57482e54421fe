import { expect } from 'chai';
import * as z from 'zod';
import { openWarehouse } from '../../src/library/open-warehouse.js';
import { KINDS } from '../../src/nodes/kinds.js';
import type { NodeKind } from '../../src/nodes/node.js';
import { commonKeys } from '../../src/project/common-keys.js';
import { parseYaml } from '../../src/project/parse-yaml.js';
import { dropNode } from '../../src/run/drop-node.js';
import { openProject } from '../../src/run/open-project.js';
import { rollback } from '../../src/run/rollback.js';
import { runProject } from '../../src/run/run-project.js';
import { Sandbox } from '../support/sandbox.js';

/** `<name>.squares.yaml`: the squares of the numbers below a limit. */
const squaresKind: NodeKind = {
  name: 'squares',
  suffix: '.squares.yaml',
  define({ name, file }) {
    const { below, ...common } = parseYaml(file, z.strictObject({ ...commonKeys, below: z.int() })).value;
    return {
      ...common,
      tables: [name],
      reads: [],
      revision: 1,
      definition: below,
      async build({ segments }) {
        const segment = await segments.create(name, `select id * id as square from range(${below})`);
        return { tables: { [name]: { columns: await segments.describe(segment), segments: [segment] } } };
      },
    };
  },
};

describe('a new kind of node', () => {
  const kinds = [...KINDS, squaresKind];
  const box = new Sandbox();
  after(() => box.destroy());

  const using = async (work) => {
    const warehouse = await openWarehouse(openProject({ dir: box.dir }, kinds), { namespace: box.namespace });
    return work(warehouse).finally(() => warehouse.close());
  };
  const run = async (below, options = {}) => {
    box.write({ 'hql/d/small.squares.yaml': `below: ${below}\naudits: { checks: { small: square < 20 } }` });
    return (await using((warehouse) => runProject(warehouse, { select: ['kind:squares'], ...options })))
      .nodes[0];
  };
  const sum = async () => {
    const rows = await box.query(`select sum(square) as total from ${box.namespace}_d.small`);
    return Number(rows[0].total);
  };

  it('is planned, built, audited, rolled back and dropped like any other', async () => {
    box.write({ 'hql/d/other.hql': 'select 1 as n' });
    await box.warehouse();
    expect(await run(3, { dryRun: true })).to.include({ kind: 'squares', reason: 'it has never been built' });
    expect(await run(3)).to.include({ status: 'built', rows: 3 });
    expect(await run(3)).to.include({ status: 'unchanged' });
    expect((await run(6)).message).to.include('checks(small) failed');
    await run(4);
    expect(await sum()).to.equal(14);

    await using((warehouse) => rollback(warehouse, 'd.small'));
    expect(await sum()).to.equal(5);
    box.remove('hql/d/small.squares.yaml');
    expect(await using((warehouse) => dropNode(warehouse, 'd.small'))).to.deep.equal(['d.small']);
    expect(await box.query('show tables in d')).to.deep.equal([]);
  });
});
