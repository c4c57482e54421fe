import { LIMITS, Refusal } from '../read/refusal.js';

/** The last bytes of a stream, where Parquet and ORC keep their schemas. */
export class Tail {
  /** Of the whole stream. */
  length = 0;
  /** Its pages take no memory until they are written. */
  private readonly ring = Buffer.allocUnsafeSlow(LIMITS.footerBytes);

  read(chunk: Buffer): void {
    for (let from = 0; from < chunk.length;) {
      const copied = chunk.copy(this.ring, this.length % this.ring.length, from);
      from += copied;
      this.length += copied;
    }
  }

  last(bytes: number): Buffer {
    if (bytes > this.length) throw new Error('its footer is missing');
    if (bytes > this.ring.length)
      throw new Refusal(
        `Its footer is larger than the limit of ${LIMITS.footerBytes >> 20} MiB. Write it as several files, or with larger row groups.`,
      );
    const end = this.length % this.ring.length;
    if (bytes <= end) return this.ring.subarray(end - bytes, end);
    return Buffer.concat([this.ring.subarray(end - bytes), this.ring.subarray(0, end)]);
  }
}
