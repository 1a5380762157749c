import { z } from 'zod';

export const projectName = z.string().trim().min(1, 'Expected a name').max(255);
export const projectDescription = z.string().max(1000).nullish();
