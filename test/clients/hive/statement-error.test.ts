import { expect } from 'chai';
import { statementError } from '../../../src/clients/hive/statement-error.js';

describe("the server's error", () => {
  it("keeps its class behind Kyuubi's words", () => {
    const errorMessage =
      'org.apache.kyuubi.KyuubiSQLException: Error operating ExecuteStatement: ' +
      'org.apache.spark.sql.AnalysisException: [SCHEMA_NOT_FOUND] The schema `a` cannot be found.\n\tat b.c(D.scala:1)';
    expect(statementError({ errorMessage })).to.include({ errorClass: 'SCHEMA_NOT_FOUND', transient: false });
  });

  it('is worth another try when the server has no thread free', () => {
    const errorMessage =
      'The background threadpool cannot accept new task for execution, please retry the operation';
    expect(statementError({ errorMessage })).to.include({ transient: true });
  });
});
