import { expect } from 'chai';
import fc from 'fast-check';
import { MessageSplitter } from '../../../src/clients/hive/thrift/split-messages.js';

const i32 = (value: number): Buffer => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');

/** A reply whose one field is a list of strings. */
function reply(items: Uint8Array[]): Buffer {
  const head = [
    i32(0x80010002),
    i32(1),
    Buffer.from('f'),
    i32(7),
    Buffer.of(15, 0, 1, 11),
    i32(items.length),
  ];
  return Buffer.concat([...head, ...items.flatMap((item) => [i32(item.length), item]), Buffer.of(0)]);
}

describe('MessageSplitter', () => {
  it('finds the same messages wherever the chunks end', () => {
    const replies = fc.array(fc.array(fc.uint8Array()).map(reply));
    fc.assert(
      fc.property(replies, fc.boolean(), fc.integer({ min: 1, max: 99 }), (messages, framed, size) => {
        const bytes = Buffer.concat(
          messages.flatMap((message) => (framed ? [i32(message.length), message] : [message])),
        );
        const splitter = new MessageSplitter(framed);
        const found = [];
        for (let at = 0; at < bytes.length; at += size) {
          for (const message of splitter.push(bytes.subarray(at, at + size)))
            found.push(Buffer.from(message));
        }
        expect(found).to.deep.equal(messages);
      }),
    );
  });
});
