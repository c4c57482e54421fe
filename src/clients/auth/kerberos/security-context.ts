import { lookupService, lookup } from 'node:dns/promises';
import type { KerberosLogin } from '../../../profile.js';
import { importName, KERBEROS_MECHANISM, withCredentials } from './credentials.js';
import {
  bufferOf,
  emptyBuffer,
  GssFailure,
  loadGss,
  type Gss,
  type Handle,
  type Out,
} from './gss-library.js';
import { UnknownServiceError } from './kerberos-error.js';

/** A service to sign in to. */
export interface KerberosService {
  host: string;
  /** Such as `hive/_HOST@EXAMPLE.COM`. By default the host's HTTP service, in the realm that krb5.conf gives it. */
  principal?: string;
}

const FLAGS = { mutual: 2, sequence: 8, confidentiality: 16, integrity: 32 };
const WANTED = FLAGS.mutual | FLAGS.sequence | FLAGS.confidentiality | FLAGS.integrity;

/** One sign-in to one service, and the keys that then protect its messages. The caller closes it. */
export class SecurityContext {
  /** What to send to the service first. It is good only once. */
  token: Buffer = Buffer.alloc(0);
  private readonly handle: Out<Handle> = [null];

  private constructor(
    private readonly gss: Gss,
    private readonly login: KerberosLogin,
    private readonly service: KerberosService,
  ) {}

  /** `_HOST` stands for the host as it is written, or else for its name in DNS, which Hive's JDBC driver takes. */
  static async open(login: KerberosLogin, service: KerberosService): Promise<SecurityContext> {
    const gss = await loadGss();
    const openAt = async (host: string): Promise<SecurityContext> => {
      const principal = service.principal?.replace('/_HOST', `/${host.toLowerCase()}`);
      const context = new SecurityContext(gss, login, { host, principal });
      context.token = await context.step(Buffer.alloc(0));
      return context;
    };
    try {
      return await openAt(service.host);
    } catch (error) {
      if (!(error instanceof UnknownServiceError) || !service.principal?.includes('/_HOST')) throw error;
      const canonical = await canonicalName(service.host);
      if (canonical === service.host) throw error;
      return openAt(canonical);
    }
  }

  /** Takes the service's answer, which proves who it is, and returns what to send next. */
  step(answer: Buffer): Promise<Buffer> {
    const { host, principal } = this.service;
    return withCredentials(this.login, principal ?? `HTTP/${host}`, async (gss, credentials) => {
      const name =
        principal === undefined
          ? importName(gss, `HTTP@${host}`, 'hostBased')
          : importName(gss, principal, 'principal');
      const input = answer.length === 0 ? null : bufferOf(answer);
      const output = emptyBuffer();
      const request = [credentials, this.handle, name[0], KERBEROS_MECHANISM, WANTED, 0, null, input];
      try {
        await gss.callAsync('init_sec_context', ...request, null, output, null, null);
        return gss.take(output);
      } finally {
        gss.call('release_name', name);
      }
    });
  }

  /** Signs a message, and with `encrypt` also hides it. */
  wrap(message: Buffer, { encrypt }: { encrypt: boolean }): Buffer {
    const output = emptyBuffer();
    this.gss.call('wrap', this.handle[0], Number(encrypt), 0, bufferOf(message), null, output);
    return this.gss.take(output);
  }

  /** Throws if the message was changed, repeated or taken out of its order. */
  unwrap(message: Buffer): Buffer {
    const output = emptyBuffer();
    const status = this.gss.call('unwrap', this.handle[0], bufferOf(message), output, null, null);
    const plain = this.gss.take(output);
    if (status !== 0) throw new GssFailure('a message is out of sequence');
    return plain;
  }

  close(): void {
    if (this.handle[0] !== null) this.gss.call('delete_sec_context', this.handle, null);
  }
}

async function canonicalName(host: string): Promise<string> {
  try {
    const { address } = await lookup(host);
    return (await lookupService(address, 0)).hostname;
  } catch {
    return host;
  }
}
