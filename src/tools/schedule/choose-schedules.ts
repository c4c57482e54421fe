import { UsageError } from '../../errors.js';
import { suggest } from '../../suggest.js';
import { loadSchedules, type Schedule } from './load-schedules.js';
import { webhookOf } from './send-alert.js';

/** The named schedules, or all. A webhook that could not be called is refused now, and not when it is needed. */
export function chooseSchedules(dir: string, names: readonly string[]): Schedule[] {
  const all = loadSchedules(dir);
  const known = all.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`farehouse.yaml has no schedule \`${unknown}\`.${suggest(unknown, known)}`);
  const chosen = all.filter(({ name }) => names.length === 0 || names.includes(name));
  chosen.forEach(webhookOf);
  return chosen;
}
