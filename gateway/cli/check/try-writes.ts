import { constants } from 'node:os';
import { createInterface } from 'node:readline';
import type { ProjectItem } from '../../../platform/index/items.js';
import type { Source } from '../../../platform/vendor/sources.js';
import { checkWrites, planOf } from '../../../platform/vendor/write-check/steps.js';
import { Trial } from '../../../platform/vendor/write-check/trial.js';
import { SIGNALS } from '../exit-cleanup.js';
import { printable } from '../printable.js';
import type { Tally } from './tally.js';

/** Says what it will make and leave, tries the write routes, and cleans up however that ends. */
export async function tryWrites(source: Source, project: ProjectItem, tally: Tally): Promise<void> {
  const refusal = await source.adapter.refusalIn?.(project, 'putFile');
  if (refusal) {
    tally.print(source, { subject: 'Write', outcome: 'failed', detail: refusal.message });
    return;
  }
  const trial = new Trial(project);
  printPlan(source, trial);
  if (process.stdin.isTTY && !(await isConfirmed())) {
    tally.print(source, { subject: 'Write', outcome: 'skipped', detail: 'You did not agree.' });
    return;
  }

  // A repeated signal is ignored, since npx passes on the one that the terminal has already sent.
  const interrupt = (signal: (typeof SIGNALS)[number]): void => {
    if (!trial.isInterrupted) console.log('  Stopping after this call, and cleaning up.');
    trial.interrupt();
    process.exitCode = 128 + constants.signals[signal];
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    await tally.printUntilDown(source, checkWrites(source, trial));
  } finally {
    for await (const result of trial.cleanUp()) tally.print(source, result);
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

function printPlan({ adapter }: Source, { project, name }: Trial): void {
  const { makes, leaves } = planOf(adapter);
  const lines = [
    '',
    `In "${project.name}" (${project.externalId}), under the name ${name}, the check will make:`,
    ...makes.map((each) => `  - ${each}`),
    `It changes nothing else, and will leave behind${leaves.length > 0 ? ':' : ' nothing.'}`,
    ...leaves.map((each) => `  - ${each}`),
    '',
  ];
  console.log(lines.map(printable).join('\n'));
}

async function isConfirmed(): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // Ctrl-C and Ctrl-D close the terminal without an answer.
  const answer = await new Promise<string>((resolve) => {
    terminal.once('close', () => resolve('')).question('Go on? [y/N] ', resolve);
  });
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}
