// The build puts this part of the package in this file's place. See scripts/bundle-cli.ts.
// @ts-expect-error It has no types, and only generated code uses it.
import core from 'thrift/lib/nodejs/lib/thrift/thrift.js';

/** All of thrift that the generated code uses. */
export const thrift: { Thrift: unknown } = { Thrift: core as unknown };
