/** Replaces the control characters in untrusted text, which a terminal would act on. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
