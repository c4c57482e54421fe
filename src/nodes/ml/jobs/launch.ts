import type { Profile } from '../../../profile.js';
import { defaultSettings } from '../../../warehouse/session-settings.js';

/** What a batch's JVM starts with. Only tasks that agree on it can share one. */
export interface Launch {
  conf: Readonly<Record<string, string>>;
  /** Read by `driver/main.py`. */
  options?: { cores?: number; executors?: number };
}

const FEW_ROWS = 50_000;
/** On few rows, compiling and re-planning cost more than they save. */
const BRIEF = {
  'spark.driver.extraJavaOptions': '-XX:TieredStopAtLevel=1',
  'spark.sql.adaptive.enabled': 'false',
  'spark.sql.codegen.wholeStage': 'false',
  'spark.sql.shuffle.partitions': '1',
};

/** The Spark settings of a batch: those of a Thrift session, so that an expression means the same in both. */
export function batchConf(
  profile: Profile,
  own: Readonly<Record<string, string>>,
  rows = Infinity,
): Record<string, string> {
  // On another cluster this would replace the JVM options that its administrator set.
  const isBrief = profile.name === 'lab' && rows < FEW_ROWS;
  return {
    ...defaultSettings,
    ...(isBrief && BRIEF),
    // The driver catches what its tasks throw, so a second attempt would only die the same death.
    'spark.yarn.maxAppAttempts': '1',
    ...profile.spark,
    ...own,
    'spark.sql.variable.substitute': 'false',
    'spark.sql.catalogImplementation': 'in-memory',
  };
}
