import { negotiateAuth } from '../../../clients/auth/kerberos/negotiate-auth.js';
import { HttpClient, type Reply, type WholeRequest } from '../../../clients/http/http-client.js';
import { caFileOf, loginOf } from '../config/kerberos-conf.js';
import type { Lab } from '../config/lab.js';

/** One request to a secure lab, as the superuser of its HDFS. */
export async function signedRequest(lab: Lab, url: URL, request: WholeRequest): Promise<Reply> {
  const authenticator = negotiateAuth(loginOf(lab, 'hdfs'), [url.href]);
  const http = new HttpClient({ caFile: caFileOf(lab), authenticator });
  try {
    return await http.send(url, request);
  } finally {
    http.close();
  }
}
