import { Arg, UseMiddleware, type ClassType } from 'type-graphql';
import type { Context } from './context.js';

/** A mutation's one argument, `input`. */
export function Input(type: () => ClassType): ReturnType<typeof Arg> {
  return Arg('input', type, { description: 'What to do.' });
}

type Method = (input: unknown, context: Context) => Promise<unknown>;

/**
 * For a mutation that takes its input and the context, and uses no `this`. It is given the input as
 * plain data, where type-graphql would spend seconds on copying a mesh into instances of its classes.
 */
export function TakesBulk(): MethodDecorator {
  return (target, name, descriptor) => {
    const method = descriptor.value as Method;
    const call = UseMiddleware(({ args, context }) => method(args.input, context as Context));
    call(target, name, descriptor);
  };
}
