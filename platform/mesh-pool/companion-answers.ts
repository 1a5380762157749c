// Only reading a model tells which companions it needs. So what is made from one is stored with the
// reader's questions and their answers, and is reused for as long as the answers stay the same.
import { type FileItem, versionOf } from '../index/items.js';
import { inTimeSlices } from '../runtime/time-slices.js';
import type { CompanionFinder } from './find-companion.js';
import type { CompanionQuestion } from './protocol.js';
import type { Workbench } from './workbench.js';

/** What a model asked for, and the id and version of the file that it got, if any. */
export type CompanionAnswer = [CompanionQuestion, string | null];

export async function answersOf(bench: Workbench): Promise<CompanionAnswer[]> {
  const answers: CompanionAnswer[] = [];
  for await (const question of inTimeSlices(bench.questions.values())) {
    answers.push([question, answerOf((await bench.find(question))?.file)]);
  }
  return answers;
}

export async function stillHold(
  answers: readonly CompanionAnswer[],
  finder: CompanionFinder,
): Promise<boolean> {
  for await (const [{ reference, from }, answer] of inTimeSlices(answers)) {
    if (answerOf((await finder.find(reference, from))?.file) !== answer) return false;
  }
  return true;
}

function answerOf(file: FileItem | undefined): string | null {
  return file ? `${file.id} ${versionOf(file)}` : null;
}
