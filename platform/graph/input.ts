import { Arg, UseMiddleware, type ClassType } from 'type-graphql';
import type { Context } from './context.js';

/** Declares a mutation's one argument, `input`. */
export function Input(type: () => ClassType): ReturnType<typeof Arg> {
  return Arg('input', type, { description: 'What to do.' });
}

type Method = (input: unknown, context: Context) => Promise<unknown>;

/**
 * Passes a mutation its input as plain data, since type-graphql would spend seconds copying a mesh
 * into instances of its classes. The method must take the input and the context, and use no `this`.
 */
export function TakesBulk(): MethodDecorator {
  return (target, name, descriptor) => {
    const method = descriptor.value as Method;
    const call = UseMiddleware(({ args, context }) => method(args.input, context as Context));
    call(target, name, descriptor);
  };
}
