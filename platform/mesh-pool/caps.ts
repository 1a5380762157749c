import { UserError } from '../errors/errors.js';

/** The limits on one task: bytes of memory, and milliseconds of work. */
export interface Caps {
  memory: number;
  time: number;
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
