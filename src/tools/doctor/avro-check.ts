import { quoteIdentifier } from '../../sql/quote.js';
import { StatementError } from '../../sql/statement-error.js';
import type { Check } from './check.js';

const ABSENT =
  "Spark lacks its Avro module, so a source with Avro files cannot be built. Start the Thrift server with `--packages org.apache.spark:spark-avro_2.12:VERSION`, in Spark's own version. The lab adds it at its next start.";

/** Most projects have no Avro file, so its absence is said and is no failure. */
export const avroCheck: Check = {
  name: 'spark-avro',
  needs: ['thrift'],
  service: 'thrift',
  async run({ warehouse, id, signal }) {
    const session = await warehouse.connect({ signal });
    try {
      await session.execute(`create temporary view ${quoteIdentifier(id)} (n int) using avro`, { signal });
      return "found Spark's Avro module";
    } catch (error) {
      if (error instanceof StatementError && /Failed to find (the )?data source/i.test(error.message))
        return { skipped: ABSENT };
      throw error;
    } finally {
      await session.close();
    }
  },
  fixes: [],
};
