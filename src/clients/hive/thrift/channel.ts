import type { KerberosLogin } from '../../../profile.js';
import type { Trust } from '../../http/trust.js';
import type { JdbcUrl } from '../jdbc-url.js';

/** What Hive's JDBC driver sends when it has no password. */
export const NO_PASSWORD = 'anonymous';

/** A server, and all that is needed to sign in to it. */
export interface Target extends JdbcUrl {
  user: string;
  /** Used only when there is a `principal`. */
  kerberos: KerberosLogin;
  trust: Trust;
  timeoutMs: number;
  /** The deadline until the server has sent anything. */
  firstAnswerMs: number;
}

export interface ChannelEvents {
  /** Some bytes arrived. */
  activity(): void;
  /** A whole reply arrived. The buffer is reused afterwards. */
  message(reply: Buffer): void;
  failure(error: Error): void;
}

/** Carries requests to the server and replies back, in order. */
export interface Channel {
  /** Resolves when requests may be sent. A failure is reported as an event instead. */
  ready: Promise<void>;
  send(request: Buffer): void;
  destroy(): void;
}

export type OpenChannel = (target: Target, events: ChannelEvents) => Channel;

/** How a socket signs in, and what then surrounds each message on it. */
export interface Framing {
  /** Resolves when requests may be sent. */
  ready: Promise<void>;
  encode(request: Buffer): Buffer;
  /** The bytes of replies that this chunk gives, without the sign-in and any encryption. */
  decode(chunk: Buffer): Iterable<Buffer>;
  close?(): void;
}

/** SASL puts a length before each message. */
export function framed(message: Buffer): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(message.length);
  return Buffer.concat([length, message]);
}
