import type { Readable } from 'node:stream';
import { FarehouseError, type FarehouseErrorOptions } from '../../errors.js';
import type { KerberosLogin } from '../../profile.js';

export interface FileStatus {
  /** The last part of the path. */
  name: string;
  type: 'file' | 'directory';
  length: number;
  /** Milliseconds, by the NameNode's clock. */
  modified: number;
}

export interface CallOptions {
  signal?: AbortSignal;
}

export interface WriteOptions extends CallOptions {
  /** Without it, an existing file gives an `HdfsError` whose `exception` is `FileAlreadyExistsException`. */
  overwrite?: boolean;
}

/** Paths are absolute. "Absent" is only ever reported when the NameNode says so; any other failure throws. */
export interface Hdfs {
  stat(path: string, options?: CallOptions): Promise<FileStatus | undefined>;
  /** Empty when the directory is absent. */
  list(path: string, options?: CallOptions): Promise<FileStatus[]>;
  /** A small file, whole; undefined when it is absent. */
  read(path: string, options?: CallOptions): Promise<Buffer | undefined>;
  /** A file of any size. The stream fails if it is cut short. */
  open(path: string, options?: CallOptions): Promise<Readable>;
  /**
   * Creates the file and its parents, checks its length, and returns that. A failure may leave a partial file.
   * A stream of less than 1 MiB is sent in one piece, like a buffer.
   */
  write(
    path: string,
    data: string | Uint8Array | AsyncIterable<Uint8Array>,
    options?: WriteOptions,
  ): Promise<number>;
  /** Atomic. Throws when `from` is absent, when the parent of `to` is, or when `to` exists without `overwrite`. */
  rename(from: string, to: string, options?: WriteOptions): Promise<void>;
  /** Recursive. False when the path was absent. */
  remove(path: string, options?: CallOptions): Promise<boolean>;
  /** New directories take the mode of the nearest one above them. */
  mkdirs(path: string, options?: CallOptions): Promise<void>;
  /** Sets the modification time. */
  touch(path: string, modified: number, options?: CallOptions): Promise<void>;
  /** Whether the NameNode's latest answer bore this host's time. HTTP gives it only to the second. */
  hasSameClock(): boolean;
  /** Ends idle connections. */
  close(): void;
}

export interface HdfsSettings {
  /** One URL for each NameNode, with or without `/webhdfs/v1`. */
  urls: readonly string[];
  user: string;
  /** Sent as basic auth, to the configured origins only. */
  password?: string;
  kerberos?: KerberosLogin;
  caFile?: string;
  /** Maps `host`, `host:port` or `*` in a redirect to the `host` or `host:port` that this machine can reach. */
  datanodes?: Readonly<Record<string, string>>;
  /** How long a call may go without progress. */
  timeoutMs?: number;
}

export class HdfsError extends FarehouseError {
  /** The server's `RemoteException.exception`, when it sent one. */
  readonly exception: string | undefined;

  constructor(message: string, options: FarehouseErrorOptions & { exception?: string } = {}) {
    super(message, options);
    this.exception = options.exception;
  }
}
