import { Field, InputType } from 'type-graphql';
import { z } from 'zod';
import { formatList, type MeshFormat } from '../../../mesh/formats/list.js';
import { type MeshOptions, meshOptions } from '../../../mesh/options.js';
import { checkInput } from '../../../platform/check-input.js';
import { Refusal } from '../../../platform/errors.js';

@InputType({ description: 'What to do to a model on its way to another format.' })
export class MeshOptionsInput {
  @Field(() => Boolean, { nullable: true, description: 'Writes STL or PLY as text.' })
  ascii?: boolean;

  @Field(() => Boolean, { nullable: true, description: 'Gives one zip.' })
  zip?: boolean;
}

/** Refuses a format that cannot be written, and options that are wrong or do not suit it. */
export function checkedOptions(input: {
  format: MeshFormat;
  options?: MeshOptionsInput | null;
}): MeshOptions {
  const support = formatList.find(({ format }) => format === input.format);
  if (!support?.write) {
    throw new Refusal('UNSUPPORTED', `${support?.label} files cannot be written.`, ['format']);
  }
  const given = Object.entries(input.options ?? {}).filter(([, value]) => value != null);
  const options = Object.fromEntries(given);
  return checkInput(z.object({ options: meshOptions }), { options }).options;
}
