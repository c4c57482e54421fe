import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import {
  checkCombination,
  checkFitsData,
  recordMadeWith,
} from '../../../src/tools/lab/config/check-settings.js';
import { labHome } from '../../../src/tools/lab/config/home.js';
import { readLab, saveSettings } from '../../../src/tools/lab/config/lab.js';
import { settingsFromFlags } from '../../../src/tools/lab/config/options.js';
import { sizeLab } from '../../../src/tools/lab/config/sizing.js';

describe("the lab's settings", () => {
  const home = labHome(mkdtempSync(join(tmpdir(), 'farehouse-test-')));
  const store = (text: string) => {
    mkdirSync(home.path(), { recursive: true });
    writeFileSync(home.path('settings.json'), text);
  };
  afterEach(() => rmSync(home.home, { recursive: true, force: true }));

  it('are loopback and the customary ports until a flag changes them, and are then remembered', () => {
    expect(readLab(home).settings.bind).to.equal('127.0.0.1');
    expect(readLab(home).ports).to.include({ webhdfs: 9870, datanodeHttp: 9864, thrift: 10000, livy: 8998 });
    saveSettings(readLab(home, settingsFromFlags({ portBase: '19000', memory: '1.5g' })));
    const lab = readLab(home, { workers: 2, memoryMb: undefined });
    expect(lab.settings).to.include({ memoryMb: 1536, workers: 2 });
    expect(lab.ports).to.include({ webhdfs: 19000, datanodeHttp: 19001, thrift: 19002, livy: 19003 });
  });

  for (const [flags, message] of [
    [{ portBase: '80' }, '--port-base must be'],
    [{ workers: '-1' }, '--workers must be'],
    [{ memory: '4' }, '--memory must be'],
    [{ memory: '100m' }, 'at least 768m'],
    [{ bind: 'everywhere' }, '--bind must be'],
    [{ spark: '2' }, '--spark must be'],
  ] as const) {
    it(`refuse ${JSON.stringify(flags)}`, () => expect(() => settingsFromFlags(flags)).to.throw(message));
  }

  describe('in FAREHOUSE_LAB_FLAGS', () => {
    afterEach(() => delete process.env.FAREHOUSE_LAB_FLAGS);

    it('count where no flag is given', () => {
      process.env.FAREHOUSE_LAB_FLAGS = ' --secure  --yarn --spark 4';
      expect(settingsFromFlags({})).to.include({ secure: true, yarn: true, sparkVersion: 4 });
      expect(settingsFromFlags({ yarn: false, spark: '3' })).to.include({
        secure: true,
        yarn: false,
        sparkVersion: 3,
      });
      process.env.FAREHOUSE_LAB_FLAGS = '--no-yarn';
      expect(settingsFromFlags({})).to.include({ secure: undefined, yarn: false });
    });

    it('are refused with a word that is none of them', () => {
      for (const text of ['--secur', 'yarn', '--spark', '--bind 0.0.0.0']) {
        process.env.FAREHOUSE_LAB_FLAGS = text;
        expect(() => settingsFromFlags({})).to.throw(`but is \`${text}\``);
      }
    });
  });

  it('name a damaged file, and refuse a newer format', () => {
    store('{"workers": ');
    expect(() => readLab(home)).to.throw(/settings\.json is not valid[^]*data is not affected/);
    store('{"format": 2, "future": true}');
    expect(() => readLab(home)).to.throw('Upgrade Farehouse');
  });

  it('store nothing new for a plain lab, which an older Farehouse can then still open', () => {
    const { settings } = readLab(home, settingsFromFlags({ secure: false, yarn: false, spark: '3' }));
    expect(settings).not.to.have.any.keys('secure', 'yarn', 'sparkVersion');
  });

  it('refuse what cannot run together', () => {
    const check = (flags: object) => () => checkCombination(readLab(home, settingsFromFlags(flags)));
    expect(check({ yarn: true, workers: '2' })).to.throw('on YARN or on workers');
    expect(check({ secure: true, workers: '2' })).to.throw('cannot have workers');
    expect(() => checkCombination(readLab(labHome(join(home.home, 'a b')), { yarn: true }))).to.throw(
      'YARN cannot run',
    );
  });

  it('fit the data only as it was made, and data with no record is that of a plain lab', () => {
    checkFitsData(readLab(home, { yarn: true }));
    expect(() => checkFitsData(readLab(home, { secure: true }))).to.throw('could spoil it');
    expect(() => checkFitsData(readLab(home, { sparkVersion: 4 }))).to.throw('could spoil it');
    recordMadeWith(readLab(home, { sparkVersion: 4 }));
    checkFitsData(readLab(home, { sparkVersion: 4 }));
    expect(() => checkFitsData(readLab(home))).to.throw('was made with `--no-secure --spark 4`');
  });

  it('keep the heaps within the memory of small and large machines', () => {
    for (const memoryMb of [4096, 6144, 16384, 262144]) {
      const size = sizeLab({ workers: 0, memoryMb: 0 }, { cores: 4, memoryMb });
      expect(size.thriftMb + size.batchMb + 2 * size.hdfsMb).to.be.within(2048, memoryMb * 0.7);
    }
  });

  it('share the cores among the workers, and give each at least one', () => {
    const size = (workers: number) => sizeLab({ workers, memoryMb: 0 }, { cores: 8, memoryMb: 16384 });
    expect(size(2)).to.include({ executorCores: 4, cores: 8 });
    expect(size(16)).to.include({ executorCores: 1 });
  });
});
