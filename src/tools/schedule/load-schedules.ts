import { messageOf } from '../../errors.js';
import type { Node } from '../../nodes/node.js';
import { parseYaml } from '../../project/parse-yaml.js';
import type { Project } from '../../project/project.js';
import { readSourceFile, SETTINGS_FILE } from '../../project/project-files.js';
import type { ScheduleSettings } from '../../project/schedule-settings.js';
import { settingsSchema } from '../../project/settings.js';
import { errorAt } from '../../project/source-file.js';
import { createCalendar, type Calendar } from './calendar.js';
import { isTimeZone, whyAmbiguous } from '../../time-zone.js';

export interface Schedule extends ScheduleSettings {
  name: string;
  calendar: Calendar;
  /** What it does that its author may not mean. */
  warnings: string[];
  /** The project without its nodes: enough to reach the schedule's record while one of their files is broken. */
  outline: Project<Node>;
}

/** Reads farehouse.yaml alone. */
export function loadSchedules(dir: string): Schedule[] {
  const file = readSourceFile(dir, SETTINGS_FILE);
  const parsed = parseYaml(file, settingsSchema);
  const settings = parsed.value;
  const outline: Project<Node> = {
    dir,
    settings,
    vars: settings.vars,
    databases: new Set(),
    migrations: [],
    kinds: [],
    nodes: new Map(),
    publishers: new Map(),
    parents: new Map(),
    reports: new Map(),
    tests: [],
    views: new Map(),
    warnings: [],
  };
  return Object.entries(settings.schedules).map(([name, schedule]) => {
    const invalid = (key: string, problem: string): Error =>
      errorAt(file, parsed.offsetOf('schedules', name, key), `\`schedules.${name}.${key}\`: ${problem}.`);
    if (!isTimeZone(schedule.timezone))
      throw invalid('timezone', 'expected a time zone such as America/Chicago or UTC');
    const ambiguity = whyAmbiguous(schedule.timezone);
    const warnings = ambiguity === undefined ? [] : [`\`schedules.${name}.timezone\`: ${ambiguity}`];
    try {
      const calendar = createCalendar(schedule.cron, schedule.timezone);
      calendar.next(Date.now());
      return { ...schedule, name, calendar, warnings, outline };
    } catch (error) {
      throw invalid('cron', messageOf(error));
    }
  });
}
