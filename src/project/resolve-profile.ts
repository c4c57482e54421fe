import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { posix, resolve } from 'node:path';
import { expandEnv } from '../env.js';
import { UsageError } from '../errors.js';
import type { Endpoints, Profile } from '../profile.js';
import type { Project } from './project.js';
import { suggest } from '../suggest.js';

export function labProfile({ settings }: Project, endpoints: Endpoints): Profile {
  return { ...endpoints, name: 'lab', root: `/farehouse/${settings.name}`, spark: settings.spark };
}

/** A profile of farehouse.yaml, with `${env:NAME}` read from the environment. */
export function resolveProfile({ dir, settings }: Project, name: string): Profile {
  const names = Object.keys(settings.profiles);
  const written = names.includes(name) ? settings.profiles[name] : undefined;
  if (!written) {
    const hint = suggest(name, names) || (names.length > 0 ? ` It has ${names.join(', ')}.` : '');
    throw new UsageError(`farehouse.yaml has no profile \`${name}\`.${hint}`);
  }
  // These messages name the key and never the value, which may be a secret.
  const invalid = (key: string, problem: string): UsageError =>
    new UsageError(`farehouse.yaml: \`profiles.${name}.${key}\` ${problem}`);
  const profile = JSON.parse(JSON.stringify(written), (key, value: unknown) => {
    if (typeof value !== 'string') return value;
    const setting = /^\d+$/.test(key) ? 'webhdfs' : key;
    return expandEnv(value, { refuse: (problem) => invalid(setting, problem) });
  }) as typeof written;

  const webhdfs = [profile.webhdfs].flat();
  const isHttp = (url: string): boolean => /^https?:\/\//.test(url) && URL.canParse(url);
  if (!webhdfs.every(isHttp)) throw invalid('webhdfs', 'must be a URL such as http://namenode:9870.');
  if (profile.livy !== undefined && !isHttp(profile.livy))
    throw invalid('livy', 'must be a URL such as http://host:8998.');
  if (!profile.jdbc.startsWith('jdbc:hive2://'))
    throw invalid('jdbc', 'must be a URL such as jdbc:hive2://host:10000.');

  const existingFile = (key: string, path: string | undefined): string | undefined => {
    const file = path === undefined ? undefined : resolve(dir, path);
    if (file === undefined || existsSync(file)) return file;
    throw invalid(key, `names ${file}, which does not exist.`);
  };
  const login = profile.kerberos === true ? {} : profile.kerberos || undefined;
  const kerberos = login && {
    principal: login.principal,
    keytab: existingFile('kerberos.keytab', login.keytab),
    config: existingFile('kerberos.config', login.config),
  };

  const user = profile.user ?? kerberos?.principal?.replace(/[/@].*/, '') ?? userInfo().username;
  const root = posix.normalize(profile.root ?? `/farehouse/${settings.name}`).replace(/\/$/, '');
  if (!root.startsWith('/'))
    throw invalid('root', 'must be an absolute HDFS path below `/`. Put a scheme and host in `filesystem`.');
  const caFile = existingFile('ca_file', profile.ca_file);

  const { jdbc, livy, password, datanodes, queue, timeout: timeoutMs } = profile;
  const filesystem = profile.filesystem?.replace(/(?<!\/)\/$/, '');
  const spark = { ...settings.spark, ...profile.spark };
  return {
    name,
    webhdfs,
    jdbc,
    livy,
    user,
    password,
    kerberos,
    caFile,
    datanodes,
    root,
    filesystem,
    queue,
    spark,
    timeoutMs,
  };
}
