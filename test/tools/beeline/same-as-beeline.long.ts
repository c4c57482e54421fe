import { join } from 'node:path';
import { expect } from 'chai';
import { labServer } from '../../clients/hive/lab-server.js';
import { start } from '../../support/cli.js';
import { CORE, MORE } from './cases.js';
import { compareWithBeeline } from './compare.js';
import { javaOptions, Workplace } from './runners.js';

describe('farehouse-beeline against beeline, option by option', () => compareWithBeeline(MORE));

describe("farehouse-beeline against beeline's own launcher", () => {
  async function both(args: string[], input?: string) {
    const { url, sparkHome } = await labServer();
    const place = new Workplace();
    const env = { SPARK_HOME: sparkHome, JAVA_TOOL_OPTIONS: javaOptions(place.dir).join(' ') };
    const all = ['-u', url, ...args];
    const theirs = start(join(sparkHome, 'bin', 'beeline'), all, { env, input }).done;
    return Promise.all([theirs, place.ours(all, { input })]).finally(() => place.remove());
  }

  it('prints and exits alike', async () => {
    const [theirs, ours] = await both([...CORE['every type as table'].args, '-e', 'select nothing;']);
    expect(ours).to.include({ code: 1, stdout: theirs.stdout });
    expect(theirs.code).to.equal(1);
  });

  it("prints the server's date where beeline's calendar moves it", async () => {
    const [theirs, ours] = await both(['--outputformat=csv2', '-e', "select date'1582-10-10' as day;"]);
    expect([theirs.stdout, ours.stdout]).to.deep.equal(['day\n1582-10-20\n', 'day\n1582-10-10\n']);
  });

  it('carries on after a failure in piped input, but does not hide it', async () => {
    const [theirs, ours] = await both(
      ['--silent=true', '--outputformat=csv2'],
      'select nothing;\nselect 1 as a;\n',
    );
    expect(theirs.stdout).to.include('a\n1\n');
    expect([theirs.code, ours.code, ours.stdout]).to.deep.equal([0, 2, 'a\n1\n']);
  });
});
