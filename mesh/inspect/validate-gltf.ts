import { createRequire } from 'node:module';
import type { Warnings } from '../checks/warnings.js';
import { describeError } from '../errors.js';
import type { Model } from '../pipeline/read-model.js';
import type { Validation } from './report.js';

/** What we use of the gltf-validator package, which ships no types. */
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
const MOST_ISSUES = 10_000;
const MOST_LISTED = 200;
/** So that one fault in every element does not crowd the others out. */
const MOST_OF_A_KIND = 10;

/** The Khronos validator's findings, gravest first. Null, with a warning, if it gives up. */
export async function validateGltf(
  { file, companions }: Model,
  warnings: Warnings,
): Promise<Validation | null> {
  const validator = createRequire(import.meta.url)('gltf-validator') as Validator;
  try {
    const { validatorVersion, issues } = await validator.validateBytes(aligned(file.bytes), {
      maxIssues: MOST_ISSUES,
      externalResourceFunction: async (uri) => {
        const companion = companions.find(uri, file.name);
        if (!companion) throw new Error('It is not among the files.');
        return aligned(companion.bytes);
      },
    });
    const counts = new Map<string, number>();
    const listed = issues.messages
      .filter(({ code }) => {
        const count = (counts.get(code) ?? 0) + 1;
        counts.set(code, count);
        return count <= MOST_OF_A_KIND;
      })
      .toSorted((a, b) => a.severity - b.severity)
      .slice(0, MOST_LISTED);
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

/** The validator makes views from the start of the underlying buffer, which a pooled one shares. */
function aligned(bytes: Uint8Array): Uint8Array {
  const isWhole = bytes.byteLength === bytes.buffer.byteLength;
  return isWhole ? new Uint8Array(bytes.buffer) : new Uint8Array(bytes);
}
