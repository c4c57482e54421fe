import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import type { default as HiveDriverModule } from 'hive-driver/dist/hive/HiveDriver.js';
import type { TCLIServiceTypes, ThriftClient } from 'hive-driver/dist/hive/Types/index.js';
import { BinaryReader } from './binary-reader.js';
import { BinaryWriter } from './binary-writer.js';
import { thrift } from './thrift-package.js';

/** hive-driver's RPC calls. */
export type Driver = InstanceType<typeof HiveDriverModule.default>;

type GeneratedClient = ThriftClient &
  Record<`recv_${string}`, ((input: BinaryReader, type: number, id: number) => void) | undefined>;

interface GeneratedService {
  Client: new (output: BinaryWriter, protocol: unknown) => GeneratedClient;
}

const require = createRequire(import.meta.url);
const requireFromDriver = createRequire(require.resolve('hive-driver/package.json'));

/** One class of hive-driver. Its index would load all of them, and all of thrift. */
export function driverClass<T>(path: string): T {
  return (require(`hive-driver/dist/${path}.js`) as { default: T }).default;
}

/**
 * Loads generated code with only the part of thrift that it uses. Thrift's index also loads servers and
 * WebSockets, which takes longer than a whole `select 1`.
 */
function loadGenerated(name: string, modules: Record<string, unknown>): unknown {
  const filename = require.resolve(`hive-driver/thrift/gen-nodejs/${name}.js`);
  const module = { exports: {} };
  const run = compileFunction(readFileSync(filename, 'utf8'), ['module', 'exports', 'require'], { filename });
  Reflect.apply(run, undefined, [
    module,
    module.exports,
    (id: string): unknown => modules[id] ?? requireFromDriver(id),
  ]);
  return module.exports;
}

const types = loadGenerated('TCLIService_types', { thrift }) as TCLIServiceTypes;
const service = loadGenerated('TCLIService', { thrift, './TCLIService_types': types }) as GeneratedService;
const HiveDriver = driverClass<typeof HiveDriverModule.default>('hive/HiveDriver');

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
