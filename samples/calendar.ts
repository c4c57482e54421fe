export interface Day {
  /** `2022-04-16` */
  text: string;
  /** Its midnight in UTC. */
  epochSeconds: number;
  month: number;
  /** 1 is Monday. */
  weekday: number;
}

/** Both ends are included. Rows look their days up here, since formatting a date for each is slow. */
export function daysFrom(first: string, last: string): Day[] {
  const days: Day[] = [];
  for (const date = new Date(first); date <= new Date(last); date.setUTCDate(date.getUTCDate() + 1)) {
    days.push({
      text: date.toISOString().slice(0, 10),
      epochSeconds: date.getTime() / 1000,
      month: date.getUTCMonth() + 1,
      weekday: date.getUTCDay() || 7,
    });
  }
  return days;
}
