import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { labServer, labSession } from '../../clients/hive/lab-server.js';
import { tracked } from '../../clients/hive/slow-statement.js';
import { RUNNER, Workplace } from './runners.js';

const PASSWORD = 'hunter-2-hidden';
const PROMPT = String.raw`0: jdbc:hive2://\S+>`;

// One sitting: each test goes on from where the one before left the prompt.
describe('the prompt, in a terminal', () => {
  let place: Workplace;
  const tmux = (...args: string[]): string =>
    execFileSync('tmux', ['-S', join(place.dir, 'tmux'), '-f', '/dev/null', ...args], {
      encoding: 'utf8',
      env: { PATH: process.env.PATH, HOME: place.dir, SHELL: '/bin/sh' },
    });
  const type = (text: string, ...keys: string[]): void => {
    tmux('send-keys', '-l', '--', text.replace(/;$/, '\\;'));
    if (keys.length > 0) press(...keys);
  };
  const press = (...keys: string[]): void => void tmux('send-keys', ...keys);
  const screen = (): string => tmux('capture-pane', '-p', '-J', '-S', '-').replace(/ +$/gm, '').trimEnd();

  /** Waits until the screen ends with this. */
  async function shows(ending: string): Promise<void> {
    const pattern = new RegExp(`${ending}$`);
    for (const giveUp = Date.now() + 120_000; !pattern.test(screen()) && Date.now() < giveUp;)
      await sleep(50);
    expect(screen()).to.match(pattern);
  }

  before(async function () {
    if (spawnSync('tmux', ['-V']).error && !process.env.CI) {
      console.warn('Skipped: tmux is not installed.');
      this.skip();
    }
    place = new Workplace();
    const twice = 'for sitting in 1 2; do "$0" "$1"; echo "exit $?"; done; sleep 600';
    tmux(
      'new-session',
      '-d',
      '-x',
      '200',
      '-y',
      '50',
      '-c',
      place.dir,
      'sh',
      '-c',
      twice,
      process.execPath,
      RUNNER,
    );
    await shows('beeline>');
  });
  after(() => {
    if (!place) return;
    tmux('kill-server');
    place.remove();
  });

  it('asks for the user and hides the password at !connect', async () => {
    type(`!connect ${(await labServer()).url}`, 'Enter');
    await shows('Enter username for \\S+:');
    type('ann', 'Enter');
    await shows('ann\nEnter password for \\S+:');
    type(PASSWORD, 'Enter');
    await shows(PROMPT);
    expect(screen()).not.to.include(PASSWORD);
  });

  it('takes a statement of several lines', async () => {
    type('select', 'Enter');
    await shows('\n[. ]+>');
    type('current_user() as who;', 'Enter');
    await shows(`\\| ann +\\|\n\\+-+\\+\n1 row selected .*\n${PROMPT}`);
  });

  it('completes commands, tables and columns', async () => {
    type('create temporary view completed as select 7 as seventh;', 'Enter');
    await shows(`rows selected .*\n${PROMPT}`);
    type('!outp', 'Tab');
    await shows('!outputformat');
    type(' csv2', 'Enter');
    await shows(`csv2\n${PROMPT}`);
    type('select * from comple', 'Tab');
    await shows('from completed');
    type(' where seve', 'Tab');
    await shows('where seventh');
    type(' = 7;', 'Enter');
    await shows(`seventh\n7\n1 row selected .*\n${PROMPT}`);
  });

  it('recalls and edits an earlier line', async () => {
    press('Up', 'BSpace', 'BSpace');
    type('8;', 'Enter');
    await shows(`= 8;\nseventh\nNo rows selected .*\n${PROMPT}`);
  });

  it('drops a half-typed statement at Ctrl-C', async () => {
    type('select nothing,', 'Enter');
    await shows('\n[. ]+>');
    press('C-c');
    await shows(`\n${PROMPT}`);
    type('select 2 as fresh;', 'Enter');
    await shows(`fresh\n2\n.*\n${PROMPT}`);
  });

  it('cancels a running statement on the server at Ctrl-C, and keeps the session', async () => {
    const observer = await labSession();
    const statement = tracked(observer);
    type(`${statement.slow};`, 'Enter');
    await statement.started();
    press('C-c');
    await shows(`Cancelled.\n${PROMPT}`);
    await statement.stopped();
    await observer.close();
    type('select seventh from completed;', 'Enter');
    await shows(`seventh\n7\n.*\n${PROMPT}`);
  });

  it('keeps its history for the next sitting, without passwords', async () => {
    const { url } = await labServer();
    type(`!connect ${url} bob ${PASSWORD}`, 'Enter');
    await shows('1: jdbc\\S+>');
    press('C-d');
    await shows('exit 0\n.*\nbeeline>');
    press('Up');
    await shows(`beeline> !connect ${url} bob`);
    const file = join(place.dir, '.farehouse_history');
    expect(readFileSync(file, 'utf8')).to.include('select 2 as fresh;').and.not.include(PASSWORD);
    expect(statSync(file).mode & 0o077).to.equal(0);
  });
});
