import type { Command } from 'commander';
import { UsageError } from '../../errors.js';
import { labHome, type LabHome } from '../../tools/lab/config/home.js';
import type { UpFlags } from '../../tools/lab/config/options.js';
import { action } from '../action.js';
import { notice, print, printJson, type Context } from '../context.js';

export function register(program: Command): void {
  const lab = program.command('lab').description('manage the single-node cluster in FAREHOUSE_HOME');
  lab
    .command('up')
    .description('install what is missing and start the lab; it remembers these settings')
    .option('--port-base <port>', 'use the ports from this one up; 0 for the customary ones')
    .option('--workers <n>', 'run Spark as a master and this many workers; 0 for one process')
    .option('--memory <size>', "the Thrift server's heap, such as 4g, or auto")
    .option('--bind <address>', '127.0.0.1, or 0.0.0.0 inside a container or virtual machine')
    .option('--secure', 'require Kerberos and check permissions; only for a lab that has no data yet')
    .option('--no-secure', 'let anyone on this machine in, which is the default')
    .option('--yarn', 'run batches on YARN, in cluster mode')
    .option('--no-yarn', 'run batches without YARN, which is the default')
    .option('--spark <version>', '3 or 4; only for a lab that has no data yet')
    .option('--foreground', 'stay, restart services that die, and stop the lab on Ctrl-C or SIGTERM')
    .action(action(up));
  lab.command('down').description('stop the lab and keep its data').action(action(down));
  lab
    .command('status')
    .description('show the services and their URLs')
    .option('--check', 'exit 1 unless every service answers')
    .action(action(status));
  lab
    .command('logs [service]')
    .description("show the end of each service's log")
    .option('-n, --lines <n>', 'how many lines', '40')
    .option('-f, --follow', 'keep printing what is added')
    .action(action(logs));
  lab
    .command('install')
    .description('download Spark, Hadoop and Livy without starting them')
    .action(action(install));
  lab
    .command('destroy')
    .description('stop the lab and delete its data')
    .option('--software', 'delete the downloaded software too')
    .option('-y, --yes', 'do not ask on a terminal')
    .action(action(destroy));
}

function localHome(): LabHome {
  const host = process.env.FAREHOUSE_LAB_HOST;
  if (!host) return labHome();
  throw new UsageError(
    `FAREHOUSE_LAB_HOST says that the lab runs at ${host}, so manage it there, or unset that. \`farehouse doctor\` checks it from here.`,
  );
}

async function up(context: Context<UpFlags & { foreground?: boolean }>): Promise<void> {
  const { settingsFromFlags } = await import('../../tools/lab/config/options.js');
  const { startLab } = await import('../../tools/lab/start-lab.js');
  const progress = { signal: context.signal, onProgress: notice };
  const settings = settingsFromFlags(context);
  if (settings.bind === '0.0.0.0' && !settings.secure)
    notice('Warning: the lab has no authentication. Whoever reaches its ports can run code as you.');
  await startLab(localHome(), { ...progress, settings });
  await status(context);
  if (context.foreground)
    await (await import('../../tools/lab/supervise.js')).superviseLab(localHome(), progress);
}

async function down({ json, signal }: Context): Promise<void> {
  const { stopLab } = await import('../../tools/lab/stop-lab.js');
  const stopped = await stopLab(localHome(), { signal, onProgress: notice });
  if (json) printJson({ running: false, stopped });
  else print(stopped > 0 ? 'The lab is down. Its data is kept.' : 'The lab was not running.');
}

async function status({ json, check }: Context<{ check?: boolean }>): Promise<number> {
  const { formatStatus, labStatus } = await import('../../tools/lab/status.js');
  const found = await labStatus(localHome());
  if (json) printJson(found);
  else print(formatStatus(found));
  return check && !found.running ? 1 : 0;
}

async function logs(
  context: Context<{ lines: string; follow?: boolean }>,
  service: string | undefined,
): Promise<void> {
  const { followLogs, logFiles, tailLogs } = await import('../../tools/lab/processes/logs.js');
  const { serviceNames } = await import('../../tools/lab/control-service.js');
  if (!/^[1-9]\d*$/.test(context.lines))
    throw new UsageError(`--lines must be a number above 0, but is \`${context.lines}\`.`);
  const home = localHome();
  const services = serviceNames(home, service);
  const tails = services.flatMap((name) => tailLogs(home, name, Number(context.lines)));
  let current: string | undefined;
  const show = (file: string, text: string): void => {
    if (context.json) print(JSON.stringify({ file, text }));
    else print(file === current ? text : `==> ${file} <==\n${text}`);
    current = file;
  };
  if (context.json && !context.follow) return printJson({ logs: tails });
  for (const { file, text } of tails) show(file, text);
  if (tails.length === 0) notice('Nothing has been logged yet.');
  if (context.follow)
    await followLogs(
      services.flatMap((name) => logFiles(home, name)),
      show,
      context.signal,
    );
}

async function install({ json, signal }: Context): Promise<void> {
  const { installLab } = await import('../../tools/lab/start-lab.js');
  const software = await installLab(labHome(), { signal, onProgress: notice });
  if (json) printJson({ software });
  else print(`The lab's software is in ${software}.`);
}

async function destroy({
  json,
  signal,
  software,
  yes,
}: Context<{ software?: boolean; yes?: boolean }>): Promise<number> {
  const { destroyLab } = await import('../../tools/lab/stop-lab.js');
  const home = localHome();
  if (
    !yes &&
    process.stdin.isTTY &&
    !(await confirm(`Delete every table and file of the lab in ${home.home}?`, signal))
  ) {
    notice('Nothing was deleted.');
    return 1;
  }
  await destroyLab(home, { signal, software, onProgress: notice });
  if (json) printJson({ running: false, destroyed: true });
  else print(`The lab's data is deleted${software ? ', and its software too' : ''}.`);
  return 0;
}

async function confirm(question: string, signal: AbortSignal): Promise<boolean> {
  const { createInterface } = await import('node:readline');
  process.stderr.write(`${question} [y/N] `);
  for await (const line of createInterface({ input: process.stdin, signal }))
    return /^y(es)?$/i.test(line.trim());
  return false;
}
