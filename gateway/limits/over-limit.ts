// Builds the error for a request that passes a configured limit, naming the setting.
import { ApiError } from '../../platform/errors/errors.js';
import type { PlatformSettings } from '../../platform/settings.js';

export type Limits = PlatformSettings['limits'];

export function overLimit(subject: string, limits: Limits, key: keyof Limits): ApiError {
  return new ApiError(
    'QUERY_TOO_COSTLY',
    `${subject} than the limit of ${limits[key]} (limits.${key}).`,
  );
}
