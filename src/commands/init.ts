import { existsSync } from 'node:fs';
import { cp, readdir } from 'node:fs/promises';
import { join, relative } from 'node:path';
import type { Command } from 'commander';
import { PACKAGE_ROOT } from '../common/package.js';

const PARTS = ['config', 'stylesheets', 'catalogs'];

export function addInit(program: Command): void {
  program
    .command('init')
    .description('write a copy of the demo site to start from')
    .argument('<dir>', 'the folder to write to; if any file is in the way, nothing is written')
    .addHelpText('after', '\nExample:\n  trifold init my-site')
    .action(init);
}

async function init(folder: string): Promise<void> {
  const listings = await Promise.all(
    PARTS.map((part) => readdir(join(PACKAGE_ROOT, part), { recursive: true, withFileTypes: true })),
  );
  const inTheWay = listings
    .flat()
    .filter((entry) => entry.isFile())
    .map((entry) => join(folder, relative(PACKAGE_ROOT, entry.parentPath), entry.name))
    .filter((file) => existsSync(file));
  if (inTheWay[0] !== undefined) {
    const others = inTheWay.length > 1 ? `, as do ${inTheWay.length - 1} more of the demo's files` : '';
    throw new Error(`${inTheWay[0]} already exists${others}; nothing was written`);
  }
  for (const part of PARTS)
    await cp(join(PACKAGE_ROOT, part), join(folder, part), { recursive: true, force: false });
  console.log(`Wrote a site to ${folder}. Serve it with: trifold serve ${folder}`);
}
