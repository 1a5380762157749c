// The installation's secret, and the encryption and signatures that are derived from it.
import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  hkdfSync,
  randomBytes,
  timingSafeEqual,
} from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ConfigError, messageOf, systemCodeOf } from '../errors/errors.js';

const IV_BYTES = 12;
const TAG_BYTES = 16;
const SIGNATURE_BYTES = 18;
const SHORTEST_CREDENTIAL = 16;

/** This ends the message that refuses a short secret or admin key. */
export const LENGTH_ADVICE = `at least ${SHORTEST_CREDENTIAL} characters, as "openssl rand -hex 24" gives`;

/** A crash can leave a file that has its length but holds only zero bytes. */
export function isGuessable(credential: string): boolean {
  return [...credential.replaceAll('\0', '')].length < SHORTEST_CREDENTIAL;
}

interface Keys {
  sealing: Buffer;
  signing: Buffer;
}

/**
 * Encrypts and signs with the first secret, and still decrypts and verifies with the others. A
 * guessable secret is accepted only for values that the gateway stored, never for what a caller
 * sends.
 */
export class Secrets {
  private readonly keys: Keys[];
  private readonly trustedKeys: Keys[];

  constructor(secrets: readonly string[]) {
    this.keys = secrets.map((secret) => ({
      sealing: deriveKey(secret, 'sealing'),
      signing: deriveKey(secret, 'signing'),
    }));
    this.trustedKeys = this.keys.filter((_, index) => !isGuessable(secrets[index]));
  }

  /** `place` says where the value is kept, so that it cannot be moved to another and opened. */
  seal(text: string, place: string): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.keys[0].sealing, iv);
    cipher.setAAD(Buffer.from(place));
    const body = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]);
    return Buffer.concat([iv, cipher.getAuthTag(), body]).toString('base64url');
  }

  /** Returns undefined if none of the secrets encrypted the value. */
  open(sealed: string, place: string): { text: string; isCurrent: boolean } | undefined {
    const bytes = Buffer.from(sealed, 'base64url');
    for (const [index, { sealing }] of this.keys.entries()) {
      try {
        const decipher = createDecipheriv('aes-256-gcm', sealing, bytes.subarray(0, IV_BYTES));
        decipher.setAAD(Buffer.from(place));
        decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
        const body = decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES));
        return { text: Buffer.concat([body, decipher.final()]).toString(), isCurrent: index === 0 };
      } catch {
        // It was encrypted with another secret, so the next one is tried.
      }
    }
    return undefined;
  }

  sign(text: string): string {
    return signatureOf(text, this.keys[0]);
  }

  verify(text: string, signature: string): boolean {
    return isSignedWithAny(this.trustedKeys, text, signature);
  }

  /** Verifies a signature that comes from the database, or from inside something already verified. */
  verifyStored(text: string, signature: string): boolean {
    return isSignedWithAny(this.keys, text, signature);
  }
}

/**
 * Loads the configured secrets, then the one generated in the data folder. That one is generated
 * only when none is configured, but is always read, so that configuring a secret later loses
 * nothing.
 */
export async function loadSecrets(dataDir: string, configured: string[]): Promise<Secrets> {
  if (configured.length > 0 && isGuessable(configured[0])) {
    throw new ConfigError(
      `SITEGRAPH_SECRET is too short: expected ${LENGTH_ADVICE}. If it has been in use, give it as SITEGRAPH_PREVIOUS_SECRET beside the new one, and nothing stored is lost.`,
    );
  }
  const path = join(dataDir, 'secret');
  if (configured.length === 0 && !existsSync(path)) await generateSecret(path);
  const generated = configured.length === 0 || existsSync(path) ? [await readSecret(path)] : [];
  // Version 0.1.0 sealed tokens with an empty file's text, which no variable can give as the previous secret.
  return new Secrets([...configured, ...generated, '']);
}

async function readSecret(path: string): Promise<string> {
  const text = await readFile(path, 'utf8').catch((error: unknown) => {
    throw new ConfigError(`The secret in ${path} cannot be read: ${messageOf(error)}`);
  });
  const secret = text.trim();
  if (!isGuessable(secret)) return secret;
  throw new ConfigError(
    /^\0*$/.test(secret)
      ? `${path} is empty, so anyone could sign URLs with it. Put it back from a backup if it once held a secret, or else delete it.`
      : `The secret in ${path} is too short. Give its text as SITEGRAPH_PREVIOUS_SECRET, delete the file, and set SITEGRAPH_SECRET to ${LENGTH_ADVICE}.`,
  );
}

/** Linking a finished file into place means that processes starting together agree on one. */
async function generateSecret(path: string): Promise<void> {
  const unfinished = `${path}.${randomBytes(6).toString('hex')}`;
  try {
    await writeFile(unfinished, randomBytes(32).toString('base64url'), {
      mode: 0o600,
      flush: true,
    });
    await link(unfinished, path);
  } catch (error) {
    if (systemCodeOf(error) === 'EEXIST') return;
    throw new ConfigError(`A secret cannot be written to ${path}: ${messageOf(error)}`);
  } finally {
    await rm(unfinished, { force: true });
  }
}

function deriveKey(secret: string, purpose: string): Buffer {
  return Buffer.from(hkdfSync('sha256', secret, 'sitegraph', purpose, 32));
}

function signatureOf(text: string, { signing }: Keys): string {
  const digest = createHmac('sha256', signing).update(text).digest();
  return digest.toString('base64url', 0, SIGNATURE_BYTES);
}

function isSignedWithAny(keys: readonly Keys[], text: string, signature: string): boolean {
  const given = Buffer.from(signature);
  return keys.some((each) => {
    const expected = Buffer.from(signatureOf(text, each));
    return given.length === expected.length && timingSafeEqual(given, expected);
  });
}
