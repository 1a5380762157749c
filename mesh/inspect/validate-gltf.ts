import { createRequire } from 'node:module';
import type { Warnings } from '../checks/warnings.js';
import { describeError } from '../errors.js';
import type { Model } from '../pipeline/read-model.js';
import type { Validation } from './report.js';

/** The gltf-validator package ships no types, so this declares the part that we use. */
interface Validator {
  validateBytes(
    bytes: Uint8Array,
    options: { maxIssues: number; externalResourceFunction(uri: string): Promise<Uint8Array> },
  ): Promise<{
    validatorVersion: string;
    issues: {
      numErrors: number;
      numWarnings: number;
      truncated: boolean;
      messages: { code: string; message: string; severity: number; pointer?: string }[];
    };
  }>;
}

const SEVERITIES = ['error', 'warning', 'info', 'hint'] as const;

/** One bad accessor gives a finding for each element, so the validator is stopped at this many. */
const MAX_ISSUES = 10_000;
const MAX_LISTED = 200;
/** This keeps an error that is repeated for every element from crowding out the others. */
const MAX_PER_CODE = 10;

/** Returns the Khronos validator's findings, most severe first. If it fails, warns and returns null. */
export async function validateGltf(
  { file, companions }: Model,
  warnings: Warnings,
): Promise<Validation | null> {
  const validator = createRequire(import.meta.url)('gltf-validator') as Validator;
  try {
    const { validatorVersion, issues } = await validator.validateBytes(withOwnBuffer(file.bytes), {
      maxIssues: MAX_ISSUES,
      externalResourceFunction: async (uri) => {
        const companion = companions.find(uri, file.name);
        if (!companion) throw new Error('It is not among the files.');
        return withOwnBuffer(companion.bytes);
      },
    });
    const counts = new Map<string, number>();
    const listed = issues.messages
      .filter(({ code }) => {
        const count = (counts.get(code) ?? 0) + 1;
        counts.set(code, count);
        return count <= MAX_PER_CODE;
      })
      .toSorted((a, b) => a.severity - b.severity)
      .slice(0, MAX_LISTED);
    return {
      validatorVersion,
      errorCount: issues.numErrors,
      warningCount: issues.numWarnings,
      truncated: issues.truncated || listed.length < issues.messages.length,
      findings: listed.map(({ severity, code, message, pointer }) => ({
        severity: SEVERITIES[severity],
        code,
        message,
        pointer: pointer ?? null,
      })),
    };
  } catch (error) {
    const reason = describeError(error).split('\n')[0];
    warnings.add('NOT_VALIDATED', `The Khronos validator could not read the file: ${reason}.`);
    return null;
  }
}

/** The validator ignores `byteOffset`, so a view of part of a buffer must be copied for it. */
function withOwnBuffer(bytes: Uint8Array): Uint8Array {
  const isWhole = bytes.byteLength === bytes.buffer.byteLength;
  return isWhole ? new Uint8Array(bytes.buffer) : new Uint8Array(bytes);
}
