import { z } from 'zod';

/**
 * The manual and the OpenAPI document spell one pair of permissions differently. The latter is
 * newer.
 */
export const permission = z
  .string()
  .transform((name) => name.replace(':own-shared-links:', ':own-share-links:'));

/** Cintoo grants these only together. */
const pairs = [
  ['project:project:update-details', 'project:project:delete'],
  ['workzone:reality-data:write', 'workzone:import-jobs-reality-data:write'],
];

/** Permission to write these must come with permission to read them. */
const readToWrite = [
  'workzones',
  'annotations',
  'measurements',
  'own-share-links',
  'documents',
  'savedviews',
  'model-reports',
  'progress-monitoring-jobs',
  'own-progress-monitoring-jobs',
];

const companions = new Map<string, string>([
  ...pairs.flatMap(
    ([one, other]) =>
      [
        [one, other],
        [other, one],
      ] as const,
  ),
  ...readToWrite.map((name) => [`workzone:${name}:write`, `workzone:${name}:read`] as const),
]);

/** A permission that is not known here is left for Cintoo to judge, since their number grows. */
export const permissionSet = z
  .array(permission)
  .min(1, 'Expected at least one permission')
  .superRefine((names, context) => {
    for (const name of names) {
      const companion = companions.get(name);
      if (!companion || names.includes(companion)) continue;
      context.addIssue({ code: 'custom', message: `${name} must come with ${companion}` });
    }
  });
