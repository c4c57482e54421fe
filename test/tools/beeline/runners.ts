import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { packageFile } from '../../../src/package-file.js';
import { start, type Finished, type SpawnOptions } from '../../support/cli.js';

export const RUNNER = packageFile('dist/src/cli/beeline-main.js');

/** A folder that is both the home and the working directory, so that neither runner sees the user's own files. */
export class Workplace {
  readonly dir = mkdtempSync(join(tmpdir(), 'farehouse-beeline-'));

  write(files: Record<string, string | Uint8Array> = {}): void {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(this.dir, name), content);
  }

  start(args: string[], options: SpawnOptions = {}) {
    return start(process.execPath, [RUNNER, ...args], {
      cwd: this.dir,
      ...options,
      env: { HOME: this.dir, ...options.env },
    });
  }

  ours(args: string[], options?: SpawnOptions): Promise<Finished> {
    return this.start(args, options).done;
  }

  remove(): void {
    rmSync(this.dir, { recursive: true, force: true });
  }
}

export function javaOptions(home: string): string[] {
  return [
    `-Duser.home=${home}`,
    '-Dfile.encoding=UTF-8',
    '-Duser.timezone=UTC',
    '-Duser.language=en',
    '-Duser.country=US',
  ];
}

/** Spark's own beeline, in a JVM that stays up. */
export async function realBeeline(sparkHome: string, { dir }: Workplace) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const options = [
    ...javaOptions(dir),
    '-XX:TieredStopAtLevel=1',
    '-XX:+UseSerialGC',
    '-cp',
    join(sparkHome, 'jars', '*'),
  ];
  const port = String((server.address() as AddressInfo).port);
  const java = spawn('java', [...options, packageFile('test/tools/beeline/RealBeeline.java'), port], {
    cwd: dir,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  java.on('exit', () => server.listening && server.emit('error', new Error('Beeline did not start.')));
  const [socket] = await once(server, 'connection').finally(() => server.close());
  const answers = createInterface({ input: socket })[Symbol.asyncIterator]();
  return {
    async run(args: string[]): Promise<Finished> {
      socket.write(`${args.map((word) => Buffer.from(word).toString('base64')).join(' ')}\n`);
      const { value, done } = await answers.next();
      if (done) throw new Error("Beeline's JVM has ended.");
      const [code, ...streams] = (value as string).split(' ');
      const [stdout, stderr] = streams.map((text) => Buffer.from(text, 'base64').toString());
      return { code: Number(code), stdout, stderr };
    },
    // At a SIGTERM it would go on writing its history into a folder that is being removed.
    stop: () => java.kill('SIGKILL') && once(java, 'exit'),
  };
}
