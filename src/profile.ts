/** How to get Kerberos tickets. With no keytab, they come from the user's ticket cache. Paths are absolute. */
export interface KerberosLogin {
  principal?: string;
  keytab?: string;
  /** A krb5.conf, in place of the machine's. */
  config?: string;
}

/** Where a warehouse lives and how to reach it, with its secrets resolved. Never log one whole. */
export interface Profile {
  name: string;
  /** One URL for each NameNode. */
  webhdfs: readonly string[];
  jdbc: string;
  livy?: string;
  user: string;
  password?: string;
  kerberos?: KerberosLogin;
  /** An absolute path. */
  caFile?: string;
  /** Rewrites the DataNode addresses in WebHDFS redirects. */
  datanodes?: Readonly<Record<string, string>>;
  /** The project's directory in HDFS. */
  root: string;
  /** HDFS as Spark names it, such as `hdfs://nameservice1`. By default, Spark's own default file system. */
  filesystem?: string;
  /** The YARN queue of Livy batches. */
  queue?: string;
  /** Spark settings for every session and batch. */
  spark: Readonly<Record<string, string>>;
  /** The deadline of each call to a service. */
  timeoutMs?: number;
}

/** What the lab tells the engine about itself. */
export type Endpoints = Pick<
  Profile,
  'webhdfs' | 'jdbc' | 'livy' | 'user' | 'kerberos' | 'caFile' | 'datanodes' | 'filesystem'
>;
