import { createHash } from 'node:crypto';

/** These say who is asking and not what for, so a new value means the same file. */
const CREDENTIAL =
  /secret|passw|credential|signature|^(sig|auth|authorization|pwd|jwt|key-pair-id|googleaccessid|awsaccesskeyid)$|^(api|access|auth|app)[-_]?key$|^((api|access|auth|app|oauth|bearer|private|session|security|refresh|id)[-_]?)?token$|^x-(amz|goog)-/i;
/** The terms of a signature. Without one, they may select a file. */
const SIGNED_TERM = /^(expires|policy)$/i;
const AZURE_TERM =
  /^(s[eiprstv]|spr|sip|srt|sdd|ses|scid|s[au]oid|sduoid|sk([estv]|oid|tid|dutid)|rsc[cdelt])$/;
/** These may be a secret, or may select a file, or both, as the key of a shared link does. */
const MAYBE_SECRET = /key|token|auth(?!or)|code|pass|sig|sess|ticket|hash|hmac|nonce|otp|^(pin|pw|sid|k)$/i;
/** Such as `TX`, `2024-01-31` or `daily_orders.csv`. */
const PLAIN_WORD = /^([A-Z]?[a-z]{0,12}|[A-Z]{0,8}|\d{1,8}|\d{0,4}[A-Za-z]\d{1,2})$/;
const PLAIN_LENGTH = 32;
const HASHED = /^~[0-9a-f]{12}$/;
/** What manifests before format 3 left out of a name. */
const FORMERLY_DROPPED =
  /token|secret|passw|credential|signature|^(sig|s[etpvr]|auth\w*|pwd|jwt|expires|policy|key-pair-id|googleaccessid|awsaccesskeyid)$|^((api|access|auth|app)[-_]?)?key$|^x-(amz|goog)-/i;

/**
 * The name of a URL's file: fit for a log, and the same when the URL is signed anew. Credentials are left out, and a
 * value that might be secret is replaced by its hash. A name is its own name.
 *
 * @example publicUrl('https://host/a.csv?st=TX&token=t&rlkey=r') // 'https://host/a.csv?st=TX&rlkey=~…'
 */
export function publicUrl(address: string): string {
  if (!URL.canParse(address)) return address.replace(/\/\/[^/]*@/, '//').replace(/\?.*/, '');
  const url = new URL(address);
  url.username = url.password = url.hash = '';
  const pairs = pairsOf(url);
  const isDropped = credentialTest(pairs.map(nameOf));
  url.search = pairs
    .filter((pair) => !isDropped(nameOf(pair)))
    .map((pair) => hideValue(pair, url))
    .join('&');
  return url.href;
}

/** The name that the URL's file has if it was loaded before format 3, when some selectors were left out. */
export function formerUrl(address: string): string {
  if (!URL.canParse(address)) return publicUrl(address);
  const url = new URL(address);
  url.search = pairsOf(url)
    .filter((pair) => !FORMERLY_DROPPED.test(nameOf(pair)))
    .join('&');
  return publicUrl(url.href);
}

export function isUrl(place: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(place);
}

/** A stored name of any format, as it is written today. */
export function publicName(name: string): string {
  return isUrl(name) ? publicUrl(name) : name;
}

function pairsOf(url: URL): string[] {
  return url.search.slice(1).split('&');
}

function nameOf(pair: string): string {
  return pair.replace(/=.*/s, '');
}

function credentialTest(names: readonly string[]): (name: string) => boolean {
  const isSigned = names.some((name) => CREDENTIAL.test(name) || /token/i.test(name));
  const isSas = names.includes('sig') && ['sv', 'se', 'sp'].some((name) => names.includes(name));
  const isAzure = isSas || names.includes('skoid');
  return (name) =>
    CREDENTIAL.test(name) || (isSigned && SIGNED_TERM.test(name)) || (isAzure && AZURE_TERM.test(name));
}

function hideValue(pair: string, { origin, pathname }: URL): string {
  const label = pair.slice(0, pair.indexOf('=') + 1);
  const value = pair.slice(label.length);
  if (value === '' || HASHED.test(value)) return pair;
  if (!MAYBE_SECRET.test(label.slice(0, -1)) && isPlain(value)) return pair;
  const hash = createHash('sha256').update(`${origin}${pathname}?${pair}`).digest('hex');
  return `${label}~${hash.slice(0, 12)}`;
}

function isPlain(value: string): boolean {
  const words = value.split(/[-_.,:+]|%20|%2C|%3A/i);
  return value.length <= PLAIN_LENGTH && words.every((word) => PLAIN_WORD.test(word));
}
