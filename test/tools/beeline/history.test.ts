import { expect } from 'chai';
import { historyEntry } from '../../../src/tools/beeline/terminal/history.js';

describe('historyEntry', () => {
  const KEPT: Record<string, string | undefined> = {
    'select password from users;': 'select password from users;',
    '!connect jdbc:hive2://h:1/d ann s3cret': '!connect jdbc:hive2://h:1/d ann',
    '!connect "jdbc:hive2://h:1/d;password=s3cret;ssl=true"': '!connect jdbc:hive2://h:1/d;ssl=true',
    '!connect "jdbc:hive2://h:1/d;http.header.Authorization=Bearer s3cret" ann s3cret':
      '!connect jdbc:hive2://h:1/d ann',
    '!connect "jdbc:hive2://h:1/d;password=a s3cret"': '!connect jdbc:hive2://h:1/d',
    '!connect hive2://h:1/d;password=s3cret': '!connect hive2://h:1/d',
    '!con prod ann s3cret': '!con prod ann',
    'set fs.s3a.secret.key=s3cret;': undefined,
    "create table t using jdbc options (password 's3cret');": undefined,
  };
  for (const [line, kept] of Object.entries(KEPT)) it(line, () => expect(historyEntry(line)).to.equal(kept));
});
