import { UserError } from '../errors/errors.js';

/** The limits on one task: bytes of memory, and milliseconds of work. */
export interface Caps {
  memory: number;
  time: number;
}

/** Node and the engine take this much before any model is read. */
const IDLE_BYTES = 100 * 2 ** 20;
/** A point takes up to this much at the peak of a job: in the scene, the result and its report. */
const BYTES_PER_POINT = 200;

/** Returns how many points of a scan a process can keep under its memory cap. */
export function scanPointsWithin(memory: number): number {
  return Number(((memory - IDLE_BYTES) / BYTES_PER_POINT).toPrecision(2));
}

export function scanTooLarge(bytes: number): UserError {
  const limit = `${Math.round(bytes / 2 ** 20)} MiB`;
  const message = `The scan is larger than ${limit} (the setting limits.uploadSize).`;
  return new UserError('LIMIT_EXCEEDED', message);
}

export function memoryCapPassed(bytes: number): UserError {
  const cap = `${Math.round(bytes / 2 ** 20)} MiB`;
  const message = `The model needs more than the memory cap of ${cap} (the setting mesh.memory).`;
  return new UserError('MEMORY_LIMIT_EXCEEDED', message);
}

export function timeCapPassed(ms: number): UserError {
  const message = `The model needs more than the time cap of ${ms / 1000} s (the setting mesh.time).`;
  return new UserError('TIME_LIMIT_EXCEEDED', message);
}
