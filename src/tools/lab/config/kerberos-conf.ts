import type { KerberosLogin } from '../../../profile.js';
import type { LabHome } from './home.js';
import type { Lab, Properties } from './lab.js';
import { LAB_USER, LOOPBACK } from './ports.js';

export const REALM = 'FAREHOUSE.TEST';
/** A principal names its host, so a secure lab goes by this name and not by an address. */
export const SECURE_HOST = 'localhost';
/** Each service has an account of its own, as on a real cluster. */
export const ACCOUNTS = ['hdfs', 'HTTP', 'hive', 'livy', 'yarn', LAB_USER] as const;
export type Account = (typeof ACCOUNTS)[number];
/** Java insists on one. What protects the key is that only its owner may enter the lab's folder. */
export const KEYSTORE_PASSWORD = 'changeit';
export const CA_FILE = 'ca.pem';

/** A path among the keys, which last for as long as the lab's data. */
export function keyFile(lab: LabHome, name: string): string {
  return lab.path('kerberos', name);
}

export function caFileOf(lab: LabHome): string {
  return keyFile(lab, CA_FILE);
}

export function principalFor(account: Account): string {
  return account === LAB_USER ? `${account}@${REALM}` : `${account}/${SECURE_HOST}@${REALM}`;
}

export function loginOf(lab: LabHome, account: Account): Required<KerberosLogin> {
  return {
    config: lab.path('conf', 'kerberos', 'krb5.conf'),
    principal: principalFor(account),
    keytab: keyFile(lab, `${account}.keytab`),
  };
}

/** For MIT's programs. */
export function kerberosEnvironment(lab: LabHome): NodeJS.ProcessEnv {
  return {
    KRB5_CONFIG: loginOf(lab, LAB_USER).config,
    KRB5_KDC_PROFILE: lab.path('conf', 'kerberos', 'kdc.conf'),
  };
}

export function krb5Conf({ ports }: Pick<Lab, 'ports'>): string {
  return `[libdefaults]
  default_realm = ${REALM}
  dns_lookup_kdc = false
  dns_lookup_realm = false
  dns_canonicalize_hostname = false
  qualify_shortname = ""
  rdns = false
  udp_preference_limit = 1
  forwardable = true
[realms]
  ${REALM} = {
    kdc = ${LOOPBACK}:${ports.kdc}
  }
[domain_realm]
  ${SECURE_HOST} = ${REALM}
`;
}

/** Its paths are relative to the lab's folder, so that they need no escaping. */
export function kdcConf({ ports, settings }: Lab): string {
  return `[kdcdefaults]
  kdc_listen = ${LOOPBACK}:${ports.kdc}
  kdc_tcp_listen = ${settings.bind}:${ports.kdc}
[realms]
  ${REALM} = {
    database_name = kerberos/principals
    key_stash_file = kerberos/stash
    max_renewable_life = 7d
    supported_enctypes = aes256-cts-hmac-sha1-96:normal aes128-cts-hmac-sha1-96:normal
  }
[logging]
  kdc = STDERR
`;
}

/** For every program that speaks to HDFS or YARN. */
export function secureClientConf(lab: Lab): Properties {
  return {
    'hadoop.security.authentication': 'kerberos',
    'hadoop.security.authorization': true,
    'hadoop.user.group.static.mapping.overrides': ACCOUNTS.map((name) => `${name}=${name}`).join(';'),
    'dfs.namenode.kerberos.principal': loginOf(lab, 'hdfs').principal,
    'dfs.datanode.kerberos.principal': loginOf(lab, 'hdfs').principal,
    'yarn.resourcemanager.principal': loginOf(lab, 'yarn').principal,
    'yarn.nodemanager.principal': loginOf(lab, 'yarn').principal,
    'dfs.data.transfer.protection': 'authentication',
  };
}

/** For Hadoop's own servers, whose web pages then need a ticket too. */
export function secureServerConf(lab: Lab): Properties {
  const http = loginOf(lab, 'HTTP');
  return {
    ...secureClientConf(lab),
    'hadoop.http.filter.initializers': 'org.apache.hadoop.security.AuthenticationFilterInitializer',
    'hadoop.http.authentication.type': 'kerberos',
    'hadoop.http.authentication.kerberos.principal': http.principal,
    'hadoop.http.authentication.kerberos.keytab': http.keytab,
    'hadoop.http.authentication.signature.secret.file': keyFile(lab, 'cookie.secret'),
    'hadoop.proxyuser.livy.hosts': LOOPBACK,
    'hadoop.proxyuser.livy.users': LAB_USER,
  };
}

export function secureHdfsConf(lab: Lab): Properties {
  const { ports, settings } = lab;
  return {
    ...secureServerConf(lab),
    'dfs.permissions.enabled': true,
    'dfs.block.access.token.enable': true,
    'dfs.namenode.keytab.file': loginOf(lab, 'hdfs').keytab,
    'dfs.datanode.keytab.file': loginOf(lab, 'hdfs').keytab,
    'dfs.web.authentication.kerberos.principal': loginOf(lab, 'HTTP').principal,
    'dfs.web.authentication.kerberos.keytab': loginOf(lab, 'HTTP').keytab,
    // A DataNode that has no port below 1024 starts only with TLS.
    'dfs.http.policy': 'HTTPS_ONLY',
    'dfs.namenode.https-address': `${SECURE_HOST}:${ports.webhdfs}`,
    'dfs.namenode.https-bind-host': settings.bind,
    'dfs.datanode.https.address': `${settings.bind}:${ports.datanodeHttp}`,
    'dfs.datanode.hostname': SECURE_HOST,
  };
}

export function tlsServerConf(lab: Lab): Properties {
  return {
    'ssl.server.keystore.location': keyFile(lab, 'server.p12'),
    'ssl.server.keystore.type': 'pkcs12',
    'ssl.server.keystore.password': KEYSTORE_PASSWORD,
    'ssl.server.keystore.keypassword': KEYSTORE_PASSWORD,
  };
}

export function secureHiveConf(lab: Lab): Properties {
  return {
    'hive.server2.authentication': 'KERBEROS',
    'hive.server2.authentication.kerberos.principal': loginOf(lab, 'hive').principal,
    'hive.server2.authentication.kerberos.keytab': loginOf(lab, 'hive').keytab,
  };
}

export function secureLivyConf(lab: Lab): Properties {
  return {
    'livy.server.auth.type': 'kerberos',
    'livy.server.auth.kerberos.principal': loginOf(lab, 'HTTP').principal,
    'livy.server.auth.kerberos.keytab': loginOf(lab, 'HTTP').keytab,
    'livy.server.launch.kerberos.principal': loginOf(lab, 'livy').principal,
    'livy.server.launch.kerberos.keytab': loginOf(lab, 'livy').keytab,
    'livy.impersonation.enabled': true,
  };
}
