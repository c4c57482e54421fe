import { messageOf } from '../../../errors.js';
import { KerberosError, refusedTicketError } from '../../auth/kerberos/kerberos-error.js';
import type { SecurityContext } from '../../auth/kerberos/security-context.js';
import { ConnectionError } from '../errors.js';
import { PROTECTIONS, type Protection } from '../jdbc-url.js';
import { framed, type Framing, type Target } from './channel.js';
import { wrongProtocol } from './diagnose.js';

const STATUS = { start: 1, ok: 2, bad: 3, error: 4, complete: 5 };
const MASKS: Record<Protection, number> = { auth: 1, 'auth-int': 2, 'auth-conf': 4 };
const LARGEST_BUFFER = [0xff, 0xff, 0xff];

/** SASL's GSSAPI mechanism (RFC 4752) over Thrift's SASL transport: the sign-in, and then the protection of each frame. */
export class KerberosSasl implements Framing {
  readonly ready: Promise<void>;
  private context: SecurityContext | undefined;
  /** Known once the sign-in is over. */
  private protection: Protection | undefined;
  private chunks: Buffer[] = [];
  private length = 0;
  private isClosed = false;
  private wake = (): void => undefined;

  constructor(
    private readonly target: Target,
    private readonly write: (bytes: Buffer) => void,
  ) {
    this.ready = this.signIn().finally(() => this.isClosed && this.context?.close());
  }

  encode(request: Buffer): Buffer {
    if (!this.context || this.protection === 'auth') return framed(request);
    return framed(this.context.wrap(request, { encrypt: this.protection === 'auth-conf' }));
  }

  *decode(chunk: Buffer): Generator<Buffer, void, void> {
    if (this.protection === 'auth') return yield chunk;
    this.chunks.push(chunk);
    this.length += chunk.length;
    if (!this.context || this.protection === undefined) return this.wake();
    for (let frame = this.takeFrame(0); frame; frame = this.takeFrame(0))
      yield framed(this.unwrap(this.context, frame));
  }

  close(): void {
    this.isClosed = true;
    // During the sign-in another thread may be using the context.
    if (this.protection === undefined) this.wake();
    else this.context?.close();
  }

  private async signIn(): Promise<void> {
    const { SecurityContext } = await import('../../auth/kerberos/security-context.js');
    const context = await SecurityContext.open(this.target.kerberos, this.target);
    this.context = context;
    try {
      this.send(STATUS.start, Buffer.from('GSSAPI'));
      const proof = await this.exchange(STATUS.ok, context.token);
      const offer = await this.exchange(STATUS.ok, await context.step(proof));
      const protection = this.choose(this.unwrap(context, offer).readUInt8(0));
      const choice = Buffer.from([MASKS[protection], ...LARGEST_BUFFER]);
      await this.exchange(STATUS.complete, context.wrap(choice, { encrypt: false }));
      this.protection = protection;
    } catch (error) {
      context.close();
      throw error;
    }
  }

  /** The strongest protection that the server offers. */
  private choose(offered: number): Protection {
    const { address, leastProtection } = this.target;
    const allowed = PROTECTIONS.slice(PROTECTIONS.indexOf(leastProtection));
    const chosen = allowed.findLast((protection) => (offered & MASKS[protection]) !== 0);
    if (chosen !== undefined) return chosen;
    throw new KerberosError(
      `The Thrift server at ${address} offers less protection than saslQop=${leastProtection}.`,
      'Raise its `hive.server2.thrift.sasl.qop`, or take saslQop out of the URL.',
    );
  }

  private send(status: number, payload: Buffer): void {
    if (!this.isClosed) this.write(Buffer.concat([Buffer.of(status), framed(payload)]));
  }

  private async exchange(status: number, payload: Buffer): Promise<Buffer> {
    this.send(status, payload);
    for (;;) {
      if (this.isClosed) throw new ConnectionError(`The connection to ${this.target.address} is closed.`);
      const answer = this.takeAnswer();
      if (answer) return answer;
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  private takeAnswer(): Buffer | undefined {
    const [first] = this.chunks;
    if (!first) return undefined;
    const status = first.readUInt8(0);
    if (!Object.values(STATUS).includes(status)) throw wrongProtocol(this.target, first);
    const payload = this.takeFrame(1);
    if (payload && (status === STATUS.bad || status === STATUS.error)) throw this.refusal(payload.toString());
    return payload;
  }

  private refusal(reason: string): KerberosError {
    const server = `The Thrift server at ${this.target.address}`;
    if (!/mechanism type/i.test(reason)) return refusedTicketError(server, reason);
    return new KerberosError(`${server} does not use Kerberos.`, 'Take `principal=` out of the URL.');
  }

  /** The next payload, once all of it has arrived. Its length follows `skipped` other bytes. */
  private takeFrame(skipped: number): Buffer | undefined {
    const start = skipped + 4;
    if (this.length < start) return undefined;
    const end = start + Buffer.concat(this.chunks, start).readUInt32BE(skipped);
    if (this.length < end) return undefined;
    const bytes = Buffer.concat(this.chunks);
    this.chunks = end < bytes.length ? [bytes.subarray(end)] : [];
    this.length -= end;
    return bytes.subarray(start, end);
  }

  private unwrap(context: SecurityContext, frame: Buffer): Buffer {
    try {
      return context.unwrap(frame);
    } catch (cause) {
      throw new ConnectionError(
        `A reply of the Thrift server at ${this.target.address} was changed on its way: ${messageOf(cause)}.`,
        { cause },
      );
    }
  }
}
