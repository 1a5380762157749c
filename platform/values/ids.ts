// The ids in the graph. Each is a prefix for its type and 20 characters, such as `prj_…`.
import { hash, randomBytes } from 'node:crypto';

const prefixes = {
  Project: 'prj',
  Asset: 'ast',
  File: 'fil',
  Scene: 'scn',
  Issue: 'iss',
  Site: 'sit',
  Source: 'src',
  Job: 'job',
  ApiKey: 'key',
  AuditEntry: 'aud',
  Webhook: 'whk',
  WebhookDelivery: 'msg',
} as const;

export type IdType = keyof typeof prefixes;

const types = new Map(Object.entries(prefixes).map(([type, prefix]) => [prefix as string, type]));
const shape = /^[a-z]{3}_[\w-]{20}$/;

/**
 * Returns the id of something at a source, which is the same on any machine and after the index is
 * rebuilt.
 */
export function derivedId(type: IdType, source: string, key: string): string {
  const digest = hash('sha256', `${type}\n${source}\n${key}`, 'base64url');
  return `${prefixes[type]}_${digest.slice(0, 20)}`;
}

export function randomId(type: IdType): string {
  return `${prefixes[type]}_${randomBytes(15).toString('base64url')}`;
}

/** Returns undefined for a string that cannot be one of our ids. */
export function typeOfId(id: string): IdType | undefined {
  return shape.test(id) ? (types.get(id.slice(0, 3)) as IdType | undefined) : undefined;
}

/** Returns a short fingerprint of a JSON value, to tell whether it has changed. */
export function digestOf(value: unknown): string {
  return hash('sha256', JSON.stringify(value), 'base64url').slice(0, 22);
}
