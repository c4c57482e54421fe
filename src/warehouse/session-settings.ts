type Settings = Readonly<Record<string, string>>;

/** Settings such as `spark.executor.memory` shape a new application. A running Thrift server refuses them. */
const FOR_BATCHES = /^spark\.(?!sql\.|hadoop\.|hive\.)/;

/** What SQL means unless the project says otherwise, whatever the cluster's own defaults are. */
export const defaultSettings: Settings = {
  'spark.sql.session.timeZone': 'UTC',
  // Strings are quoted with backslashes.
  'spark.sql.parser.escapedStringLiterals': 'false',
  // Partitions lie wherever the metastore says, and a filter that it cannot apply is applied to their names.
  'spark.sql.hive.manageFilesourcePartitions': 'true',
  'spark.sql.hive.metastorePartitionPruningFastFallback': 'true',
  'spark.sql.hive.metastorePartitionPruningFallbackOnException': 'true',
};

/** The server's answers are read in these forms. */
const ANSWER_FORMS: Settings = {
  'spark.sql.error.messageFormat': 'PRETTY',
  // `describe` would cut a struct's type short after 25 fields.
  'spark.sql.debug.maxToStringFields': '1000000',
};

/** Over everything else, in the sessions that build. */
export const pinnedSettings: Settings = {
  ...ANSWER_FORMS,
  // The server would expand `${...}` inside users' strings, even from its own environment.
  'spark.sql.variable.substitute': 'false',
  // A window is checked by the folders that a plan lists.
  'spark.sql.maxMetadataStringLength': '100000000',
};

/** What every session on a profile's Thrift server has, given the profile's `spark`. */
export function profileSettings(spark: Settings): Settings {
  const forSql = Object.entries(spark).filter(([key]) => !FOR_BATCHES.test(key));
  return { ...defaultSettings, ...withSessionNames(Object.fromEntries(forSql)), ...ANSWER_FORMS };
}

/**
 * Adds each Hadoop and Hive setting under its own name. Spark takes the prefix off only when an application starts,
 * and gives Hadoop a session's settings as they are.
 */
export function withSessionNames(spark: Settings): Settings {
  const own = Object.entries(spark).map(([key, value]): [string, string] => [
    key.replace(/^spark\.hadoop\.|^spark\.(?=hive\.)/, ''),
    value,
  ]);
  return { ...Object.fromEntries(own), ...spark };
}
