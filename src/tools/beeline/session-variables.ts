const VARIABLE = /\$\{(?:hivevar:|hiveconf:)?([\w.-]+)\}/g;
const ASSIGNMENT = /^set\s+(?:hivevar:|hiveconf:)?([\w.-]+)\s*=\s*(.*)/is;
const SUBSTITUTE = 'spark.sql.variable.substitute';

/** The variables of one session, as far as the client can know them. The server is what fills them in. */
export class SessionVariables {
  private readonly values: Map<string, string>;

  constructor(initial: Readonly<Record<string, string>>) {
    this.values = new Map(Object.entries(initial));
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  /** The statement as the server will read it, but for the variables that only the server knows. */
  substitute(sql: string, within: readonly string[] = []): string {
    if (!this.substitutes) return sql;
    return sql.replace(VARIABLE, (reference, name: string) => {
      const value = within.includes(name) ? undefined : this.values.get(name);
      return value === undefined ? reference : this.substitute(value, [...within, name]);
    });
  }

  /** The variables that the server will replace with nothing. Its own settings, which we cannot see, have dots. */
  undefinedIn(sql: string): string[] {
    if (!this.substitutes) return [];
    const names = [...sql.matchAll(VARIABLE)].flatMap(([, name]) => name ?? []);
    return [...new Set(names)].filter((name) => !this.has(name) && !name.includes('.'));
  }

  /** Takes note of a statement that succeeded. */
  ran(sql: string): void {
    const [, name, value] = ASSIGNMENT.exec(sql) ?? [];
    if (name !== undefined && value !== undefined) this.values.set(name, this.substitute(value).trim());
  }

  private get substitutes(): boolean {
    return this.values.get(SUBSTITUTE) !== 'false';
  }
}
