import { Arg, type ClassType } from 'type-graphql';

/** A mutation's one argument, `input`. */
export function Input(type: () => ClassType): ReturnType<typeof Arg> {
  return Arg('input', type, { description: 'What to do.' });
}
