import { expect } from 'chai';
import { start, type SpawnOptions } from '../support/cli.js';

/** Runs a program that must exit 0, and returns its standard output. */
export async function succeed(command: string, args: string[], options?: SpawnOptions): Promise<string> {
  const { code, stdout, stderr } = await start(command, args, options).done;
  expect(code, `${command} ${args.join(' ')}\n${stdout.slice(-4000)}\n${stderr.slice(-4000)}`).to.equal(0);
  return stdout;
}
