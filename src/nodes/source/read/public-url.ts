const SECRET =
  /token|secret|passw|credential|signature|^(sig|s[etpvr]|auth\w*|pwd|jwt|expires|policy|key-pair-id|googleaccessid|awsaccesskeyid)$|^((api|access|auth|app)[-_]?)?key$|^x-(amz|goog)-/i;

/** A URL without its password, tokens and signature: fit for a log, and the same when it is signed anew. */
export function publicUrl(address: string): string {
  if (!URL.canParse(address)) return address.replace(/\/\/[^/]*@/, '//').replace(/\?.*/, '');
  const url = new URL(address);
  url.username = url.password = url.hash = '';
  const pairs = url.search.slice(1).split('&');
  url.search = pairs.filter((pair) => !SECRET.test(pair.split('=')[0] ?? '')).join('&');
  return url.href;
}
