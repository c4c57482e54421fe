// The build puts these parts of hive-driver in this file's place, with the core of thrift and none of its servers and
// WebSockets. See scripts/bundle-cli.ts.
import plain from 'hive-driver/dist/connection/auth/PlainTcpAuthentication.js';
import tcp from 'hive-driver/dist/connection/transports/TcpTransport.js';
import driver from 'hive-driver/dist/hive/HiveDriver.js';
// @ts-expect-error Generated code has no types.
import service from 'hive-driver/thrift/gen-nodejs/TCLIService.js';
// @ts-expect-error Generated code has no types.
import types from 'hive-driver/thrift/gen-nodejs/TCLIService_types.js';

export const HiveDriver = driver.default;
export const PlainAuthentication = plain.default;
export const TcpTransport = tcp.default;
export const generated = { service: service as unknown, types: types as unknown };
