import { expect } from 'chai';
import { UsageError } from '../../../src/errors.js';
import { parseJdbcUrl } from '../../../src/clients/hive/jdbc-url.js';

describe('parseJdbcUrl', () => {
  it('reads every part', () => {
    const url =
      'jdbc:hive2://[::1]:8443/db;user=ann;password=a=b;transportMode=http;httpPath=gw/hive;http.header.X-A=1;ssl=true?c=1;d=2#v=3';
    expect(parseJdbcUrl(url)).to.deep.include({
      host: '::1',
      port: 8443,
      database: 'db',
      user: 'ann',
      password: 'a=b',
      transport: 'http',
      httpPath: '/gw/hive',
      httpHeaders: { 'X-A': '1' },
      ssl: true,
      verifyCertificate: true,
      conf: { c: '1', d: '2' },
      vars: { v: '3' },
    });
  });

  it('decodes percent signs, and keeps one that encodes nothing', () => {
    const url = 'jdbc:hive2://h/;password=a%40b%3Bc+d;user=5%off?k=%23#city=S%C3%A3o%20Paulo';
    expect(parseJdbcUrl(url)).to.deep.include({
      password: 'a@b;c+d',
      user: '5%off',
      conf: { k: '#' },
      vars: { city: 'São Paulo' },
    });
  });

  it('warns that an initFile is not run', () => {
    expect(parseJdbcUrl('jdbc:hive2://h/;initFile=a.sql').warnings.join()).to.match(/initFile.*not run/);
  });

  it('defaults to SASL on port 10000', () => {
    expect(parseJdbcUrl('jdbc:hive2://host')).to.include({ port: 10_000, transport: 'sasl', ssl: false });
  });

  const REFUSED = {
    'jdbc:hive2://h/;principal=ann@R': /the server's and not yours/,
    'jdbc:hive2://h/;auth=kerberos': /needs the server's principal/,
    'jdbc:hive2://h/;principal=hive/h@R;auth=noSasl': /needs SASL/,
    'jdbc:hive2://h/;principal=hive/h@R;saslQop=secret': /auth-conf/,
    'jdbc:hive2://a:2181,b:2181/;serviceDiscoveryMode=zooKeeperHA': /expected none or zookeeper/,
    'jdbc:hive2://h/;ssl=true;sslTrustStore=t.jks;trustStorePassword=s3cret': /key stores.*sslCaFile/,
    'jdbc:hive2://h/;ssl=yes': /ssl=yes/,
    'jdbc:hive2://ann:s3cret@h': /HOST:PORT/,
    'jdbc:hive2://h:99999/': /HOST:PORT/,
    'jdbc:mysql://h/': /Expected jdbc:hive2/,
  };
  for (const [url, reason] of Object.entries(REFUSED)) {
    it(`refuses ${url} by name, without the password`, () => {
      expect(() => parseJdbcUrl(`${url};password=s3cret`))
        .to.throw(UsageError, reason)
        .with.property('message')
        .not.include('s3cret');
    });
  }
});
