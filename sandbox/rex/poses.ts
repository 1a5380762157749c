import { z } from 'zod';

export const vector = z.object({ x: z.number(), y: z.number(), z: z.number() });

export const pose = z.object({
  translation: vector,
  rotation: vector.extend({ w: z.number() }),
  scale: z.number().optional(),
});
