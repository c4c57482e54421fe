export type ColumnType = { sql: string } & (
  | { family: 'string' | 'boolean' | 'integer' | 'float' | 'date' | 'timestamp' }
  | { family: 'decimal'; scale: number }
);

export const TYPE_NAMES =
  'string, boolean, tinyint, smallint, int, bigint, float, double, "decimal(p,s)" (in quotes), date, timestamp';

const SYNONYMS: Readonly<Record<string, string>> = {
  integer: 'int',
  long: 'bigint',
  decimal: 'decimal(10,0)',
};

export function parseColumnType(given: string): ColumnType | undefined {
  const name = given.toLowerCase().replace(/\s/g, '');
  const sql = Object.hasOwn(SYNONYMS, name) ? (SYNONYMS[name] ?? name) : name;
  if (sql === 'string' || sql === 'boolean' || sql === 'date' || sql === 'timestamp')
    return { family: sql, sql };
  if (/^(tiny|small|big)?int$/.test(sql)) return { family: 'integer', sql };
  if (sql === 'float' || sql === 'double') return { family: 'float', sql };
  const match = /^decimal\((\d+)(?:,(\d+))?\)$/.exec(sql);
  const precision = Number(match?.[1]);
  const scale = Number(match?.[2] ?? 0);
  const fits = precision >= 1 && precision <= 38 && scale <= precision;
  return fits ? { family: 'decimal', sql: `decimal(${precision},${scale})`, scale } : undefined;
}

export function isNumeric({ family }: ColumnType): boolean {
  return family === 'integer' || family === 'decimal' || family === 'float';
}

export function hasDate({ family }: ColumnType): boolean {
  return family === 'date' || family === 'timestamp';
}
