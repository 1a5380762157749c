import type { Command } from 'commander';
import { type InstallationFlags, withInstallationFlags, withPlatform } from './installation.js';

export function registerLogin(program: Command): void {
  withInstallationFlags(program.command('login'))
    .description('sign a source in through a browser, once; its tokens are then stored, encrypted')
    .argument('<source>', "the source's name in the configuration")
    .action((name: string, flags: InstallationFlags) =>
      withPlatform(flags, async ({ sources }) => {
        const { sourcesNamed } = await import('./source-names.js');
        const { signIn } = await import('./sign-in.js');
        const [source] = sourcesNamed(sources, [name]);
        await signIn(source, (url) => {
          console.log(`Open this page in a browser on this machine, and approve:\n\n  ${url}\n`);
        });
        console.log(`"${name}" is signed in. A running server picks that up by itself.`);
      }),
    );
}
