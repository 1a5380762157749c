import { Field, Float, InputType, Int, registerEnumType } from 'type-graphql';
import { z } from 'zod';
import { memoize } from '../../mesh/design.js';
import { formatList, type MeshFormat } from '../../mesh/files.js';
import { type Choices, type MeshOptions, optionList, optionsFor } from '../../mesh/options.js';
import { checkInput } from '../errors/check-input.js';
import { UserError } from '../errors/errors.js';
import { described } from './described.js';

const scalars = { boolean: Boolean, integer: Int, number: Float, numbers: [Float] };

export const enumOfChoices = memoize(({ name, description, values }: Choices) => {
  const members = Object.fromEntries(Object.keys(values).map((value) => [value, value]));
  registerEnumType(members, { name, description, valuesConfig: described(values) });
  return members;
});

/** This class has a field for each of the engine's options, in mesh/options.ts. */
@InputType({
  description: 'What to do to a model on its way to a format. They apply in the order listed.',
})
export class MeshOptionsInput {
  [name: string]: unknown;
}

for (const { name, description, type } of optionList) {
  const graphType = typeof type === 'string' ? scalars[type] : enumOfChoices(type);
  Field(() => graphType, { nullable: true, description })(MeshOptionsInput.prototype, name);
}

const schemaFor = memoize((format: MeshFormat) => z.object({ options: optionsFor(format) }));

/** Refuses a format that cannot be written, and options that are wrong or do not suit it. */
export function checkedOptions(input: {
  format: MeshFormat;
  options?: MeshOptionsInput | null;
}): MeshOptions {
  const support = formatList.find(({ format }) => format === input.format);
  if (!support?.write) {
    const message = `${support?.label} can be read, but not written.`;
    throw new UserError('NOT_SUPPORTED', message, ['format']);
  }
  const given = Object.entries(input.options ?? {}).filter(([, value]) => value != null);
  return checkInput(schemaFor(input.format), { options: Object.fromEntries(given) }).options;
}
