import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The package's own folder, which is also the demo site. */
export const PACKAGE_ROOT = fileURLToPath(new URL('..', import.meta.url));

export const ASSETS = join(PACKAGE_ROOT, 'src', 'assets');

export function versionOf(manifest: string): string {
  return (createRequire(import.meta.url)(manifest) as { version: string }).version;
}
