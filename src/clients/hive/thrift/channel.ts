import type { JdbcUrl } from '../jdbc-url.js';

/** A server, and all that is needed to sign in to it. */
export interface Target extends JdbcUrl {
  user: string;
  password: string;
  /** The contents of the CA file. */
  ca: string | undefined;
  timeoutMs: number;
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

export function tlsOptions({ host, ca, verifyCertificate }: Target): {
  ca: string | undefined;
  rejectUnauthorized: boolean;
  servername?: string;
} {
  const isAddress = /^[\d.]+$|:/.test(host);
  return { ca, rejectUnauthorized: verifyCertificate, ...(isAddress ? {} : { servername: host }) };
}
