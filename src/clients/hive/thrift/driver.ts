import type { TCLIServiceTypes, ThriftClient } from 'hive-driver/dist/hive/Types/index.js';
import type { TextCells } from '../text-cells.js';
import { BinaryReader } from './binary-reader.js';
import { BinaryWriter } from './binary-writer.js';
import { generated, HiveDriver } from './thrift-package.js';
import { WIRE } from './wire-types.js';

/** hive-driver's RPC calls. */
export type Driver = InstanceType<typeof HiveDriver>;

type GeneratedClient = ThriftClient &
  Record<`recv_${string}`, ((input: BinaryReader, type: number, id: number) => void) | undefined>;

interface GeneratedTypes {
  TStringColumn: { prototype: { read: unknown } };
}

interface GeneratedService {
  Client: new (output: BinaryWriter, protocol: unknown) => GeneratedClient;
}

const types = generated.types as TCLIServiceTypes;
const service = generated.service as GeneratedService;

/** In the place of the generated reader, which would decode every cell. */
function readStringColumn(this: { values: TextCells; nulls: Buffer }, input: BinaryReader): void {
  for (let field; (field = input.readFieldBegin()).ftype !== WIRE.stop;) {
    if (field.fid === 1 && field.ftype === WIRE.list) this.values = input.readTextCells();
    else if (field.fid === 2 && field.ftype === WIRE.string) this.nulls = input.readBinary();
    else input.skip(field.ftype);
  }
}

(generated.types as GeneratedTypes).TStringColumn.prototype.read = readStringColumn;

/** A driver that gives each request to `send`, and the function that gives it each whole reply. */
export function createDriver(send: (message: Buffer) => void): {
  driver: Driver;
  receive: (message: Buffer) => void;
} {
  const writer = new BinaryWriter(send);
  // The generated client calls `new protocol(output)` for each request.
  const client = new service.Client(writer, function protocol() {
    return writer;
  });
  const receive = (message: Buffer): void => {
    const reader = new BinaryReader(message);
    const { name, type, id } = reader.readMessageBegin();
    const method = client[`recv_${name}`];
    if (!method) throw new RangeError('a reply to an unknown call');
    method.call(client, reader, type, id);
  };
  return { driver: new HiveDriver(types, client), receive };
}
