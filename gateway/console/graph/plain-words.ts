// The gateway words its messages for programmers. These rules reword them for a person who has only
// the console's controls.

const rewordings: [RegExp, string][] = [
  [/ answered [A-Z]+ \S+ with HTTP \d+/, ' is not working just now'],
  [/ answered [A-Z]+ \S+ with .*/s, ' gave an answer that the gateway cannot use.'],
  [/\b(\w+) \(source "\1"\)/gi, '$1'],
  [/ \(source ("[^"]+")\)/g, ' $1'],
  [/ \(limits\.\w+\)/g, ''],
  [/ with deleteFile\./, '.'],
  [/: PUT its bytes to its uploadUrl\./, '.'],
  [/ \([A-Z_]+\)\. See enableWebhook\./, '. Turn it on first.'],
  [/To allow it, add its network to webhooks\.\w+\./, 'The gateway’s operator can allow it.'],
  [/until syncSource confirms/, 'until an admin confirms'],
  [/, (?:give|use copyFile with) onConflict: REPLACE\./, ', copy again and choose to replace it.'],
  [/ (?:Say [^."]+ with|For a model, give) "\w+"\./, ''],
  [/the options sourceUnit and sourceUpAxis \([^)]*\)/, 'its unit and up axis set'],
  [/The options outputUnit and outputUpAxis \([^)]*\)/, 'The output’s unit and up axis'],
  [/Too big: expected string to have <=(\d+) characters/, 'Use at most $1 characters'],
  [/Too small: expected string to have >=1 characters/, 'It cannot be blank'],
  [/Too big: expected \w+ to be <=/, 'It must be at most '],
  [/Too small: expected \w+ to be >=/, 'It must be at least '],
  [/Too big: expected \w+ to be </, 'It must be below '],
  [/Too small: expected \w+ to be >/, 'It must be above '],
];

/** Rewords any message of the gateway's: an error, a job's warning or a source's problem. */
export function plainWords(message: string): string {
  return rewordings.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
}

/**
 * Rewords the input path that begins a `userError`, so that `options.maxTextureSize:` reads
 * `Max texture size:`.
 */
export function withPlainField(message: string): string {
  return message.replace(/^(?:\w+\.)*?([a-z][a-zA-Z]*)(?:\.\d+)*(?=: )/, (_path, name: string) => {
    const words = name.replace(/Id(s?)$/, '$1').replace(/[A-Z]/g, ' $&');
    return name === 'url' ? 'URL' : words[0].toUpperCase() + words.slice(1).toLowerCase();
  });
}
