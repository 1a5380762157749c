import { createHash } from 'node:crypto';

/** Node hashes less than 2 GiB at a time. */
const HASHED_AT_A_TIME = 2 ** 30;

/**
 * Computes the checksum of a file's bytes, given whole or in pieces. The conversion cache
 * identifies its inputs by it.
 */
export class Checksum {
  private readonly hash = createHash('sha256');

  add(bytes: Uint8Array): this {
    for (let at = 0; at < bytes.length; at += HASHED_AT_A_TIME)
      this.hash.update(bytes.subarray(at, at + HASHED_AT_A_TIME));
    return this;
  }

  /** Returns the checksum in the form `sha256:…`. */
  finish(): string {
    return `sha256:${this.hash.digest('hex')}`;
  }
}
