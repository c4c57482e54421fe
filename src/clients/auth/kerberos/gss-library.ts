// MIT Kerberos's GSSAPI (RFC 2744), called through koffi. npm's `kerberos` needs a compiler, and cannot encrypt messages.
import { messageOf } from '../../../errors.js';
import { KerberosError } from './kerberos-error.js';

/** A name, a credential or a context, which the library owns. */
export type Handle = bigint | null;
/** A parameter that the library fills in. */
export type Out<T> = [T];

export interface GssBuffer {
  length: number;
  value: Uint8Array | bigint | null;
}

export interface Oid {
  length: number;
  elements: Uint8Array;
}

/** What the library said of a call that failed. */
export class GssFailure extends Error {}

/** Each function's parameters, after the minor status that they all begin with. */
const PARAMETERS = {
  import_name: 'GssBuffer *, GssOid *, _Out_ void **',
  display_name: 'void *, _Out_ GssBuffer *, void *',
  acquire_cred_from: 'void *, uint32_t, GssOidSet *, int, GssStore *, _Out_ void **, void *, void *',
  inquire_cred: 'void *, _Out_ void **, void *, void *, void *',
  init_sec_context:
    'void *, _Inout_ void **, void *, GssOid *, uint32_t, uint32_t, void *, GssBuffer *, void *, _Out_ GssBuffer *, void *, void *',
  wrap: 'void *, int, uint32_t, GssBuffer *, void *, _Out_ GssBuffer *',
  unwrap: 'void *, GssBuffer *, _Out_ GssBuffer *, void *, void *',
  display_status: 'uint32_t, int, void *, _Inout_ uint32_t *, _Out_ GssBuffer *',
  release_buffer: 'GssBuffer *',
  release_name: '_Inout_ void **',
  release_cred: '_Inout_ void **',
  delete_sec_context: '_Inout_ void **, void *',
};
type FunctionName = keyof typeof PARAMETERS;

export interface Gss {
  /** Returns the major status, and throws a `GssFailure` if that is an error. */
  call(name: FunctionName, ...args: unknown[]): number;
  /** The same on another thread, for a call that may wait for the KDC. */
  callAsync(name: FunctionName, ...args: unknown[]): Promise<number>;
  /** Copies a buffer that the library has filled, and frees it. */
  take(buffer: GssBuffer): Buffer;
}

const LIBRARY = 'libgssapi_krb5.so.2';
/** Looking up a KDC goes through the system's resolver, which expects a thread's usual stack. */
const STACK_BYTES = 2 ** 20;
const FIRST_ERROR = 0x10000;
const STATUS_KIND = { major: 1, minor: 2 };

let loaded: Promise<Gss> | undefined;

/** Loaded on first use, so that everything else works on a machine that lacks the library. */
export function loadGss(): Promise<Gss> {
  return (loaded ??= bind().catch((cause: unknown) => {
    loaded = undefined;
    throw new KerberosError(
      `Kerberos cannot be used on this machine: ${messageOf(cause).split('\n')[0]}.`,
      "It needs Linux with MIT Kerberos (Debian's `libgssapi-krb5-2`, Red Hat's `krb5-libs`), and an install of Farehouse that did not omit npm's optional packages.",
      { cause },
    );
  }));
}

export function bufferOf(bytes: Uint8Array): GssBuffer {
  return { length: bytes.length, value: bytes };
}

export function emptyBuffer(): GssBuffer {
  return { length: 0, value: null };
}

export function oid(hex: string): Oid {
  const elements = Buffer.from(hex, 'hex');
  return { length: elements.length, elements };
}

async function bind(): Promise<Gss> {
  const { default: koffi } = await import('koffi');
  try {
    koffi.config({ async_stack_size: STACK_BYTES });
  } catch {
    // A program that already uses koffi has made that choice.
  }
  const library = koffi.load(LIBRARY);
  koffi.struct('GssBuffer', { length: 'size_t', value: 'void *' });
  koffi.struct('GssOid', { length: 'uint32_t', elements: 'void *' });
  koffi.struct('GssOidSet', { count: 'size_t', elements: 'GssOid *' });
  koffi.struct('GssStoreEntry', { key: 'const char *', value: 'const char *' });
  koffi.struct('GssStore', { count: 'uint32_t', elements: 'GssStoreEntry *' });
  const functions = Object.fromEntries(
    Object.entries(PARAMETERS).map(([name, parameters]) => [
      name,
      library.func(`uint32_t gss_${name}(_Out_ uint32_t *, ${parameters})`),
    ]),
  ) as Record<FunctionName, ReturnType<typeof library.func>>;

  function take(buffer: GssBuffer): Buffer {
    if (buffer.value === null) return Buffer.alloc(0);
    const bytes = Buffer.from(new Uint8Array(koffi.view(buffer.value, buffer.length)));
    functions.release_buffer([0], buffer);
    return bytes;
  }

  function describe(status: number, kind: number): string {
    const text = emptyBuffer();
    functions.display_status([0], status, kind, null, [0], text);
    return take(text).toString();
  }

  function check(major: number, [minor]: Out<number>): number {
    if (major < FIRST_ERROR) return major;
    throw new GssFailure(
      minor === 0 ? describe(major, STATUS_KIND.major) : describe(minor, STATUS_KIND.minor),
    );
  }

  return {
    take,
    call(name, ...args) {
      const minor: Out<number> = [0];
      return check(Number(functions[name](minor, ...args)), minor);
    },
    async callAsync(name, ...args) {
      const minor: Out<number> = [0];
      const major = await new Promise<number>((resolve, reject) => {
        const done = (error: Error | null, status: number): void => (error ? reject(error) : resolve(status));
        functions[name].async(minor, ...args, done);
      });
      return check(major, minor);
    },
  };
}
