import { expect } from 'chai';
import type { Hdfs } from '../../../src/clients/hdfs/hdfs.js';
import { inspectFolder } from '../../../src/nodes/export/marker.js';
import { prepareReplacement } from '../../../src/nodes/export/replace-folder.js';
import { Staging } from '../../../src/nodes/export/staging.js';
import { failureOf } from '../../support/failure.js';
import { Owner } from '../../support/owner.js';
import { Sandbox } from '../../support/sandbox.js';

const signal = new AbortController().signal;

describe("replacing an export's folder", () => {
  const box = new Sandbox();
  const owner = new Owner(box);
  const { root } = owner;
  const path = `${root}/out`;
  let hdfs: Hdfs;
  let runs = 0;
  before(async () => (hdfs = await owner.hdfs()));
  afterEach(() => owner.remove());
  after(() => box.destroy());

  const look = () => inspectFolder(hdfs, path, root, signal);
  const dataFiles = async () =>
    (await hdfs.list(path)).map(({ name }) => name).filter((name) => !name.startsWith('_'));
  const rows = async () => {
    expect(await hdfs.stat(`${path}/_SUCCESS`)).to.exist;
    expect((await look()).refusal).to.equal(undefined);
    return (await Promise.all((await dataFiles()).map((name) => hdfs.read(`${path}/${name}`)))).join('');
  };

  /** Starts to export a file for each text, and pauses before its nth rename. Without `resume`, it is as if killed. */
  async function start(texts: string[], nth = Infinity) {
    const staging = new Staging(hdfs, `${root}/staging/${++runs}`, signal);
    const files = texts.map((text, at) => ({ path: `${root}/written-${at}`, length: text.length }));
    await Promise.all(files.map((file, at) => hdfs.write(file.path, texts[at]!)));
    const staged = await staging.fill(await staging.newPlace(), files, 'csv', { format: 1, root });
    let pause: (resume: () => void) => void;
    const paused = new Promise<() => void>((resolve) => (pause = resolve));
    let renames = 0;
    const pausing: Hdfs = Object.create(hdfs);
    const replace = await prepareReplacement(pausing, staged, path, (await look()).marker);
    pausing.rename = async (...args) => {
      if (renames++ === nth) await new Promise<void>(pause);
      return hdfs.rename(...args);
    };
    const done = replace();
    return { staging, done, resume: (await Promise.race([paused, done])) as (() => void) | undefined };
  }

  for (const [from, to] of [
    [['old'], ['newer']],
    [[], ['newer']],
    [['old'], []],
  ] as string[][][]) {
    it(`from ${from!.length} file to ${to!.length}, leaves it whole at each step, and a run that wakes late changes nothing`, async () => {
      const seen: string[] = [];
      await start(from!);
      for (let nth = 0; ; nth++) {
        const { staging, done, resume } = await start(to!, nth);
        seen.push(await rows());
        if (!resume) break;
        await staging.discard();
        await start(from!);
        resume();
        await failureOf(done);
        expect([await rows(), (await look()).isWhole]).to.deep.equal([from!.join(''), true]);
      }
      expect([...new Set(seen)]).to.deep.equal([from!.join(''), to!.join('')]);
      expect((await look()).isWhole).to.equal(true);
    });
  }

  it('gives the new file another name than the old one had', async () => {
    await start(['old']);
    const before = await dataFiles();
    await start(['newer']);
    expect(await dataFiles())
      .to.have.length(1)
      .and.not.deep.equal(before);
  });

  it('puts back a folder of several files that a dead run had moved away', async () => {
    await start(['a', 'b']);
    const { staging, done, resume } = await start(['c', 'd'], 1);
    expect(await hdfs.stat(path)).to.equal(undefined);
    await staging.discard();
    resume!();
    await failureOf(done);
    expect(await rows()).to.equal('ab');
    await (await start(['c', 'd'])).staging.discard();
    expect(await rows()).to.equal('cd');
  });
});
