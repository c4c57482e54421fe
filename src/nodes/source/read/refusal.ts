import { FarehouseError } from '../../../errors.js';

/** Why one file cannot be loaded. The others go on. */
export class Refusal extends FarehouseError {}

/** It is sound, but no table of this source. An archive may hold such members beside its data. */
export class Misfit extends Refusal {}

/** It has much of this source's header and lacks a required column, so it is data that an archive cannot do without. */
export class MissingColumns extends Misfit {}

export const LIMITS = {
  lineBytes: 1 << 20,
  columns: 2000,
  members: 10_000,
  /** Where Parquet, ORC and Avro keep their schemas. */
  footerBytes: 16 << 20,
  /** Archives and codecs, one inside the other. */
  layers: 5,
  /** Unpacked bytes per packed byte, once `expansionFloor` bytes have come out. */
  expansion: 500,
  expansionFloor: 32 << 20,
} as const;

export function lineTooLong(): Refusal {
  return new Refusal(`It has a line longer than the limit of ${LIMITS.lineBytes >> 20} MiB.`);
}
