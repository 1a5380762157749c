import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, findBreakingChanges, findDangerousChanges } from 'graphql';
import { packageRoot } from '../../platform/runtime/package-root.js';

const schemaAt = (path: string) => buildSchema(readFileSync(join(packageRoot, path), 'utf8'));
const [core, served] = [
  schemaAt('../shared/design/core.graphql'),
  schemaAt('schema/public.graphql'),
];

it('serves all of the core schema, unchanged', () => {
  const changedDefaults = findDangerousChanges(core, served).filter(
    ({ type }) => type === 'ARG_DEFAULT_VALUE_CHANGE',
  );
  expect([...findBreakingChanges(core, served), ...changedDefaults]).toEqual([]);

  // Making an output stricter or an input looser breaks nobody, but is a change all the same.
  const signaturesOf = (schema: typeof core) =>
    Object.values(schema.getTypeMap()).flatMap((type) =>
      Object.values('getFields' in type ? type.getFields() : {}).map(
        (field) =>
          `${type.name}.${field.name}: ${field.type} = ${'defaultValue' in field && JSON.stringify(field.defaultValue)}`,
      ),
    );
  const signatures = new Set(signaturesOf(served));
  expect(signaturesOf(core).filter((signature) => !signatures.has(signature))).toEqual([]);
});
