import { z } from 'zod';

/** What a conversion can be asked for. The GraphQL input and the command's flags are made from it. */
export const meshOptions = z
  .strictObject({
    ascii: z.boolean().describe('Writes STL or PLY as text.'),
    zip: z.boolean().describe('Gives one zip of the model and its companions.'),
  })
  .partial();

export type MeshOptions = z.output<typeof meshOptions>;
