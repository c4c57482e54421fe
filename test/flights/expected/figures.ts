// Textbook formulas over arrays. They share nothing with the HQL or with src/nodes/anova, whose results they check.
export type Row = Record<string, any>;

export const isKnown = (value) => value !== null && value !== undefined;
export const column = (rows: Row[], name: string) => rows.map((row) => row[name]).filter(isKnown);
export const sum = (values: number[]) => values.reduce((total, value) => total + Number(value), 0);
export const mean = (values: number[]) => (values.length > 0 ? sum(values) / values.length : null);
export const ascending = (a, b) => Number(a > b) - Number(a < b);

export function stddev(values: number[]) {
  const centre = mean(values)!;
  if (values.length < 2) return null;
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** Interpolated between neighbours, as numpy does. */
export function quartiles(values: number[]) {
  const sorted = values.toSorted(ascending);
  const [minimum, q1, median, q3, maximum] = [0, 0.25, 0.5, 0.75, 1].map((share) => {
    const at = share * (sorted.length - 1);
    return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
  });
  return { minimum, q1, median, q3, maximum };
}

export function summary(values: number[]) {
  return { mean: mean(values), stddev: stddev(values), ...quartiles(values) };
}

export function pearson(rows: Row[], a: string, b: string) {
  const both = rows.filter((row) => isKnown(row[a]) && isKnown(row[b]));
  const xs = column(both, a);
  const ys = column(both, b);
  if (new Set(xs).size < 2 || new Set(ys).size < 2) return null;
  const x = mean(xs)!;
  const y = mean(ys)!;
  return sum(both.map((row) => (row[a] - x) * (row[b] - y))) / (both.length - 1) / stddev(xs)! / stddev(ys)!;
}

export function correlations(table_name: string, rows: Row[], names: string[]): Row[] {
  return names
    .flatMap((column_a) => names.map((column_b) => ({ table_name, column_a, column_b })))
    .map((cell) => ({ ...cell, correlation: pearson(rows, cell.column_a, cell.column_b) }))
    .filter(({ correlation }) => correlation !== null);
}

/** One row for each distinct key: the key's columns, and what `measure` makes of its rows. */
export function groupBy(rows: Row[], key: string[], measure: (group: Row[]) => Row): Row[] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const id = JSON.stringify(key.map((name) => row[name]));
    (groups.get(id) ?? groups.set(id, []).get(id)!).push(row);
  }
  return [...groups.values()].map((group) => ({ ...pick(group[0], key), ...measure(group) }));
}

export function pick(row: Row, names: string[]): Row {
  return Object.fromEntries(names.map((name) => [name, row[name]]));
}

export function profile(rows: Row[]): Row[] {
  return Object.keys(rows[0]).map((column_name) => {
    const values = column(rows, column_name).map((value) => (typeof value === 'boolean' ? +value : value));
    const distinct = [...new Set(values)].sort(ascending);
    const isNumber = typeof values[0] === 'number';
    return {
      column_name,
      nulls: rows.length - values.length,
      distinct_values: distinct.length,
      minimum: distinct.at(0) ?? null,
      maximum: distinct.at(-1) ?? null,
      mean: isNumber ? mean(values) : null,
      stddev: isNumber ? stddev(values) : null,
    };
  });
}
