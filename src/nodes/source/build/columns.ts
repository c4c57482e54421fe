import type { Column } from '../../../warehouse/version.js';
import type { Source } from '../spec/source-spec.js';

const text = (name: string): Column => ({ name, type: 'string' });

export const REJECT_COLUMNS = ['file', 'reason', 'value', 'raw'].map(text);
export const STORED_REJECT_COLUMNS = [...REJECT_COLUMNS, text('_part')];

export function publicColumns(source: Source): Column[] {
  return source.columns.map(({ name, type }) => ({ name, type: type.sql }));
}

/** Beyond its public columns, a segment stores which part each row came from, and a hash of the row's key. */
export function storedColumns(source: Source): Column[] {
  return [...publicColumns(source), text('_part'), { name: '_key', type: 'bigint' }];
}
