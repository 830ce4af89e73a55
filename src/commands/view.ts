import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { ASSETS } from '../common/package.js';

export function addView(program: Command): void {
  program
    .command('view')
    .description("print the built-in view's stylesheet, to start your own from")
    .addHelpText('after', '\nExample:\n  trifold view > stylesheets/wines.xsl')
    .action(() => void process.stdout.write(readFileSync(join(ASSETS, 'view.xsl'))));
}
