import { expect } from 'chai';

/** Counts over no rows are still a row. Every other table of a dataset without files is empty. */
const COUNTS = ['expedia.duplicates'];

/** What a run must say of a node whose dataset has no files. */
export function expectNoData({ name, status, rows }: { name: string; status: string; rows: number }): void {
  if (COUNTS.includes(name)) expect({ status, rows }, name).to.deep.equal({ status: 'built', rows: 1 });
  else expect(status, name).to.equal('no-data');
}
