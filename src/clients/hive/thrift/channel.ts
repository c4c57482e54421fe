import type { Trust } from '../../http/trust.js';
import type { JdbcUrl } from '../jdbc-url.js';

/** What Hive's JDBC driver sends when it has no password. */
export const NO_PASSWORD = 'anonymous';

/** A server, and all that is needed to sign in to it. */
export interface Target extends JdbcUrl {
  user: string;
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
