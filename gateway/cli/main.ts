#!/usr/bin/env node
import { reportFailure } from './exit-codes.js';

const [command, ...words] = process.argv.slice(2);
// With no flag there is nothing to parse, and loading the parser takes a fifth of a small
// conversion's time.
const isPlainConvert =
  command === 'convert' && words.length > 0 && !words.some((word) => word.startsWith('-'));

try {
  if (isPlainConvert) {
    const { convertFiles } = await import('./convert-files.js');
    process.exitCode = await convertFiles(words, {});
  } else {
    const { program } = await import('./program.js');
    await program.parseAsync();
  }
} catch (error) {
  process.exitCode = await reportFailure(error);
}
