import { Refusal } from '../errors.js';

export function memoryCapPassed(bytes: number): Refusal {
  const cap = `${Math.round(bytes / 2 ** 20)} MiB`;
  const message = `The model needs more than the memory cap of ${cap} (the setting mesh.memory).`;
  return new Refusal('MEMORY_LIMIT_EXCEEDED', message);
}

export function timeCapPassed(ms: number): Refusal {
  const message = `The model needs more than the time cap of ${ms / 1000} s (the setting mesh.time).`;
  return new Refusal('TIME_LIMIT_EXCEEDED', message);
}
