// Stands in for a log collector: puts made-up page views into the lab's HDFS, in a folder for each day.
// Running it again for a day adds a file to that day, as a collector does when rows come late.
/* global console, process, URL, URLSearchParams */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';

const USAGE =
  'Usage: node put-logs.mjs FIRST_DAY [LAST_DAY] [--folder PATH] [--webhdfs URL], with days such as 2024-03-01';
const PAGES = ['/', '/search', '/pricing', '/docs', '/account'];
const PLANS = ['free', 'free', 'team', 'business'];
const USERS = 60;
const VISITS_PER_FILE = 20;
const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

try {
  await main();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}

async function main() {
  const { values, positionals } = parseArgs({
    options: { folder: { type: 'string', default: '/data/weblogs/events' }, webhdfs: { type: 'string' } },
    allowPositionals: true,
  });
  const days = daysBetween(...positionals);
  const webhdfs = values.webhdfs ?? addressOfLab();
  for (const day of days) console.log(await putDay(webhdfs, `${values.folder}/dt=${day}`, day));
}

function daysBetween(first, last = first) {
  const dayAt = (time) => new Date(time).toJSON()?.slice(0, 10);
  if (!first || [first, last].some((day) => dayAt(day) !== day) || last < first) throw new Error(USAGE);
  const days = [];
  for (let time = Date.parse(first); time <= Date.parse(last); time += DAY) days.push(dayAt(time));
  return days;
}

function addressOfLab() {
  try {
    return JSON.parse(execFileSync('farehouse', ['lab', 'status', '--json'], { encoding: 'utf8' })).webhdfs;
  } catch {
    throw new Error('Cannot find the lab. Run `farehouse lab up`, or give its address with --webhdfs.');
  }
}

async function putDay(webhdfs, folder, day) {
  await call(webhdfs, 'PUT', folder, { op: 'MKDIRS' });
  const listing = JSON.parse(await call(webhdfs, 'GET', folder, { op: 'LISTSTATUS' }));
  const number = listing.FileStatuses.FileStatus.filter(({ pathSuffix }) =>
    pathSuffix.endsWith('.json'),
  ).length;
  const file = `${folder}/part-${number}.json`;
  const lines = [...viewsOf(day, number)].map((view) => `${JSON.stringify(view)}\n`);
  // Readers pass over a name that starts with a dot, so none of them sees half a file.
  await call(webhdfs, 'PUT', `${folder}/.partial`, { op: 'CREATE', overwrite: true }, lines.join(''));
  await call(webhdfs, 'PUT', `${folder}/.partial`, {
    op: 'RENAME',
    destination: file,
    renameoptions: 'NONE',
  });
  await call(webhdfs, 'PUT', `${folder}/_SUCCESS`, { op: 'CREATE', overwrite: true }, '');
  return `${file}: ${lines.length} views`;
}

/** The same day and file number always give the same views. */
function* viewsOf(day, number) {
  for (let visit = 0; visit < VISITS_PER_FILE; visit++) {
    const draw = (what, below) => pick(below, day, number, visit, what);
    const user = 1 + draw('user', USERS);
    // Each user thinks again about their plan every five days.
    const plan = PLANS[pick(PLANS.length, user, Math.floor((Date.parse(day) / DAY + user) / 5))];
    let time = Date.parse(day) + draw('start', 20 * 60) * MINUTE;
    for (let view = draw('views', 6); view >= 0; view--) {
      const page = PAGES[draw(`page ${view}`, PAGES.length)];
      yield { user_id: user, seen_at: new Date(time).toISOString(), page, plan };
      time += (1 + draw(`pause ${view}`, 35)) * MINUTE;
    }
  }
}

/** A whole number under `below` that depends only on the labels. */
function pick(below, ...labels) {
  return createHash('sha256').update(labels.join()).digest().readUInt32BE() % below;
}

async function call(webhdfs, method, path, parameters, body) {
  const url = new URL(`/webhdfs/v1${path.split('/').map(encodeURIComponent).join('/')}`, webhdfs);
  url.search = new URLSearchParams({ ...parameters, 'user.name': 'collector' }).toString();
  let response = await send(method, url);
  // The NameNode sends a file's bytes on to a DataNode.
  if (response.statusCode === 307) response = await send(method, response.resume().headers.location, body);
  const answer = await text(response);
  if (response.statusCode >= 300) throw new Error(`HDFS refused ${parameters.op} of ${path}: ${answer}`);
  return answer;
}

/** Not `fetch`, which fails on the `100 Continue` that a DataNode sends unasked. */
async function send(method, url, body) {
  const [response] = await once(request(url, { method, agent: false }).end(body), 'response');
  return response;
}
