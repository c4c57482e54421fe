import { principalOf } from '../../clients/auth/kerberos/credentials.js';
import { FarehouseError } from '../../errors.js';
import { ANYTHING, KERBEROS, NOT_SIGNED_IN, UNTRUSTED, type Check } from './check.js';

export const namenodeCheck: Check = {
  name: 'namenode',
  needs: [],
  service: 'namenode',
  async run({ warehouse: { hdfs, namespace, profile }, dir, signal }) {
    await hdfs.mkdirs(dir, { signal });
    const account = profile.kerberos ? await principalOf(profile.kerberos) : profile.user;
    return `made a directory under ${namespace.root} as ${account}`;
  },
  fixes: [
    UNTRUSTED,
    [/user\.name/, 'Set `user` in the profile to the short name that HDFS knows, without a domain.'],
    [/NotDirectory|not a directory/i, 'Set `root` in the profile to a path with no file in its way.'],
    [
      /AccessControl|Permission denied/,
      "Set `root` in the profile to a directory that your account may write, or have HDFS's owner run `hdfs dfs -mkdir -p ROOT` and `hdfs dfs -chown USER ROOT`.",
    ],
    KERBEROS,
    NOT_SIGNED_IN,
    [/SafeMode/, 'HDFS is read-only. `hdfs dfsadmin -safemode get` and `-report` say why.'],
    [
      /Standby/,
      'List every NameNode under `webhdfs` in the profile, and see that one is active: `hdfs haadmin -getAllServiceState`.',
    ],
    [
      ANYTHING,
      "Set `webhdfs` in the profile to the NameNode's web address (port 9870, or 9871 with TLS; not its RPC port), and see that it is running.",
    ],
  ],
};

export const datanodeCheck: Check = {
  name: 'datanode',
  needs: ['namenode'],
  service: 'datanode',
  async run({ warehouse: { hdfs }, dir, file, text, signal }) {
    await hdfs.write(file, 'to be replaced\n', { signal });
    await hdfs.write(`${file}.draft`, text, { signal });
    await hdfs.rename(`${file}.draft`, file, { signal, overwrite: true });
    const read = await hdfs.read(file, { signal });
    if (read?.toString() !== text) throw new FarehouseError(`${file} does not hold what was written to it.`);
    const listed = await hdfs.list(dir, { signal });
    if (listed.length !== 1)
      throw new FarehouseError(`${dir} does not hold just the file that was written to it.`);
    return 'wrote a file, replaced it, listed it and read it back';
  },
  fixes: [
    UNTRUSTED,
    [/Quota/, 'Free some space under the root, or raise its quota: `hdfs dfs -count -q ROOT`.'],
    [
      /Failed to find datanode|could only be/,
      'No DataNode is alive and has room: see `hdfs dfsadmin -report`.',
    ],
    [
      /rename|move|does not hold/,
      'Farehouse needs the atomic rename of WebHDFS. Point `webhdfs` at the NameNodes or at Knox, not at HttpFS.',
    ],
    [
      ANYTHING,
      "The NameNode sends reads and writes to a DataNode's own address. Open that port to this machine, or map it in the profile: `datanodes: { '*': HOST:PORT }`.",
    ],
  ],
};
