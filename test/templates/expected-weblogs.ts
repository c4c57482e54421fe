// What the web log example's tables must hold, worked out from the page views without SQL.
import type { Row } from '../flights/expected/figures.js';

export interface View {
  user_id: number;
  /** `2024-03-01T10:05:00.000Z` */
  seen_at: string;
  plan: string;
}

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

const dayOf = ({ seen_at }: View) => seen_at.slice(0, 10);
const timestampOf = ({ seen_at }: View) => seen_at.slice(0, 19).replace('T', ' ');

export function weblogTables(unordered: View[], days: string[]): Record<string, Row[]> {
  const order = ({ seen_at, plan }: View) => seen_at + plan;
  const views = unordered.toSorted((a, b) => order(a).localeCompare(order(b)));
  const users = [...new Set(views.map(({ user_id }) => user_id))];
  const byUser = users.map((user) => views.filter(({ user_id }) => user_id === user));
  const sessions = byUser.flatMap(sessionsOf);
  const upTo = (dt: string) =>
    byUser.map((own) => own.filter((view) => dayOf(view) <= dt)).filter(({ length }) => length > 0);

  return {
    sessions,
    weekly_users: days.map((dt) => {
      const week = sessions.filter((one) => one.dt <= dt && Date.parse(dt) - Date.parse(one.dt) < 7 * DAY);
      return { dt, users: new Set(week.map(({ user_id }) => user_id)).size, sessions: week.length };
    }),
    user_totals: days.flatMap((dt) =>
      upTo(dt).map((own) => ({ dt, user_id: own[0].user_id, views: own.length })),
    ),
    plan_history: days.flatMap((dt) =>
      upTo(dt).flatMap((own) => plansOf(own).map((row) => ({ dt, ...row }))),
    ),
  };
}

/** One user's views, in order. */
function sessionsOf(views: View[]): Row[] {
  const sessions: View[][] = [];
  for (const view of views) {
    const last = sessions.at(-1)?.at(-1);
    const goesOn =
      last &&
      dayOf(last) === dayOf(view) &&
      Date.parse(view.seen_at) - Date.parse(last.seen_at) <= 30 * MINUTE;
    if (goesOn) sessions.at(-1).push(view);
    else sessions.push([view]);
  }
  return sessions.map((session) => ({
    dt: dayOf(session[0]),
    user_id: session[0].user_id,
    started_at: timestampOf(session[0]),
    ended_at: timestampOf(session.at(-1)),
    views: session.length,
  }));
}

/** One user's views, in order. */
function plansOf(views: View[]): Row[] {
  const lastOfEachDay = [...new Map(views.map((view) => [dayOf(view), view])).values()];
  const changes = lastOfEachDay.filter(({ plan }, at) => plan !== lastOfEachDay[at - 1]?.plan);
  return changes.map((view, at) => ({
    user_id: view.user_id,
    valid_from: dayOf(view),
    valid_to: at + 1 < changes.length ? dayOf(changes[at + 1]) : null,
    plan: view.plan,
  }));
}
