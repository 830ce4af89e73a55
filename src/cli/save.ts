import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import type { Byproducts } from '../render/chain.js';

/** Writes a stylesheet's secondary results. A name may come from the document, so none may leave the folder. */
export function saveUnder(folder: string, files: Byproducts['files']): void {
  const inside = resolve(folder).replace(/[/\\]?$/, sep);
  const placed = files.map((file) => ({ ...file, path: resolve(folder, file.href) }));
  const stray = placed.find(({ path }) => !path.startsWith(inside));
  if (stray)
    throw new Error(`The stylesheet writes ${stray.href}, which is outside ${folder}; nothing was written`);
  for (const { path, bytes, append } of placed) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, bytes, { flag: append ? 'a' : 'w' });
  }
}
