import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);

/** The package's own folder, which is also the demo site. It is found by name, since a bundle may be at any depth. */
export const PACKAGE_ROOT = dirname(require.resolve('trifold/package.json'));

export const ASSETS = join(PACKAGE_ROOT, 'src', 'assets');
export const COMPILED = join(PACKAGE_ROOT, 'dist');

export function readVersion(name: string): string {
  return (require(`${name}/package.json`) as { version: string }).version;
}
