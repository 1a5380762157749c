import type { Command } from 'commander';
import { type Terms, TermsBuilder } from './terms.js';

/** `convert` adds its flags only when it is the command that was typed. */
export async function loadProgram(load: () => Promise<{ program: Command }>): Promise<Command> {
  process.argv.push('convert');
  return (await load().finally(() => process.argv.pop())).program;
}

export function commandTerms(program: Command): Terms {
  const terms = new TermsBuilder();
  const add = (command: Command, name: string) => {
    terms.offer(name);
    for (const [index, { required, variadic }] of command.registeredArguments.entries()) {
      terms.offer(`${name} takes argument ${index + 1}`);
      if (variadic) terms.offer(`${name} takes argument ${index + 1} many times`);
      if (required) terms.demand(name, `needs argument ${index + 1}`);
    }
    for (const option of command.options) {
      const value = option.required || option.optional ? ' <value>' : '';
      for (const flag of [option.short, option.long].filter(Boolean)) {
        const usage = `${name} ${flag}${value}`;
        terms.offer(usage);
        if (option.variadic) terms.offer(`${usage} takes many values`);
        if (option.defaultValue !== undefined) terms.offer(`${usage} is ${option.defaultValue}`);
      }
      if (option.mandatory) terms.demand(name, `needs ${option.long}`);
    }
    for (const inner of command.commands) {
      for (const word of [inner.name(), ...inner.aliases()]) add(inner, `${name} ${word}`);
    }
  };
  add(program, program.name());
  return terms.finish();
}
