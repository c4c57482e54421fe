import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { globSync } from 'tinyglobby';
import { farehouse, startFarehouse } from '../../support/cli.js';

// The tools are stand-ins, since the real ones cannot be old, missing or stuck on demand. test/deploy runs the real ones.
describe('installing the lab', () => {
  let dir: string;
  let env: NodeJS.ProcessEnv;
  const tool = (name: string, script: string) =>
    writeFileSync(join(dir, 'bin', name), `#!/bin/sh\nPATH=/usr/bin:/bin\n${script}\n`, { mode: 0o755 });
  const java = (version: string, dump = `echo ${version} >"$archive"`) =>
    tool(
      'java',
      `for arg; do case "$arg" in -XX:SharedArchiveFile=*) archive=\${arg#*=} ;; esac; done
      case "$*" in
        *-Xshare:dump*) echo dump >>'${dir}/dumps'; ${dump} ;;
        *-Xshare:on*) grep -qx ${version} "$archive" ;;
        *) echo "java.specification.version = ${version}"; echo "java.home = $JAVA_HOME" ;;
      esac`,
    );
  const python = (version: string, venv = 0) =>
    tool(
      'python3',
      `case "$1 $2" in
        --version*) echo "Python ${version}" ;;
        -c*) exit ${venv} ;;
        '-m venv') mkdir -p bin lib/python3/site-packages/pyspark/jars && cp "$0" bin/python ;;
        '-m pip') case "$*" in
          *xgboost*) echo "$*" >>"$JAVA_HOME/xgboost"; [ ! -e "$JAVA_HOME/offline" ] || { echo "No route"; exit 1; } ;;
          *) echo spark >>"$JAVA_HOME/calls" ;;
        esac ;;
      esac`,
    );
  const maven = (then = '', avro = 'mkdir "$to"; echo whole >"$to/spark-avro_2.12-$version.jar"') =>
    tool(
      'mvn',
      `[ "$1" = --version ] && exit
      for arg; do case "$arg" in -DoutputDirectory=*) to=\${arg#*=} ;; -Dartifact=*) version=\${arg##*:} ;; esac; done
      if [ "$version" ]; then ${avro}; exit; fi
      basename "$PWD" | cut -d- -f1 >>"$JAVA_HOME/calls"; ${then}`,
    );
  const calls = () =>
    existsSync(join(dir, 'calls')) ? readFileSync(join(dir, 'calls'), 'utf8').trim().split('\n').sort() : [];
  const refusal = async (...args: string[]) => {
    const { code, stderr } = await farehouse(['lab', ...args], { env });
    expect(code).to.equal(1);
    return stderr;
  };

  beforeEach(() => {
    dir = mkdtempSync(join(tmpdir(), 'farehouse test '));
    mkdirSync(join(dir, 'bin'));
    env = {
      PATH: join(dir, 'bin'),
      JAVA_HOME: dir,
      FAREHOUSE_HOME: join(dir, 'home'),
      FAREHOUSE_PYTHON: '',
      FAREHOUSE_SOFTWARE: '',
    };
    java('17');
    python('3.11.2');
    maven();
  });
  afterEach(() => rmSync(dir, { recursive: true }));

  for (const [what, spoil, message] of [
    ['the wrong Java', () => java('21'), /needs Java 17, but JAVA_HOME .* has Java 21\. Install it/],
    ['no Java', () => rmSync(join(dir, 'bin', 'java')), /has no Java\. Install it/],
    [
      'an old Python',
      () => python('3.6.9'),
      /needs Python 3\.9 or later, but `python3` is 3\.6\. Install it/,
    ],
    ['a Python without venv', () => python('3.11.2', 1), /venv module.* Install it/],
    ['no Maven', () => rmSync(join(dir, 'bin', 'mvn')), /needs Maven.* Install it/],
  ] as const) {
    it(`says what to do about ${what}, before any download`, async () => {
      spoil();
      expect(await refusal('install')).to.match(message);
      expect(calls()).to.deep.equal([]);
    });
  }

  it('names a busy port and how to move, before any download', async () => {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    env.FAREHOUSE_PORT_BASE = '';
    const message = await refusal('up', '--port-base', String(port)).finally(() => server.close());
    expect(message)
      .to.include(`Port ${port}, which the lab's namenode needs, is in use`)
      .and.include('--port-base 19000');
    expect(calls()).to.deep.equal([]);
  });

  it("shows a tool's failure, and keeps what the other installed", async () => {
    maven('echo "[ERROR] No space left on device"; exit 1');
    expect(await refusal('install')).to.match(/Hadoop .* could not be installed:\n.*No space left/);
    maven();
    expect((await farehouse(['lab', 'install'], { env })).code).to.equal(0);
    expect(calls()).to.deep.equal(['hadoop', 'hadoop', 'livy', 'spark']);
  });

  it('goes on after a kill, and redoes only the part that was cut short', async () => {
    maven('case "$PWD" in */livy-*) touch half.jar; while kill -0 $PPID; do sleep 0.1; done ;; esac');
    const { child, output, done } = startFarehouse(['lab', 'install'], { env });
    while (!(calls().includes('livy') && /Spark .*: installed/.test(output.stderr))) await sleep(20);
    child.kill('SIGKILL');
    await done;
    maven('[ ! -e half.jar ]');
    expect((await farehouse(['lab', 'install'], { env })).code).to.equal(0);
    expect(calls()).to.deep.equal(['hadoop', 'livy', 'livy', 'spark']);
  });

  it('installs once when two commands start together', async () => {
    maven('sleep 0.3');
    const both = await Promise.all([1, 2].map(() => farehouse(['lab', 'install'], { env })));
    expect(both.map(({ code }) => code)).to.deep.equal([0, 0]);
    expect(calls()).to.deep.equal(['hadoop', 'livy', 'spark']);
  });

  it("adds Spark's Avro module to a lab that lacks it, and goes on without it while it cannot be had", async () => {
    const jars = () => globSync('**/pyspark/jars/*', { cwd: dir, absolute: true });
    maven('', 'mkdir "$to"; echo half >"$to/spark-avro_2.12-$version.jar"; echo "No route"; exit 1');
    const offline = await farehouse(['lab', 'install'], { env });
    expect([offline.code, jars()]).to.deep.equal([0, []]);
    expect(offline.stderr).to.match(/cannot read Avro files.*\nNo route/);
    maven();
    await farehouse(['lab', 'install'], { env });
    expect(jars().map((jar) => readFileSync(jar, 'utf8'))).to.deep.equal(['whole\n']);
    expect(calls()).to.deep.equal(['hadoop', 'livy', 'spark']);
  });

  it('adds XGBoost once to a lab that lacks it, and goes on without it while it cannot be had', async () => {
    const install = () => farehouse(['lab', 'install'], { env });
    writeFileSync(join(dir, 'offline'), '');
    const offline = await install();
    expect(offline.code).to.equal(0);
    expect(offline.stderr).to.match(/cannot train with `algorithm: xgboost`.*\nNo route/);
    rmSync(join(dir, 'offline'));
    await install();
    await install();
    expect(readFileSync(join(dir, 'xgboost'), 'utf8').trim().split('\n')).to.have.length(2);
    expect(calls()).to.deep.equal(['hadoop', 'livy', 'spark']);
  });

  describe("the archive of Spark's classes", () => {
    const install = () => farehouse(['lab', 'install'], { env });
    const dumps = () => readFileSync(join(dir, 'dumps'), 'utf8').trim().split('\n').length;
    const software = () => join(dir, 'home', 'software');
    const archives = () =>
      globSync('spark-*/classes-*', { cwd: software() }).map((name) => join(software(), name));

    it('is made once, and again when Java no longer takes it', async () => {
      await Promise.all([install(), install()]);
      expect(dumps()).to.equal(1);
      writeFileSync(archives()[0]!, 'of another build of Java');
      await install();
      expect(dumps()).to.equal(2);
      expect(archives().map((file) => readFileSync(file, 'utf8'))).to.deep.equal(['17\n']);
    });

    it('is made in a locale in which Java can open any path', async () => {
      java('17', 'echo "$LANG" >"$archive"');
      await install();
      expect(readFileSync(archives()[0]!, 'utf8')).to.include('UTF-8');
    });

    it('may fail: that is told once, with where to read why, and leaves no half of it', async () => {
      java('17', 'echo half >"$archive"; echo "No space left on device"; exit 1');
      const [first, second] = [await install(), await install()];
      expect([first.code, second.code, dumps()]).to.deep.equal([0, 0, 1]);
      expect(archives().map((file) => readFileSync(file, 'utf8'))).to.deep.equal(['No space left on device']);
      expect(first.stderr).to.include(`${archives()[0]} says why`);
      expect(second.stderr).to.not.include('says why');
    });
  });

  it("destroys no folder that is not a lab's", async () => {
    const notes = join(dir, 'home', 'lab', 'notes.txt');
    mkdirSync(join(notes, '..'), { recursive: true });
    writeFileSync(notes, 'mine');
    await farehouse(['lab', 'destroy', '--yes'], { env });
    expect(readFileSync(notes, 'utf8')).to.equal('mine');
  });
});
