import { renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf } from '../../engine/errors.js';

/** Replaces a file whole or not at all. `write` makes a new file at the path that it is given. */
export function replaceFile(path: string, write: (draft: string) => void): void {
  const draft = join(dirname(path), `.trifold-${process.pid}.draft`);
  try {
    rmSync(draft, { force: true });
    write(draft);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new Error(messageOf(error).replaceAll(draft, path), { cause: error });
  }
}
