import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import type { HiveSession } from '../../../src/clients/hive/session.js';
import { labServer, labSession } from '../../clients/hive/lab-server.js';
import { tracked } from '../../clients/hive/slow-statement.js';
import { farehouse, start } from '../../support/cli.js';
import { RUNNER, Workplace } from './runners.js';

describe('farehouse-beeline', () => {
  let place: Workplace;
  let observer: HiveSession;
  let quiet: string[];
  before(async () => {
    place = new Workplace();
    observer = await labSession();
    quiet = ['-u', (await labServer()).url, '--silent', '--outputformat=csv2'];
  });
  after(async () => {
    place.remove();
    await observer.close();
  });

  it('needs no project, no lab and no Java, and keeps notices off stdout', async () => {
    const env = { PATH: '', JAVA_HOME: '', FAREHOUSE_HOME: join(place.dir, 'none') };
    const { code, stdout, stderr } = await place.ours([...quiet, '--silent=false', '-e', 'select 1 as a'], {
      env,
    });
    expect({ code, stdout }).to.deep.equal({ code: 0, stdout: 'a\n1\n' });
    expect(stderr).to.match(/^1 row selected \([\d.]+ seconds\)$/m);
  });

  it('is also `farehouse beeline`, and reads a pipe', async () => {
    const options = { cwd: place.dir, env: { HOME: place.dir }, input: 'select\n1 as a;\nselect 2 as b' };
    expect(await farehouse(['beeline', ...quiet], options)).to.deep.equal({
      code: 0,
      stdout: 'a\n1\nb\n2\n',
      stderr: '',
    });
  });

  it('connects as a property file says, or as a script does', async () => {
    const { url } = await labServer();
    place.write({
      'login.properties': `url=${url}\nuser=ann\npassword=x\n`,
      'connect.hql': `!connect ${url} bob x\nselect current_user() as u;\n`,
    });
    const [byFile, byScript] = await Promise.all([
      place.ours([
        '--property-file',
        'login.properties',
        '--outputformat=csv2',
        '-e',
        'select current_user() as u',
      ]),
      place.ours(['--outputformat=csv2', '-f', 'connect.hql']),
    ]);
    expect([byFile.stdout, byScript.stdout]).to.deep.equal(['u\nann\n', 'u\nbob\n']);
  });

  it('writes CSV and JSON that their parsers read back, and escapes XML', async () => {
    const sql = `select 'a,"b"\\r\\n&<' as t, 9007199254740993L as t, double('nan') as n, null as z;`;
    const input = [sql, '!outputformat json', sql, '!outputformat xmlelements', sql].join('\n');
    const { stdout } = await place.ours(quiet, { input });
    const [csv, json, xml] = stdout.split(/^(?=\{"resultset|<resultset)/m);
    expect(parse(csv, { record_delimiter: '\n' })).to.deep.equal([
      ['t', 't', 'n', 'z'],
      ['a,"b"\r\n&<', '9007199254740993', 'NaN', 'NULL'],
    ]);
    expect(json).to.include('"t_2":9007199254740993,');
    expect(JSON.parse(json).resultset[0]).to.include({ t: 'a,"b"\r\n&<', n: 'NaN', z: null });
    expect(xml).to.include('&amp;&lt;</t>');
  });

  it('with --force carries on and exits 2, showing each failure at its line', async () => {
    place.write({ 'bad.hql': 'select 1 as `a;b` /* ; */;\n\nselect\n  fair;\nselect "${nope}" as c;\n' });
    const { code, stdout, stderr } = await place.ours([
      ...quiet,
      '--force',
      '--shwoHeader=false',
      '-f',
      'bad.hql',
    ]);
    expect({ code, stdout }).to.deep.equal({ code: 2, stdout: 'a;b\n1\nc\n\n' });
    expect(stderr).to.match(
      /^Error: .*`fair`.* \(state=42703,code=0\)\n {2}at bad.hql:4\n {2}\| {3}fair\n {2}\| {3}\^$/m,
    );
    expect(stderr)
      .to.include('Did you mean `showHeader`')
      .and.include('${nope} is not defined')
      .and.not.include('\tat ');
  });

  it('shows the stack with --verbose, and records what it prints', async () => {
    const { stderr } = await place.ours([...quiet, '--verbose'], {
      input: '!record copy.txt\nselect 1 as a;\nselect fair;',
    });
    expect(stderr).to.include('\tat org.apache.spark');
    expect(readFileSync(join(place.dir, 'copy.txt'), 'utf8')).to.include('a\n1\nError: ');
  });

  it('ends quietly under `| head`, and stops the query', async () => {
    const statement = tracked(observer);
    const pipeline = [
      '-c',
      'set -o pipefail; "$@" | head -2',
      '-',
      process.execPath,
      RUNNER,
      ...quiet,
      '-e',
      statement.endless,
    ];
    const { code, stdout, stderr } = await start('bash', pipeline, { env: { HOME: place.dir } }).done;
    expect({ code, stderr }).to.deep.equal({ code: 0, stderr: '' });
    expect(stdout).to.match(/^id,seen,filler\n0,.*\n$/);
    expect(await statement.stopped()).to.be.within(0, 50_000);
  });

  it('fetches no faster than its reader reads, and stops at SIGINT while it waits', async () => {
    const statement = tracked(observer);
    const { child, done } = place.start([...quiet, '-e', statement.endless]);
    child.stdout?.pause();
    await statement.started();
    expect(await statement.stopped()).to.be.within(0, 50_000);
    child.kill('SIGINT');
    expect((await once(child, 'exit'))[0]).to.equal(130);
    child.stdout?.resume();
    await done;
  });

  it('cancels the statement on the server at SIGTERM', async () => {
    const statement = tracked(observer);
    const { child, done } = place.start([...quiet, '-e', statement.slow, '-e', 'select 1 as later']);
    await statement.started();
    child.kill('SIGTERM');
    const { code, stdout } = await done;
    expect(code).to.equal(143);
    expect(stdout).not.to.include('later');
    await statement.stopped();
  });
});
