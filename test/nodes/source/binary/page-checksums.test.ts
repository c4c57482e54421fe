import { expect } from 'chai';
import { readBinarySchema } from '../../../../src/nodes/source/binary/read-schema.js';
import { failureOf } from '../../../support/failure.js';
import { chunked } from '../orders.js';
import { writeTables } from './tables.js';

describe('a Parquet file whose version 2 pages have checksums', () => {
  const SIZES = [1, 7, 4096, 1 << 20];
  let file: Buffer;
  before(() => {
    ({ file } = writeTables(`files['file'] = parquet(
    {'kind': ['a', None] * 300, 'note': [f'note {n}' for n in range(600)]}, use_dictionary=['kind'], compression='none',
    data_page_version='2.0', write_page_checksum=True, write_page_index=True, write_statistics=['kind'], row_group_size=200)`));
  });

  it('is taken while it is sound, however the bytes arrive', async () => {
    for (const size of SIZES) expect((await readBinarySchema(chunked(file, size))).rows).to.equal(600);
  });

  it('is refused for one changed bit, in its first row group or its last', async () => {
    for (const value of ['note 17', 'note 598']) {
      const damaged = Buffer.from(file);
      damaged[file.indexOf(value)] ^= 1;
      for (const size of SIZES) {
        const { message } = await failureOf(readBinarySchema(chunked(damaged, size)));
        expect(message, `${value}, in chunks of ${size}`).to.include('does not match its checksum');
      }
    }
  });
});
