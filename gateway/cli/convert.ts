import type { Command } from 'commander';

export function registerConvert(program: Command): void {
  program
    .command('convert')
    .description('Convert a 3D model to another format.')
    .argument('<in>', 'a model, with its materials and textures beside it, or a zip of them')
    .argument('<out>', 'the file to write; its extension picks the format, as in chair.glb')
    .action(async (input: string, output: string, _options: unknown, command: Command) => {
      const { convert } = await import('../../mesh/index.js');
      const { describeFailure, openModel, saveFiles, targetOf } = await import('./model-files.js');
      try {
        const { format, ...options } = targetOf(output);
        const model = openModel(input);
        const { files, warnings } = await convert(model, format, options);
        saveFiles(files, output, model.pathsRead);
        for (const { code, message } of warnings) console.error(`warning: ${message} (${code})`);
      } catch (error) {
        command.error(`error: ${describeFailure(error)}`);
      }
    });
}
