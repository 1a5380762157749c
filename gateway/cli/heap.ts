/**
 * Limits the heap's growth in a long-running command. On a machine with memory to spare, V8 would
 * let the heap grow to four times its live data before collecting again.
 */
export function keepHeapSmall(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--heap-growing-percent=30');
}
