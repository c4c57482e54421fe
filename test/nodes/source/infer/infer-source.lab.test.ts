import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { loadFiles } from '../../../../src/nodes/source/landing/load-files.js';
import { needsSampleData, sampleFile } from '../../../support/sample-data.js';
import { Sandbox } from '../../../support/sandbox.js';
import { run } from '../lab.js';

const FILES = {
  json: 'weather.json',
  avro: 'weather.avro',
  orc: 'TestOrcFile.test1.orc',
  expected: 'TestOrcFile.test1.jsn.gz',
};

describe("`infer`, `load` and `run` on the formats' own test files", () => {
  needsSampleData();

  it('give the rows that those come with', async function () {
    this.timeout(400_000);
    const sandbox = new Sandbox();
    try {
      for (const [name, file] of Object.entries(FILES)) {
        const { path } = await sandbox.json('infer', `t.${name}`, sampleFile('formats', file));
        expect(path).to.equal(`hql/t/${name}.source.yaml`);
      }
      for (const [name, file] of Object.entries(FILES))
        await loadFiles(await sandbox.warehouse(), `t.${name}`, [sampleFile('formats', file)]);
      await run(sandbox);
      const rowsOf = async (name: string, columns = '*') =>
        (await sandbox.query(`select to_json(struct(${columns})) as v from t.${name}`)).map(({ v }) =>
          String(v),
        );
      const weather = readFileSync(sampleFile('formats', FILES.json), 'utf8').trim().split('\n');
      expect(await rowsOf('json')).to.have.members(weather);
      expect(await rowsOf('avro')).to.have.members(weather);
      const shared = 'boolean1, byte1, long1, string1, middle, list';
      expect(await rowsOf('orc', shared))
        .to.have.length(2)
        .and.members(await rowsOf('expected', shared));
    } finally {
      await sandbox.destroy();
    }
  });
});
