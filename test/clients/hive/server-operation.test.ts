import { expect } from 'chai';
import { ServerOperation } from '../../../src/clients/hive/server-operation.js';
import type { Connection } from '../../../src/clients/hive/thrift/connection.js';
import { failureOf } from '../../support/failure.js';

describe('ServerOperation', () => {
  it('waits for the message of a failure that Spark reports before it has stored it', async () => {
    const replies = [
      { operationHandle: {} },
      { operationState: 5 },
      { operationState: 5, errorMessage: '[TABLE_OR_VIEW_NOT_FOUND] No such table.' },
    ];
    const connection = { call: async () => replies.shift() } as unknown as Connection;
    const operation = new ServerOperation(connection, () => expect.fail(), undefined);
    expect(await failureOf(operation.finish())).to.include({ errorClass: 'TABLE_OR_VIEW_NOT_FOUND' });
  });
});
