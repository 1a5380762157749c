import { Fault } from '../../platform/errors.js';
import type { PlatformSettings } from '../../platform/settings.js';

export type Limits = PlatformSettings['limits'];

export function overLimit(subject: string, limits: Limits, key: keyof Limits): Fault {
  return new Fault(
    'QUERY_TOO_COSTLY',
    `${subject} than the limit of ${limits[key]} (limits.${key}).`,
  );
}
