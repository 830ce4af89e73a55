import { lstatSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf } from '../../engine/errors.js';

/** Replaces a file atomically. `content` is the bytes, or a function that creates a file at the given temporary path. */
export function replaceFile(path: string, content: Uint8Array | ((draft: string) => void)): void {
  const draft = join(dirname(path), `.trifold-${process.pid}.draft`);
  try {
    if (lstatSync(draft, { throwIfNoEntry: false })) rmSync(draft);
    if (typeof content === 'function') content(draft);
    else writeFileSync(draft, content, { flag: 'wx' });
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new Error(messageOf(error).replaceAll(draft, path), { cause: error });
  }
}
