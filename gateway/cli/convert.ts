import type { Command } from 'commander';
import type { ConvertFlags } from './convert-files.js';

// The options' schema is slow to load, so only this command loads it.
const meshFlags = process.argv.includes('convert') ? await import('./mesh-flags.js') : undefined;

const EXAMPLES = `
Examples:
  sitegraph convert chair.obj chair.glb
  sitegraph convert part.stl part.glb --source-unit millimeter --source-up-axis z
  sitegraph convert scans/ extra.fbx web/ --format glb --simplify 0.2 --compression draco`;

export function registerConvert(program: Command): void {
  const command = program
    .command('convert')
    .description('convert 3D models to another format')
    .usage('[options] <in...> <out>')
    .argument(
      '<paths...>',
      'models, zips or folders of models, and then the file or folder to write',
    )
    .option('--format <format>', 'such as glb; needed when <out> is a folder')
    .option('--progress', 'show progress even if this is not a terminal')
    .option('--no-progress', 'show none')
    .addHelpText('after', EXAMPLES)
    .action(async (paths: string[], flags: ConvertFlags) => {
      const { convertFiles } = await import('./convert-files.js');
      process.exitCode = await convertFiles(paths, flags, meshFlags?.optionsOf);
    });
  meshFlags?.addMeshFlags(command);
}
