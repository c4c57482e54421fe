import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ADD_OPENS, EVERY_JVM, LIGHT_JVM } from '../../../src/tools/lab/config/java-options.js';
import { packageFile } from '../../../src/package-file.js';
import { labServer } from './lab-server.js';

/** What a URL needs for each mode. */
export const MODES = {
  sasl: '',
  nosasl: ';auth=noSasl',
  http: ';transportMode=http;httpPath=cliservice',
  tls: ';ssl=true',
  https: ';transportMode=http;httpPath=cliservice;ssl=true',
};
export type Mode = keyof typeof MODES;

/** A real Spark Thrift server for each mode. All but `nosasl` check the password. */
export async function startThriftModes() {
  const dir = mkdtempSync(join(tmpdir(), 'farehouse-modes-'));
  const password = `pw-${randomBytes(12).toString('hex')}`;
  const [keystore, caFile] = [join(dir, 'server.p12'), join(dir, 'server.pem')];
  const keytool = (words: string) =>
    promisify(execFile)('keytool', [...words.split(' '), '-keystore', keystore, '-storepass', password], {
      cwd: dir,
    });
  await keytool('-genkeypair -keyalg RSA -dname CN=test -ext san=ip:127.0.0.1');
  await keytool('-exportcert -rfc -file server.pem');

  const modes = Object.keys(MODES) as Mode[];
  const free = await freePorts(modes.length);
  const ports = Object.fromEntries(modes.map((mode, index) => [mode, free[index]])) as Record<Mode, number>;
  const settings = modes.map((mode) =>
    [
      `thrift.bind.host=127.0.0.1,enable.doAs=false,thrift.port=${ports[mode]},thrift.http.port=${ports[mode]}`,
      `authentication=${mode === 'nosasl' ? 'NOSASL' : 'CUSTOM'}`,
      `transport.mode=${mode.startsWith('http') ? 'http' : 'binary'}`,
      `use.SSL=${MODES[mode].includes('ssl=true')},keystore.path=${keystore},keystore.password=${password}`,
    ].join(','),
  );
  const stop = await startThriftServers(dir, settings, { env: { THRIFT_PASSWORD: password } });
  return {
    password,
    caFile,
    /** The URL of the server in one mode, for a client in that mode or another. */
    url: (server: Mode, client = server) => `jdbc:hive2://127.0.0.1:${ports[server]}/default${MODES[client]}`,
    async stop() {
      await stop();
      rmSync(dir, { recursive: true, force: true });
    },
  };
}

/** Runs ThriftModes.java in `dir`, with a server for each of `settings`. Returns the function that stops them. */
export async function startThriftServers(
  dir: string,
  settings: string[],
  { env = {}, options = [] }: { env?: NodeJS.ProcessEnv; options?: string[] },
) {
  const jars = join((await labServer()).sparkHome, 'jars', '*');
  await promisify(execFile)('javac', [
    '-J-XX:TieredStopAtLevel=1',
    '-proc:none',
    '-cp',
    jars,
    '-d',
    dir,
    packageFile('test/clients/hive/ThriftModes.java'),
  ]);

  const java = spawn(
    'java',
    [
      ...[
        ...EVERY_JVM,
        ...LIGHT_JVM,
        ...ADD_OPENS,
        ...options,
        '-Xmx1g',
        `-Djava.io.tmpdir=${dir}`,
        '-Dspark.ui.enabled=false',
      ],
      `-Dhive.exec.scratchdir=${join(dir, 'scratch')}`,
      ...['-cp', `${jars}:${dir}`, 'ThriftModes', ...settings],
    ],
    { cwd: dir, env: { PATH: process.env.PATH, SPARK_LOCAL_IP: '127.0.0.1', ...env } },
  );
  let log = '';
  java.stderr.on('data', (text) => (log = (log + text).slice(-5000)));
  const exited = once(java, 'exit');
  await new Promise((resolve, reject) => {
    java.stdout.on('data', (text) => String(text).includes('ready') && resolve(undefined));
    void exited.then(() => reject(new Error(`The Thrift servers did not start:\n${log}`)));
  });
  return async () => {
    java.kill('SIGKILL');
    await exited;
  };
}

export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
