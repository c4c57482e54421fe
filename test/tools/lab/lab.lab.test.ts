import { existsSync } from 'node:fs';
import { expect } from 'chai';
import { labHome } from '../../../src/tools/lab/config/home.js';
import { ensureLab } from '../../../src/tools/lab/ensure-lab.js';
import { labProcesses } from '../../../src/tools/lab/processes/processes.js';
import type { LabStatus } from '../../../src/tools/lab/status.js';
import { farehouse } from '../../support/cli.js';
import { listeningAddresses } from './listening.js';

// What shows without starting or stopping a lab. test/deploy/lab.long.ts takes one through its life.
describe('a lab that is up', () => {
  const base = Number(process.env.FAREHOUSE_PORT_BASE);
  const services = () => labProcesses(labHome()).filter(({ name }) => name !== 'job');
  before(() => ensureLab());

  it('is left as it is by `lab up`, which gives its addresses', async () => {
    const before = services();
    const status: LabStatus = JSON.parse((await farehouse(['lab', 'up', '--json'])).stdout);
    expect(status).to.include({
      webhdfs: `http://127.0.0.1:${base}`,
      jdbc: `jdbc:hive2://127.0.0.1:${base + 2}/default`,
      livy: `http://127.0.0.1:${base + 3}`,
    });
    expect(existsSync(`${status.sparkHome}/bin/beeline`)).to.equal(true);
    expect(before.map(({ name }) => name)).to.have.members(['namenode', 'datanode', 'thrift', 'livy']);
    expect(services()).to.deep.equal(before);
  });

  it('listens on loopback only', function () {
    if (process.platform !== 'linux') this.skip();
    const addresses = services().flatMap(({ pid }) => listeningAddresses(pid));
    expect(addresses).to.include.members([0, 1, 2, 3].map((offset) => `127.0.0.1:${base + offset}`));
    expect(addresses.filter((address) => !address.startsWith('127.0.0.1:'))).to.deep.equal([]);
  });
});
