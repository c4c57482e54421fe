/** The type codes of Thrift's binary protocol. */
export const WIRE = { stop: 0, string: 11, struct: 12, map: 13, set: 14, list: 15 } as const;

/** Bytes by type code, for bool, byte, double, i16, i32 and i64. */
export const FIXED_WIDTH: Readonly<Record<number, number>> = { 2: 1, 3: 1, 4: 8, 6: 2, 8: 4, 10: 8 };

/** The first two bytes of every message. */
export const VERSION = 0x8001;
