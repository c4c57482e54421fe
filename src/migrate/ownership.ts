import type { Effect } from '../sql/statement-effect.js';
import type { Ledger } from './ledger.js';

/** The database, or the `db.table`, that a statement is about. */
export function objectOf({ database, tables }: Effect): string | undefined {
  return database ?? tables[0];
}

/** Whether the statement is a `create ... if not exists` of something that no migration is known to have made. */
export function mayFindExisting({ tables, databases }: Ledger, effect: Effect): boolean {
  const name = objectOf(effect);
  if (name === undefined || !effect.creates || !effect.guarded) return false;
  return !Object.hasOwn(tables, name) && !databases.includes(name);
}

/** Records, before a statement creates something, whether that is there already. */
export function recordExisting(ledger: Ledger, name: string, exists: boolean): void {
  ledger.foreign = ledger.foreign.filter((other) => other !== name);
  if (exists) ledger.foreign.push(name);
}

/** The foreign database or table that the statement would drop, by its name or with its database. */
export function foreignDroppedBy({ foreign }: Ledger, effect: Effect): string | undefined {
  const name = objectOf(effect);
  return name !== undefined && effect.drops ? foreign.find((other) => isPartOf(other, name)) : undefined;
}

/** Brings the lists of databases and of foreign objects up to date after a statement has taken effect. */
export function trackOwnership(ledger: Ledger, effect: Effect): void {
  const name = objectOf(effect);
  if (name === undefined) return;
  const [, newName] = effect.kind === 'visible' ? effect.tables : [];
  if (newName !== undefined)
    ledger.foreign = ledger.foreign.map((other) => (other === name ? newName : other));
  if (effect.drops || (effect.creates && !effect.guarded)) {
    ledger.foreign = ledger.foreign.filter((other) => !isPartOf(other, name));
    ledger.databases = ledger.databases.filter((other) => other !== name);
  }
  const isNewDatabase = effect.creates && effect.database !== undefined && !ledger.foreign.includes(name);
  if (isNewDatabase && !ledger.databases.includes(name)) ledger.databases.push(name);
}

function isPartOf(name: string, whole: string): boolean {
  return name === whole || name.startsWith(`${whole}.`);
}
