import { readFileSync } from 'node:fs';
import { messageOf, UsageError } from '../../errors.js';

/** Which servers to believe over TLS. */
export interface Trust {
  /** A PEM file of certificates, in place of Node's own. */
  caFile?: string;
  /** True unless it is set. */
  verifyCertificate?: boolean;
}

export interface TlsOptions {
  ca: string | undefined;
  rejectUnauthorized?: boolean;
}

export function tlsOptions({ caFile, verifyCertificate }: Trust): TlsOptions {
  const ca = caFile === undefined ? undefined : readCaFile(caFile);
  return verifyCertificate === undefined ? { ca } : { ca, rejectUnauthorized: verifyCertificate };
}

function readCaFile(path: string): string {
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    throw new UsageError(`Cannot read the CA file: ${messageOf(error)}`);
  }
  if (text.includes('-----BEGIN ')) return text;
  throw new UsageError(`The CA file ${path} is not in PEM format.`);
}
