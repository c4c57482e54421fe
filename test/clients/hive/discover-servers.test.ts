import { expect } from 'chai';
import { parseEntry } from '../../../src/clients/hive/discover-servers.js';
import { parseJdbcUrl } from '../../../src/clients/hive/jdbc-url.js';

describe("a Thrift server's entry in ZooKeeper", () => {
  const URL = 'jdbc:hive2://zk1,zk2:2182/sales;serviceDiscoveryMode=zooKeeper;zooKeeperNamespace=/a/b';
  const server = parseEntry(
    [
      'hive.server2.authentication=KERBEROS',
      'hive.server2.authentication.kerberos.principal=hive/_HOST@R',
      'hive.server2.thrift.bind.host=node7',
      'hive.server2.thrift.http.path=sql',
      'hive.server2.thrift.http.port=10001',
      'hive.server2.transport.mode=http',
      'hive.server2.use.SSL=true',
    ].join(';'),
  );

  it('is looked for where the URL says', () => {
    expect(parseJdbcUrl(URL).discovery).to.deep.equal({ hosts: ['zk1:2181', 'zk2:2182'], path: '/a/b' });
  });

  it('gives the address, the mode and the principal', () => {
    expect(parseJdbcUrl(URL, server)).to.include({
      address: 'node7:10001',
      database: 'sales',
      transport: 'http',
      httpPath: '/sql',
      ssl: true,
      principal: 'hive/_HOST@R',
    });
  });

  it("gives way to the URL's own settings", () => {
    expect(parseJdbcUrl(`${URL};principal=spark/x@R`, server).principal).to.equal('spark/x@R');
  });
});
