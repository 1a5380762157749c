// Leases let a lock or a job be taken over when the process that holds it has died.
import { createHash, randomUUID } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { systemCodeOf } from '../errors/errors.js';

/** A holder renews its lease three times in this span; one that falls silent loses it. */
export const LEASE_MS = 30_000;

/** Containers may share a host name while each has process ids of its own. */
function processNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

const machine = createHash('sha256').update(hostname()).update(processNamespace()).digest('hex');
const thisProcess = [machine.slice(0, 16), process.pid, Math.round(performance.timeOrigin)].join(
  ':',
);

export function newHolder(): string {
  return `${thisProcess}:${randomUUID()}`;
}

/** A lease is over when it expires, or at once if its process ran on this machine and is gone. */
export function isLeaseOver(holder: string, expiresAt: number): boolean {
  if (expiresAt < Date.now()) return true;
  const [itsMachine, pid] = holder.split(':');
  if (!machine.startsWith(itsMachine)) return false;
  if (Number(pid) === process.pid) return !holder.startsWith(`${thisProcess}:`);
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return systemCodeOf(error) === 'ESRCH';
  }
}
