import { setImmediate as tick } from 'node:timers/promises';
import { expect } from 'chai';
import { walkGraph } from '../../../src/run/execute/walk-graph.js';

function graph(parents) {
  const nodes = Object.keys(parents).map((name) => ({ name, runsInBatch: name.startsWith('ml') }));
  return { project: { parents: new Map(Object.entries(parents)) }, nodes };
}

/** What was running as each node began. */
async function walk({ project, nodes }, threads) {
  const running = new Set();
  const beside = {};
  await walkGraph(project, nodes, threads, async ({ name }) => {
    beside[name] = [...running];
    running.add(name);
    await tick();
    running.delete(name);
  });
  return beside;
}

describe('walking the graph', () => {
  it('runs as many nodes at once as it has threads, and no more', async () => {
    const beside = await walk(graph({ a: [], b: [], c: [], d: [], e: [] }), 2);
    expect(Math.max(...Object.values(beside).map((others) => others.length))).to.equal(1);
  });

  it('keeps the order of two nodes when the one between them is not selected', async () => {
    const { project, nodes } = graph({ c: ['b'], b: ['a'], a: [] });
    const beside = await walk({ project, nodes: nodes.filter(({ name }) => name !== 'b') }, 4);
    expect(Object.entries(beside)).to.deep.equal([
      ['a', []],
      ['c', []],
    ]);
  });

  it('starts ml nodes together, after the SQL that they read', async () => {
    const beside = await walk(graph({ ml1: [], a: [], b: ['a'], ml2: ['b'], after: ['ml1'] }), 1);
    expect(Object.keys(beside)).to.deep.equal(['a', 'b', 'ml1', 'ml2', 'after']);
    expect(beside.ml2).to.deep.equal(['ml1']);
  });

  it('builds what ml nodes read first, and the other SQL while they train', async () => {
    const beside = await walk(graph({ x: [], y: ['x'], z: ['y'], a: [], ml: ['a'] }), 1);
    expect(Object.keys(beside)).to.deep.equal(['a', 'x', 'ml', 'y', 'z']);
    expect(beside.ml).to.deep.equal(['x']);
  });

  it('begins nothing after an error, and waits for what is running', async () => {
    const { project, nodes } = graph({ a: [], b: [], c: [] });
    const ended = [];
    const visit = async ({ name }) => {
      if (name === 'a') throw new Error('stopped');
      await tick();
      ended.push(name);
    };
    const error = await walkGraph(project, nodes, 2, visit).catch((thrown) => thrown);
    expect([error.message, ended]).to.deep.equal(['stopped', ['b']]);
  });
});
